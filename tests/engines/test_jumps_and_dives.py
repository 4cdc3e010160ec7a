"""The searches over integers and reals, each by itself, against enumeration."""

from itertools import combinations, product
from random import Random

import numpy as np
import pytest
from engine_runs import opened, result_in

from dlmsat import Formula, solve
from dlmsat._core import values_from
from dlmsat.common._base import Budget
from dlmsat.engines.diving import Diving
from dlmsat.engines.jumping import Jumping
from dlmsat.engines.matrix_relaxation import MatrixRelaxation
from dlmsat.engines.moves.guided import MOVES, VERTEX, Guided
from dlmsat.engines.neighbourhood import Lns
from dlmsat.model.matrix import Matrix

VALUES = [range(2), range(2), range(-2, 4), range(7), range(1, 5)]


def small_program(seed):
    """With conditions, some of which are terms of their own rows. Gives each solution's cost."""
    random, formula, rows = Random(seed), Formula(variables=2), []
    for values in VALUES[2:]:
        formula.integer(values[0], values[-1])
    for _ in range(4):
        terms = {x: random.choice([-3, -2, -1, 1, 2, 5]) for x in random.sample(range(1, 6), 3)}
        reached = sum(a * random.choice(VALUES[x - 1]) for x, a in terms.items())
        limits = random.choice([(reached, reached), (reached, reached + 99), (-99, reached)])
        only_if = [x * random.choice([1, -1]) for x in (1, 2) if random.random() < 0.4]
        formula.add_linear(terms, *limits, only_if=only_if or None)
        rows.append((terms, *limits, only_if))
    costs = [random.randint(-9, 9) for _ in VALUES]
    formula.set_objective(costs)

    def holds(point, terms, least, most, only_if):
        applies = all(point[abs(x) - 1] == (x > 0) for x in only_if)
        return not applies or least <= sum(a * point[x - 1] for x, a in terms.items()) <= most

    points = (point for point in product(*VALUES) if all(holds(point, *row) for row in rows))
    return formula, {point: int(np.dot(costs, point)) for point in points}


def job_shop(jobs, machines):
    random, formula, on = Random(1), Formula(), [[] for _ in range(machines)]
    end = formula.integer(0, 100 * jobs * machines)
    for _ in range(jobs):
        starts = [formula.integer(0, 100 * jobs * machines) for _ in range(machines)]
        route = random.sample(range(machines), machines)
        for start, after, machine in zip(starts, [*starts[1:], end], route, strict=True):
            on[machine].append((start, length := random.randint(1, 99)))
            formula.add_linear({after: 1, start: -1}, lower=length)
    for (one, first), (other, second) in (pair for own in on for pair in combinations(own, 2)):
        order = formula.variable()
        formula.add_linear({other: 1, one: -1}, lower=first, only_if=order)
        formula.add_linear({one: 1, other: -1}, lower=second, only_if=-order)
    formula.set_objective({end: 1})
    return formula


def lots(periods):
    """Making anything costs 10, and keeping a unit 1. It is best to make two periods' need."""
    formula, costs, kept = Formula(), {}, {}
    for _ in range(periods):
        made, stock, runs = formula.real(), formula.real(), formula.variable()
        formula.add_linear({made: 1, stock: -1} | kept, 6.5, 6.5)
        formula.add_linear({made: 1, runs: -1000}, upper=0)
        costs, kept = costs | {runs: 10, stock: 1}, {stock: 1}
    formula.set_objective(costs)
    return formula


@pytest.mark.parametrize("seed", range(40))
def test_a_dive_finds_a_solution_within_the_cutoff_or_shows_that_there_is_none(seed):
    (formula, costs), random = small_program(seed), np.random.default_rng(seed)
    propagator = Matrix(formula).propagator()
    for cutoff in np.inf, min(costs.values(), default=0), min(costs.values(), default=0) - 1:
        order, targets = random.permutation(5), random.integers(-3, 8, 5)
        arrived = propagator.dive(order, targets, Budget(), 10**8, cutoff=cutoff, by_bound=seed % 4)
        assert arrived == any(cost <= cutoff for cost in costs.values())
        assert not arrived or costs[tuple(propagator.bounds[0])] <= cutoff


