"""The neighbourhoods that the relaxation guides, and the fixing of variables behind them."""

from array import array
from itertools import product
from random import Random

import pytest
from engine_runs import opened
from hypothesis import given, settings
from hypothesis import strategies as st
from linear_cases import problems
from weighted_cases import random_cover

from dlmsat import Formula
from dlmsat._base import Budget
from dlmsat.sat._core import Tree, restricted
from dlmsat.sat.engines.moves.guided import Guided
from dlmsat.sat.engines.neighbourhood import Lns
from dlmsat.sat.engines.relaxation import Relaxation


@given(problems(objective=True), st.randoms())
def test_a_restriction_has_the_costs_of_the_whole(problem, random):
    formula = problem.formula()
    formula.add_clause([1, -formula.variables], 3)
    partial = [0, *(random.randrange(3) for _ in range(formula.variables))]
    part, fixed_cost = restricted(formula, bytes(partial))
    for rest in product([0, 1], repeat=partial.count(2)):
        fill = iter(rest)
        whole = formula.evaluate(bytes(next(fill) if x == 2 else x for x in partial))
        cost = part.evaluate(bytes([0, *rest]))
        assert whole == (None if cost is None else cost + fixed_cost)


@given(problems(), st.randoms())
def test_a_dive_ends_in_a_model_if_there_is_one(problem, random):
    formula = problem.formula()
    tree = Tree(formula, Budget())
    for _ in range(3):
        order = random.sample(range(1, formula.variables + 1), formula.variables)
        values = tree.dive(array("I", [2 * x + random.randrange(2) for x in order]), 0, 10**8)
        assert (values is not None) == bool(problem.models())
        assert values is None or formula.evaluate(values) is not None


def guided(formula):
    relaxation, incumbent = opened(Relaxation, formula)
    relaxation.run(10**7)
    return relaxation.task, incumbent


@settings(max_examples=25)
@given(problems(largest=1000, objective=True))
def test_every_move_keeps_to_the_constraints(problem):
    """The incumbent raises if it is offered anything else."""
    task, incumbent = guided(problem.formula())
    if task.hints.guide and not task.settled:
        task.hints.closest = bytes(task.formula.variables + 1)
        moves = Guided(task, "lns")
        for _ in range(8):
            moves.step(task.hints.guide)
    assert incumbent.values is None or task.formula.evaluate(incumbent.values) == incumbent.cost


def test_it_finds_a_first_model_of_a_partition():
    random, size = Random(3), 12
    formula = Formula()
    for line in range(size):
        formula.add_linear({line * size + place + 1: 1 for place in range(size)}, 1, 1)
        formula.add_linear({place * size + line + 1: 1 for place in range(size)}, 1, 1)
    formula.set_objective({x + 1: random.randint(1, 1000) for x in range(size * size)})
    task, incumbent = guided(formula)
    Lns(task).run(300_000_000)
    assert incumbent.proved and (incumbent.finder, incumbent.prover) == ("lns", "relaxation")


@pytest.mark.parametrize("with_row", [False, True])
def test_it_takes_a_poor_cover_near_the_bound(with_row):
    formula = random_cover(Random(2), elements=60, sets=300)
    if with_row:
        formula.add_linear({1: 2, 2: 3, 3: 4}, lower=5)
    relaxation, incumbent = opened(Relaxation, formula)
    incumbent.offer(bytes([0] + [1] * 300), "start")
    relaxation.run(10**7)
    assert (relaxation.task.hints.guide is not None) == with_row  # the bound is far below the cost
    engine = Lns(relaxation.task)
    for _ in range(3):
        engine.run(50_000_000)
        relaxation.run(10**6)
    assert incumbent.finder == "lns" and incumbent.cost < 1.2 * incumbent.bound
