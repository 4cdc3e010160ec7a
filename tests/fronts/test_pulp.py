from random import Random

import pytest

pulp = pytest.importorskip("pulp")

from dlmsat.pulp import DLMSAT  # noqa: E402


def workshop(kind="Integer"):
    problem = pulp.LpProblem("workshop", pulp.LpMaximize)
    chairs, glue = problem.add_variable("chairs", 0, cat=kind), problem.add_variable("glue", 0)
    problem += 7 * chairs - 2 * glue + 100
    problem += 40 / 60 * chairs <= 6.5, "hours"
    problem += glue >= 0.25 * chairs, "joints"
    return problem, chairs, glue


def market_split():
    problem, random = pulp.LpProblem("split"), Random(0)
    picks = [problem.add_variable(f"x{j}", cat="Binary") for j in range(40)]
    rests = [problem.add_variable(f"s{i}", 0) for i in range(5)]
    problem += pulp.lpSum(rests)
    for rest in rests:
        problem += pulp.lpSum(random.randrange(100) * x for x in picks) + rest == 1000
    return problem


def test_an_optimum_has_its_values_and_the_constant():
    problem, chairs, _ = workshop()
    assert problem.solve(DLMSAT(msg=False)) == pulp.LpStatusOptimal
    assert (problem.sol_status, chairs.value()) == (pulp.LpSolutionOptimal, 9)
    assert problem.objective.value() == pytest.approx(158.5)


def test_the_relaxation_has_slacks_and_prices():
    problem, chairs, glue = workshop()
    problem += chairs <= 20, "wood"
    problem.solve(DLMSAT(mip=False, msg=False))
    assert (chairs.value(), chairs.dj, glue.dj) == pytest.approx((9.75, 0, 0))
    assert [row.pi for row in problem.constraints()] == pytest.approx([9.75, -2, 0])
    assert [row.slack for row in problem.constraints()] == pytest.approx([0, 0, 10.25], abs=1e-6)


def test_a_solution_at_a_limit_is_not_called_optimal():
    problem = market_split()
    problem.solve(DLMSAT(msg=False, timeLimit=1.5, threads=2, seed=3))
    assert problem.sol_status == pulp.LpSolutionIntegerFeasible and problem.valid(1e-6)


def test_no_value_of_an_earlier_solve_stays():
    problem, chairs, _ = workshop()
    problem.solve(DLMSAT(msg=False))
    problem += chairs >= 10
    assert (problem.solve(DLMSAT(msg=False)), chairs.value()) == (pulp.LpStatusInfeasible, None)


def test_an_unbounded_problem_and_one_without_time():
    problem = pulp.LpProblem("free")
    problem += problem.add_variable("x") + 0
    assert problem.solve(DLMSAT(msg=False)) == pulp.LpStatusUnbounded
    assert market_split().solve(DLMSAT(msg=False, timeLimit=0)) == pulp.LpStatusNotSolved


def test_a_warm_start_is_the_first_solution(capsys):
    problem, chairs, glue = workshop()
    chairs.setInitialValue(4), glue.setInitialValue(1)
    problem.solve(DLMSAT(warmStart=True, gapRel=0).copy())
    assert "objective 126, by start" in capsys.readouterr().out and chairs.value() == 9


@pytest.mark.parametrize("kind, best", [("sos1", [0, 0, 0, 1]), ("sos2", [1, 1, 0, 0])])
def test_ordered_sets_hold(kind, best):
    problem = pulp.LpProblem("sets", pulp.LpMaximize)
    parts = [problem.add_variable(f"x{j}", 0, 1) for j in range(4)]
    problem += pulp.lpDot([4, 3, 1, 5], parts)
    getattr(problem, kind)["set"] = {x: place for place, x in reversed(list(enumerate(parts)))}
    problem.solve(DLMSAT(msg=False))
    assert [x.value() for x in parts] == pytest.approx(best, abs=1e-6)


def test_an_option_without_effect_gets_a_warning():
    with pytest.warns(Warning, match="gapAbs"):
        DLMSAT(gapAbs=3)