@pytest.mark.parametrize("seed", range(40))
def test_jumps_reach_the_optimum_of_a_small_program(seed):
    formula, costs = small_program(seed)
    engine, _ = opened(Jumping, formula)
    engine.run(2_000_000)
    assert result_in(engine).cost == min(costs.values(), default=None)


@pytest.mark.parametrize("seed", range(40))
def test_the_relaxation_never_passes_the_optimum(seed):
    formula, costs = small_program(seed)
    engine, incumbent = opened(MatrixRelaxation, formula)
    engine.run(100_000)
    assert incumbent.bound <= min(costs.values(), default=np.inf)


def test_the_relaxation_reaches_the_value_of_a_linear_program():
    formula = Formula()
    x, y = formula.real(0, 10), formula.real(0, 10)
    formula.add_linear({x: 2, y: 1}, lower=4)
    formula.add_linear({x: 1, y: 3}, lower=7)
    formula.set_objective({x: 1, y: 1})
    engine, incumbent = opened(MatrixRelaxation, formula)
    while engine.has_work():
        engine.run(10_000)
    assert 3 - 1e-6 < incumbent.bound <= 3


def test_dlm_alone_carries_reals_through_equations():
    result = solve(lots(6), algorithm="dlm", max_flips=300_000)
    assert (result.cost, result.engine, result.flips) == (49.5, "dlm", 300_000)


def test_jumps_stay_within_reach_where_the_cost_has_no_bound():
    formula = Formula()
    formula.add_linear({(n := formula.integer()): 1, formula.real(): -1}, upper=0.5)
    formula.set_objective({n: -1})
    assert -(10**9) <= solve(formula, algorithm="dlm", max_flips=10_000).cost < 0


@pytest.mark.parametrize(("formula", "most"), [(job_shop(15, 10), 1500), (lots(30), 300)])
def test_the_first_dives_find_a_fair_solution(formula, most):
    engine, incumbent = opened(Diving, formula)
    for _ in range(3):
        engine.run(1)
    assert incumbent.finder == "dive" and incumbent.cost <= most


def moves_alone(name, formula):
    engine, incumbent = opened(Lns, formula, without=",".join({VERTEX, *MOVES} - {name}))
    Diving(engine.task).run(1)
    return Guided(engine.task, "lns"), incumbent


def test_searching_the_order_of_a_few_jobs_shortens_a_schedule():
    moves, incumbent = moves_alone("sequence", job_shop(6, 4))
    first, optimum = incumbent.cost, solve(job_shop(6, 4)).cost
    for _ in range(60):
        moves.step()
    assert first > incumbent.cost == optimum


@pytest.mark.parametrize("name", ["tight", "support", "price"])
def test_moves_see_through_reals_and_leave_a_poor_solution(name):
    formula = lots(20)
    moves, incumbent = moves_alone(name, formula)
    incumbent.consider(values_from(formula, [0, *[6.5, 0, 1] * 20]), "start")
    for _ in range(25):
        moves.step()
    assert 165 <= incumbent.cost < 175


@pytest.mark.parametrize("formula", [lots(20), job_shop(4, 3)])
def test_repairs_make_a_solution_of_a_near_miss(formula):
    engine, incumbent = opened(Lns, formula, without=VERTEX)
    task = engine.task
    task.hints.closest = task.matrix.values_in(0 * task.matrix.program.costs)
    assert not incumbent.consider(task.hints.closest, "start")
    moves = Guided(task, "lns")
    for _ in range(40):
        if incumbent.values is None:
            moves.step()
    assert incumbent.finder == "lns"
