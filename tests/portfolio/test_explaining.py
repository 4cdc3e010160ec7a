"""Minimal sets of constraints that clash."""

import json
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from modelling_cases import ASSIGNMENTS, models

from dlmsat import Formula, explain
from dlmsat.cli import main
from dlmsat.common._base import Stopped
from dlmsat.model.matrix import Matrix
from dlmsat.portfolio.clashes import tester


def require_minimal_clash(model):
    def can_hold(labels):
        rules = [model.rules[int(label.split()[1])] for label in labels]
        return any(all(rule.holds(each) for rule in rules) for each in ASSIGNMENTS)

    clash = explain(model.formula())
    assert clash.status == ("SATISFIABLE" if model.costs() else "UNSATISFIABLE")
    if not model.costs():
        assert clash.minimal and not can_hold(clash)
        assert all(can_hold(set(clash) - {label}) for label in clash)


@settings(max_examples=200)
@given(models(soft=False) | models())
def test_the_set_clashes_and_no_part_of_it_does(model):
    require_minimal_clash(model)


@settings(max_examples=40)
@given(models(soft=False, objective=False))
def test_so_it_is_without_the_conflict_driven_solver(model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tester, "fits", lambda formula: False)
        require_minimal_clash(model)


def short_staffed(nurses=14, days=3):
    formula, shifts = Formula(), range(nurses + 1)
    works = {key: formula.variable(key) for key in product(range(nurses), range(days), shifts)}
    for day, shift in product(range(days), shifts):
        if day == 1 or shift:
            staff = [works[nurse, day, shift] for nurse in range(nurses)]
            formula.add_atleast(staff, 1, label=("staffed", day, shift))
    for nurse, day in product(range(nurses), range(days)):
        formula.add_atmost([works[nurse, day, s] for s in shifts], 1, label=("once", day, nurse))
    return formula


@pytest.mark.unsanitized
def test_a_counting_argument_is_found_and_is_exact():
    clash = explain(short_staffed())
    assert len(clash) == 29 and {day for _, day, _ in clash} == {1}
    assert clash.minimal and clash.exact


def test_multipliers_that_prove_nothing_are_rejected():
    formula = Formula([[1, 2], [-1]])
    formula.add_atmost([1, 2], 0)
    bound = Matrix(formula).program.safe_bound
    assert bound(np.array([1.0, 0, 1])) > 0 >= bound(np.array([1.0, 1, 0]))


def test_at_the_limit_it_gives_the_smallest_set_so_far(monkeypatch):
    answers = iter([[1, 2, 3]])

    def once(tester, chosen):
        for answer in answers:
            return answer
        raise Stopped

    monkeypatch.setattr(tester.Tester, "core_within", once)
    formula = Formula([[1], [2], [-1], [3]])
    with pytest.warns(RuntimeWarning, match="may be more"):
        clash = explain(formula)
    assert (clash, clash.minimal) == (["clause 1", "clause 2", "clause 3"], False)
    with pytest.warns(RuntimeWarning, match="before a clash"):
        assert explain(formula).status == "UNKNOWN"


@pytest.mark.parametrize(
    ("text", "clash"),
    [
        ("c\r\np cnf 2 3\r\n1 0\r\n\r\n2 0\r\n-1 0", ["line 3", "line 6"]),
        ("p knf 3 3\n3 0\nk 2 1 2 3 0\n-1 -3 0\n", None),
        ("h 1 0\n5 2 0\nh 1 2 3 <= 1\nh 2 0\n", ["line 1", "line 4", "line 3"]),
        ("@need 1 a 1 b >= 2;\n1 c >= 1;\nroom: 0.5 a + 1 b c <= 1;", ["line 2", "room", "need"]),
    ],
)
def test_the_command_names_labels_or_else_lines(text, clash, tmp_path, capsys):
    (path := tmp_path / "f").write_bytes(text.encode())
    assert main([str(path), "--explain", "-q"]) == (20 if clash else 10)
    said = [line[9:] for line in capsys.readouterr().out.splitlines() if line[:9] == "c clash: "]
    main([str(path), "--explain", "--json"])
    assert json.loads(capsys.readouterr().out).get("clash", []) == said == (clash or [])
    assert explain(path) == said
