"""The neighbourhoods that the relaxation guides, and the fixing of variables behind them."""

from array import array
from itertools import product
from random import Random

import numpy as np
import pytest
from engine_runs import opened
from hypothesis import given, settings
from hypothesis import strategies as st
from linear_cases import problems
from weighted_cases import random_cover

from dlmsat import Formula
from dlmsat._core import Restriction, Tree
from dlmsat.common._base import Budget
from dlmsat.engines.backends.simplex import Simplex
from dlmsat.engines.moves.guided import MOVES, Guided
from dlmsat.engines.moves.plunging import Plunges
from dlmsat.engines.moves.vertex import Vertex
from dlmsat.engines.neighbourhood import Lns
from dlmsat.engines.relaxation import Relaxation
from dlmsat.model.matrix import Matrix


@given(problems(objective=True), st.randoms())
def test_a_restriction_has_the_costs_of_the_whole(problem, random):
    formula = problem.formula()
    formula.add_clause([1, -formula.variables], 3)
    partial = [0, *(random.randrange(3) for _ in range(formula.variables))]
    restriction = Restriction(formula, bytes(partial))
    for rest in product([0, 1], repeat=partial.count(2)):
        values, fill = bytes([0, *rest]), iter(rest)
        whole = bytes(next(fill) if x == 2 else x for x in partial)
        assert (restriction.restore(values), restriction.project(whole)) == (whole, values)
        cost = restriction.formula.evaluate(values)
        assert cost == formula.evaluate(whole) and (cost is None or cost >= restriction.paid)


@given(problems(), st.randoms())
def test_a_dive_ends_in_a_model_if_there_is_one(problem, random):
    formula = problem.formula()
    tree = Tree(formula, Budget())
    for _ in range(3):
        order = random.sample(range(1, formula.variables + 1), formula.variables)
        values = tree.dive(array("I", [2 * x + random.randrange(2) for x in order]), 0, 10**8)
        assert (values is not None) == bool(problem.models())
        assert values is None or formula.evaluate(values) is not None


@given(problems(largest=1000), st.randoms())
def test_a_dive_on_bounds_ends_in_a_model_if_there_is_one(problem, random):
    matrix = Matrix(formula := problem.formula())
    propagator = matrix.propagator()
    for _ in range(3):
        order = np.array(random.sample(range(formula.variables), formula.variables))
        arrived = propagator.dive(
            order, np.array([random.randrange(2) for _ in order]), Budget(), 10**8
        )
        assert arrived == bool(problem.models())
        assert not arrived or formula.evaluate(matrix.values_in(propagator.bounds[0])) is not None


def guided(formula):
    relaxation, incumbent = opened(Relaxation, formula)
    relaxation.run(10**7)
    return relaxation.task, incumbent


@pytest.mark.parametrize("name", sorted({*MOVES} - {"tight", "sequence"}))
@settings(max_examples=8)
@given(problem=problems(largest=1000, objective=True))
def test_every_move_keeps_to_the_constraints(name, problem):
    """The incumbent raises if it is offered anything else."""
    task, incumbent = guided(problem.formula())
    for model in problem.models()[:1]:
        incumbent.offer(bytes([0, *(x > 0 for x in model)]), "start")
    task.settings.without = {"vertex", *MOVES} - {name}
    moves = Guided(task, "lns")
    for _ in range(4):
        if task.hints.guide and not task.settled:
            moves.step()
    assert incumbent.values is None or task.formula.evaluate(incumbent.values) == incumbent.cost


@given(problems(objective=True))
def test_the_simplex_methods_multipliers_give_exact_bounds_and_fixings(problem):
    formula = problem.formula()
    formula.add_clause([1, -formula.variables], 3)
    engine, incumbent = opened(Lns, formula)
    models = [bytes([0, *(x > 0 for x in model)]) for model in problem.models()]
    vertex = Vertex(engine.task, "lns")
    vertex.step()
    for values in models[:1]:
        incumbent.offer(values, "start")
    vertex.use_best_cost()
    for values in models:
        cost = formula.evaluate(values)
        assert incumbent.bound <= cost
        if cost <= incumbent.cost:
            assert all(values[abs(x)] == (x > 0) for x in engine.task.hints.units)


def assignment(size):
    """Its relaxation is whole."""
    random, formula = Random(3), Formula()
    for line in range(size):
        formula.add_linear({line * size + place + 1: 1 for place in range(size)}, 1, 1)
        formula.add_linear({place * size + line + 1: 1 for place in range(size)}, 1, 1)
    formula.set_objective({x + 1: random.randint(-1000, 1000) for x in range(size * size)})
    return formula


def test_the_vertex_alone_solves_and_proves_an_assignment():
    engine, incumbent = opened(Lns, assignment(12))
    vertex = Vertex(engine.task, "lns")
    while vertex.has_work and not incumbent.proved:
        vertex.step()
    assert incumbent.proved and (incumbent.finder, incumbent.prover) == ("lns", "relaxation")


def test_plunges_round_a_fractional_relaxation_to_a_good_model():
    formula = random_cover(Random(2), elements=60, sets=300)
    engine, incumbent = opened(Lns, formula)
    simplex = Simplex(engine.task.matrix.program, is_timed=False)
    assert simplex.solve(10**9) == "optimal" and abs(simplex.point() - 0.5).min() < 0.4
    bound, plunges = simplex.cost, Plunges(engine.task, simplex, "lns")
    plunges.run(50_000_000)
    assert bound <= incumbent.cost < 1.2 * bound


def test_it_finds_a_first_model_of_a_partition():
    task, incumbent = guided(assignment(12))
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
    engine = Lns(relaxation.task)
    for _ in range(3):
        engine.run(50_000_000)
        relaxation.run(10**6)
    assert incumbent.finder == "lns" and incumbent.cost < 1.2 * incumbent.bound
