"""Integers that are written in binary."""

from math import ceil
from random import Random

import numpy as np
import pytest
from engine_runs import opened

from dlmsat import Formula
from dlmsat.sat._core import Restriction
from dlmsat.sat.backends.digits import Joined
from dlmsat.sat.backends.program import ZeroOneProgram
from dlmsat.sat.engines.mip import Mip
from dlmsat.sat.engines.moves.integers import Integers

DIGITS = 10


def amount(number, factor=1):
    return {number * DIGITS + bit + 1: ceil(factor * 2**bit) for bit in range(DIGITS)}


def purchase(factors=(1, 1, 1), total=1500, prices=(3, 2, 5)):
    """Three amounts make up a total. Each needs a switch, which costs 100."""
    formula, sizes, costs = Formula(), {}, {}
    for number, (factor, price) in enumerate(zip(factors, prices, strict=True)):
        switch = 3 * DIGITS + number + 1
        formula.add_linear({**amount(number), switch: -900}, upper=0)
        sizes |= amount(number, factor)
        costs |= {**amount(number, price), switch: 100}
    formula.add_linear(sizes, total, total)
    formula.set_objective(costs)
    return formula


def test_joined_columns_give_the_same_sums():
    given = ZeroOneProgram(purchase()).under([-5])
    joined = Joined(given)
    assert sorted(joined.program.bounds[1]) == [0, 1, 1, 1, 15, 31, 1023, 1023]
    for point in np.random.default_rng(1).integers(2, size=(20, len(given.costs))).astype(float):
        short = joined.joined(point)
        assert (joined.split(short) == point).all()
        assert (joined.program.matrix @ short == given.matrix @ point).all()
        assert joined.program.costs @ short == given.costs @ point


@pytest.mark.parametrize(
    ("options", "optimum", "runs"),
    [
        ({}, 900 * 2 + 600 * 3 + 200, 2),
        ({"prices": (300, 200, 500)}, 900 * 200 + 600 * 300 + 200, 0),
        ({"prices": (300, 200, 5000), "factors": (3, 7, 1)}, 213 * 200 + 3 * 300 + 200, 0),
    ],
)
def test_highs_solves_them_and_has_no_verdict_once_they_are_relaxed(options, optimum, runs):
    engine, incumbent = opened(Mip, purchase(**options))
    while engine.has_work():
        engine.run(10**9)
    assert (incumbent.cost, engine.task.hints.advice.runs) == (optimum, runs)


def test_the_items_of_a_knapsack_are_no_digits():
    formula, random = Formula(), Random(1)
    formula.add_linear({x: random.randint(1, 1000) for x in range(1, 61)}, upper=9000)
    assert Integers(formula).count == 0


def test_digits_are_freed_together_even_if_their_coefficients_were_rounded():
    integers = Integers(purchase(factors=(1.37, 0.9, 2.6)))
    urges = integers.joined(np.random.default_rng(1).random(3 * DIGITS + 3))
    assert integers.count == 3 and len(set(urges[:-3])) == 3
    assert urges[:-3].min() >= urges[-3:].max()


def test_rounding_leaves_the_low_digits_free():
    formula = purchase()
    partial, _ = Integers(formula).rounded(finest=4)
    part = Restriction(formula, partial)
    assert 3 < part.formula.variables <= 3 + 3 * 3
    engine, incumbent = opened(Mip, part.formula)
    engine.run(10**9)
    engine.reset()
    assert formula.evaluate(part.restore(incumbent.values)) == 900 * 2 + 600 * 3 + 200
