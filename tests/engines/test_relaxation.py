"""The Lagrangian bound, the variables that it fixes, and the gap that users see."""

import json
from array import array
from itertools import product
from random import Random

import pytest
from engine_runs import opened
from hypothesis import given, settings
from linear_cases import problems
from scipy.optimize import LinearConstraint, milp
from weighted_cases import random_cover

from dlmsat import Formula, read, solve
from dlmsat._core import Saddle
from dlmsat.cli import main
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputWarning, UsageError
from dlmsat.common.profile import Profile
from dlmsat.engines.relaxation import Relaxation
from dlmsat.maxsat import MaxSAT
from dlmsat.model.matrix import Matrix


def costs_of(formula):
    assignments = (bytes([0, *each]) for each in product([0, 1], repeat=formula.variables))
    return {each: cost for each in assignments if (cost := formula.evaluate(each)) is not None}


@settings(max_examples=300)
@given(problems(objective=True))
def test_bounds_and_fixings_hold_at_every_stage(problem):
    formula = problem.formula()
    formula.add_clause([1, -formula.variables], 3)
    costs, saddle = costs_of(formula), Saddle(formula)
    for work in 1000, 10_000, 300_000:
        bound = saddle.run(Budget(), work)
        for values, cost in costs.items():
            assert bound <= cost
            assert all(values[abs(x)] == (x > 0) for x in saddle.forced(cost))


@pytest.mark.parametrize("seed", range(3))
def test_it_converges_to_the_linear_programs_value(seed):
    formula = random_cover(Random(seed), elements=60, sets=100)
    formula.add_atmost(range(1, 51), 5)
    program = Matrix(formula).program
    rows = LinearConstraint(program.matrix, *program.limits)
    best = milp(program.costs, constraints=rows, bounds=(0, 1))
    saddle = Saddle(formula)
    saddle.run(Budget(), 10**9)
    point = array("f", saddle.solution()[0])
    assert saddle.converged and saddle.value == pytest.approx(best.fun, rel=1e-4)
    assert program.costs @ point == pytest.approx(best.fun, rel=1e-3)


def test_a_formula_that_has_grown_needs_a_new_relaxation():
    formula = random_cover(Random(0), elements=10, sets=10)
    saddle = Saddle(formula)
    formula.add_clause([11, 12])
    with pytest.raises(RuntimeError, match="has changed"):
        saddle.run(Budget(), 1000)


def test_it_refutes_by_counting():
    formula = Formula([[1, 2], [3, 4], [5, 6]])
    formula.add_atmost(range(1, 7), 2)
    formula.set_objective({1: 1})
    engine, incumbent = opened(Relaxation, formula)
    engine.run(10**7)
    assert incumbent.refuted and incumbent.finder == "relaxation"


@pytest.mark.parametrize("once", [True, False])
def test_it_fixes_variables_only_for_a_single_call(once):
    formula = Formula([[1, 2], [2, 3], [1, 3]])
    formula.set_objective({1: 3, 2: 3, 3: 3, 4: 5})
    engine, incumbent = opened(Relaxation, formula, once=once)
    incumbent.offer(bytes([0, 1, 1, 0, 0]), "start")
    engine.run(10**6)
    assert incumbent.bound == 5 and engine.task.hints.units == ((-4,) if once else ())
    assert not engine.has_work()


@pytest.fixture
def cover(tmp_path):
    random_cover(Random(1), elements=600, sets=500).write(path := tmp_path / "cover.wcnf")
    return path


def test_a_run_stops_at_a_proved_gap(cover):
    result = solve(cover, gap=0.3)
    assert result.status == "SATISFIABLE" and 0 < result.gap <= 0.3
    assert result.gap == pytest.approx(1 - result.lower_bound / result.cost)
    with MaxSAT(read(cover), gap=0.3) as solver:
        assert solver.compute() and not solver.proved and 0.7 * solver.cost <= result.cost


def test_the_command_shows_the_gap_and_records_the_bound(cover, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("dlmsat.task.monitor.FIRST_PROGRESS", 0)
    profile = tmp_path / "profile.json"
    main([str(cover), "--gap", "0.3", "--profile", str(profile)])
    assert any("cost" in x and ", gap " in x for x in capsys.readouterr().out.splitlines())
    assert "bound" in Profile.load(profile).columns
    main([str(cover), "--gap", "0.3", "--json"])
    answer = json.loads(capsys.readouterr().out)
    assert answer["lower_bound"] >= 0.7 * answer["cost"]


def test_a_gap_that_means_nothing():
    for gap in -0.1, float("nan"), "1%":
        with pytest.raises(UsageError, match="gap must be a number"):
            solve([[1]], maxsat=True, gap=gap)
    with pytest.warns(InputWarning, match="gap has no effect"):
        solve([[1]], gap=0.1)
