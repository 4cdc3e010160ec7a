"""Formulas in the user's terms, through every front and writer, against brute force."""

import copy
import inspect
import io
import pickle
from decimal import Decimal
from fractions import Fraction
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from modelling_cases import ASSIGNMENTS, VARIABLES, literals, models
from scipy.sparse import csr_array

import dlmsat
from dlmsat import Formula, InputError, UsageError, solve
from dlmsat._core import values_of
from dlmsat.cli import main
from dlmsat.formats.answer import Answer
from dlmsat.formats.check import WrongAnswer, check
from dlmsat.formats.writing import FORMATS
from dlmsat.maxsat import MaxSAT
from dlmsat.model.costs import as_objective
from dlmsat.solvers import Solver


def costs_in(formula):
    weights = {model: formula.evaluate(values_of(model, VARIABLES)) for model in ASSIGNMENTS}
    return {model: as_objective(w, formula) for model, w in weights.items() if w is not None}


@settings(max_examples=150)
@given(models())
def test_a_formula_and_its_copies_mean_what_was_said(model):
    formula, joined = model.formula(), Formula([[1, -1]])
    joined.extend(formula)
    for each in formula, Formula(formula), copy.copy(formula), pickle.loads(pickle.dumps(formula)):
        assert costs_in(each) == model.costs() and each.labels == formula.labels
    assert costs_in(joined) == model.costs() and formula.variables == VARIABLES


@settings(max_examples=150)
@given(models(), st.lists(literals, max_size=3))
def test_solving_under_assumptions(model, assumed):
    everything = model.costs()
    costs = {m: cost for m, cost in everything.items() if set(assumed) <= set(m)}
    seen, formula = [], model.formula()
    options = {"callback": seen.append} if formula.weighted else {}
    result = solve(formula, assumptions=assumed, **options)
    if not costs:
        assert result.status == "UNSATISFIABLE" and set(result.core) <= set(assumed)
        assert not any(set(result.core) <= set(m) for m in everything)
        return
    assert (result.cost or 0) == costs[tuple(result.model)] == model.best(costs)
    assert result.core is None and all(each.cost == costs[tuple(each.model)] for each in seen)
    broken = [f"rule {n}" for n, rule in enumerate(model.rules) if not rule.holds(result.model)]
    assert (result.given_up_labels or []) == broken


@pytest.mark.parametrize("seed", range(3))
def test_a_soft_row_that_holds_is_never_charged(seed):
    formula, seen = Formula(), []
    for first in range(1, 60, 3):
        formula.add_atleast(range(first, first + 6), 3, weight=7)
    formula.set_objective(np.arange(63) % 5)
    solve(formula, algorithm="dlm", seed=seed, max_flips=2000, start="random", callback=seen.append)
    assert seen and all(r.cost == formula.evaluate(values_of(r.model, 63)) for r in seen)


@settings(max_examples=40)
@given(models(), st.lists(literals, min_size=1, max_size=2))
def test_maxsat_lists_each_model_once_and_takes_assumptions(model, assumed):
    everything = model.costs()
    costs = {m: cost for m, cost in everything.items() if set(assumed) <= set(m)}
    with MaxSAT(Formula(model.formula(), weighted=True)) as solver:
        if solver.compute(assumptions=assumed) is None:
            assert not costs and not any(set(solver.core) <= set(m) for m in everything)
        else:
            assert solver.cost == costs[tuple(solver.model)] == model.best(costs)
        listed = [(tuple(each), solver.cost) for each in solver.enumerate()]
    assert sorted(listed) == sorted(everything.items())


@settings(max_examples=60)
@given(models(objective=False), st.sampled_from([1, -1]))
def test_maxsat_lists_each_maximal_set_of_soft_constraints_once(model, block):
    def broken(assignment):
        return frozenset(n for n, rule in enumerate(model.rules) if not rule.holds(assignment))

    with MaxSAT(model.formula()) as solver:
        listed = [broken(each) for each in solver.enumerate(block)]
    sets = set(map(broken, model.costs()))
    assert len(set(listed)) == len(listed)
    if block == 1:  # breaking no more than an earlier model is ruled out
        assert not any(later <= one for at, one in enumerate(listed) for later in listed[at + 1 :])
        assert all(any(each <= one for one in listed) for each in sets)
    else:
        assert not any(later >= one for at, one in enumerate(listed) for later in listed[at + 1 :])
        assert all(any(each >= one for one in listed) for each in sets)


@settings(max_examples=120)
@given(models() | models(soft=False) | models(objective=False) | models(False, False))
def test_a_file_reads_back_as_the_same_problem_or_is_refused(model):
    formula, written = model.formula(), []
    with TemporaryDirectory() as folder:
        for suffix in FORMATS:
            try:
                formula.write(f"{folder}/f{suffix}.gz")
            except InputError as error:
                assert "cannot state" in str(error)
                continue
            back = dlmsat.read(f"{folder}/f{suffix}.gz")
            assert (costs_in(back), back.variables) == (model.costs(), VARIABLES), suffix
            written.append(suffix)
    assert written or formula.general_constraints()


