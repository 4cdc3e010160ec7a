"""Rows that turn into clauses, and rows beside the clauses that are simplified."""

from itertools import product

import pytest
from hypothesis import given
from linear_cases import problems

from dlmsat import Formula
from dlmsat._core import Restriction, Simplification
from dlmsat.common._base import Budget
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings


def assignments(formula):
    return (bytes([0, *values]) for values in product([0, 1], repeat=formula.variables))


def restated(formula):
    return Restriction(formula, bytes([0] + [2] * formula.variables))


@pytest.mark.parametrize(
    ("row", "clauses"),
    [
        (({1: 1, 2: -1}, 0, 0), [[1, -2], [-1, 2]]),
        (({1: -3, 2: 1, 3: 1, 4: 1}, 0, None), [[-1, 2], [-1, 3], [-1, 4]]),
        (({1: 2, 2: 2, 3: 1, 4: 1}, 2, None), [[1, 2, 3], [1, 2, 4]]),
        (({1: 2, 2: 1, 3: 1, 4: 1}, 2, None), None),
        (({1: -7, 2: 1, 3: 2, 4: 4}, None, 0), None),
    ],
)
def test_a_row_is_split_only_if_a_few_clauses_say_the_same(row, clauses):
    formula = Formula()
    formula.add_linear(*row)
    split = restated(formula).formula
    assert (split.clauses(), split.rows) == ((clauses, 0) if clauses else ([], 1))
    assert all(formula.evaluate(x) == split.evaluate(x) for x in assignments(formula))


@given(problems(objective=True))
def test_simplification_keeps_each_models_cost(problem):
    formula = restated(problem.formula()).formula
    simplified = Simplification(formula, Budget(), 3)
    for values in assignments(simplified.formula):
        if (cost := simplified.formula.evaluate(values)) is not None:
            assert formula.evaluate(simplified.restore(values)) == cost
    for values in assignments(formula):
        if (cost := formula.evaluate(values)) is not None:
            assert simplified.formula.evaluate(simplified.project(values)) == cost


def test_equivalent_variables_become_one_in_the_rows():
    formula = Formula([[1, -2], [-1, 2], [3]])
    formula.add_linear({1: 2, 2: 3, 3: 4, 4: 3, 5: 4, 6: 2}, 9, 11)
    simplified = Simplification(formula, Budget(), 3).formula
    assert list(simplified.linear_constraints()) == [([(5, 1), (3, 2), (4, 3), (2, 4)], 5, 7)]


@pytest.mark.parametrize("algorithm", ["auto", "dlm"])
def test_the_engines_for_clauses_take_over_once_the_rows_are_gone(algorithm, monkeypatch):
    monkeypatch.setattr("dlmsat.task.task.Task.is_opening", False)
    formula = Formula([x, x % 15 + 1] for x in range(1, 16))
    for x in range(1, 16):
        formula.add_linear({x: 1, x + 15: -1}, 0, 0)
    formula.set_objective(dict.fromkeys(range(1, 31), 1))
    settings = Settings(algorithm=algorithm, max_flips=10**6)
    settings.once = True
    solver = Incremental(formula, settings)
    assert solver.solve(Budget()).cost == 16 and not solver.task.formula.rows
    roles = {record.entry.part for record in solver.scheduler.records if not record.is_dismissed}
    assert "cover" in roles and "rows" not in roles