@settings(max_examples=60)
@given(models(), st.sampled_from(ASSIGNMENTS))
def test_the_plain_check_agrees(model, assignment):
    answer = Answer()
    answer.add_line(f"v {' '.join(map(str, assignment))}")
    if assignment in model.costs():
        assert (check(model.formula(), answer).cost or 0) == model.costs()[assignment]
    else:
        with pytest.raises(WrongAnswer):
            check(model.formula(), answer)


def test_later_variables_do_not_clash_with_those_that_soft_rows_need():
    formula = Formula([[1], [2]])
    formula.add_atmost([1, 2, 3], 1, weight=3)
    assert solve(formula).cost == 3
    formula.add_clause([-4])
    assert (solve(formula).cost, len(solve(formula).model)) == (3, 4)


def test_a_solver_refuses_products():
    formula = Formula()
    formula.add_linear({(1, 2): 1, 3: 1}, 1)
    with pytest.raises(InputError, match="products"):
        Solver(bootstrap_with=formula)


def test_names_label_variables_and_survive_a_file(tmp_path):
    formula = Formula()
    tram, bus = formula.variable("tram"), formula.variable("bus[1]")
    formula.add_linear({"tram": 2, bus: 3}, 2.5, label="seats for\nall")
    formula.write(tmp_path / "f.opb")
    back = dlmsat.read(tmp_path / "f.opb")
    assert (back.names, list(back.labels.values())) == (formula.names, ["seats for all"])
    odd = formula.variable(("Ada", "Mon"))
    formula.extend([[-tram], [odd]])
    result = pickle.loads(pickle.dumps(solve(formula)))
    assert [result.value(x) for x in ("tram", -tram, ("Ada", "Mon"))] == [False, True, True]
    with pytest.raises(UsageError, match="no variable 'ferry'"):
        result.value("ferry")
    with pytest.raises(InputError, match="already a variable named 'tram'"):
        formula.variable("tram")


def test_an_integer_weight_means_itself():
    for formula in Formula(), dlmsat.read(io.StringIO("h 1 0\n0.5 2 0")):
        for weight in 0.125, 3, Decimal("2"), Fraction(1, 2), np.int8(4):
            formula.add_clause([], weight)
        assert solve(formula).cost == 9.625 and formula.weights()[-4:] == [3, 2, 0.5, 4]


@pytest.mark.parametrize(
    "vector",
    [
        np.array,
        list,
        lambda numbers: np.array(numbers, np.float32),
        pd.Series,
        lambda numbers: pd.Series(numbers[::-1], ["c", "b", "a"]),
    ],
)
def test_vectors(vector):
    formula = Formula()
    for name in "abc":
        formula.variable(name)
    formula.add_linear(vector([0.1, 0.2, 0.3]), upper=0.3)
    formula.set_objective(vector([3, 4, 5.5]), maximize=True, constant=1)
    assert (solve(formula).cost, solve(formula).model) == (8, [1, 2, -3])


@pytest.mark.parametrize("kind", [np.array, csr_array])
def test_matrices_of_fractions_and_of_products(kind):
    formula = Formula()
    formula.add_linear(kind([[0.5, 0.5, 0], [0, 1, 1]]), upper=[0.75, 1], weight=1.5, label="cap")
    formula.set_objective(kind([[-2, -1, 0], [0, -1, 4], [0, 0, -3]]))
    result = solve(formula)
    assert (result.cost, result.model, formula.variables) == (-5, [1, -2, 3], 3)


@pytest.mark.parametrize(
    ("top", "status", "cost"), [("", 30, "3"), ("3.5", 30, "3"), ("3", 20, None), ("2", 20, None)]
)
def test_wbo_and_its_top_cost(top, status, cost, tmp_path, capsys):
    wishes = "[1] +1 a >= 1 ;\n[ 1 ] 1 b >= 1 ;\n[1]+2 a c -1 b > 0;\n[9] 1 c = 1;"
    (path := tmp_path / "f.wbo").write_text(f"soft: {top} ;\n{wishes}\n+1 a +1 b <= 0 ;")
    assert main([str(path), "-q"]) == status
    (output := tmp_path / "output").write_text(printed := capsys.readouterr().out)
    assert printed.startswith(f"o {cost}" if cost else "s UNSAT")
    output.write_text("s SATISFIABLE\nv -a -b c")
    assert main(["check", str(path), str(output)]) == (0 if cost else 1)
    assert (MaxSAT(path).compute() is None) == (cost is None)


def test_help_shows_the_constructors_arguments():
    assert list(inspect.signature(Formula).parameters)[:2] == ["clauses", "variables"]


@given(st.floats(allow_nan=False, allow_infinity=False), st.integers(0, 17))
def test_a_double_in_a_matrix_counts_as_it_prints(number, places):
    for each in abs(number), round(abs(number) % 1000, places):
        formula = Formula()
        formula.set_objective(np.array([[each]]))
        assert formula.total_weight == Decimal(repr(each))
