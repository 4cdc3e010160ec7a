"""Wedelin's perturbation of the costs."""

from random import Random

from engine_runs import opened
from hypothesis import given
from linear_cases import problems

from dlmsat import Formula
from dlmsat._core import Perturbation, is_partition
from dlmsat.common._base import Budget
from dlmsat.engines.perturbing import Perturbing


def planted_partition(elements=120, others=1500):
    """The sets of the hidden partition have four elements and cost 50. Others cost 40 to 200."""
    random, formula = Random(1), Formula()
    sets = [range(first, first + 4) for first in range(0, elements, 4)]
    prices = [50] * len(sets) + [random.randint(40, 200) for _ in range(others)]
    sets += [random.sample(range(elements), random.randint(1, 4)) for _ in range(others)]
    for element in range(elements):
        formula.add_linear({x: 1 for x, own in enumerate(sets, 1) if element in own}, 1, 1)
    formula.set_objective(dict(enumerate(prices, 1)))
    return formula


@given(problems(objective=True))
def test_whatever_it_gives_is_a_model(problem):
    formula = problem.formula()
    values = Perturbation(formula, 1, 0, Budget()).run(Budget(), 200_000)
    assert values is None or formula.evaluate(values) is not None


def test_it_finds_a_planted_partition():
    engine, incumbent = opened(Perturbing, planted_partition())
    for _ in range(20):
        engine.run(1_000_000)
    assert (incumbent.finder, incumbent.cost) == ("perturbation", 30 * 50)


def test_a_run_in_slices_is_the_same_run():
    formula = planted_partition()
    whole, sliced = (Perturbation(formula, 2, 0, Budget()) for _ in range(2))
    for _ in range(10):
        values = sliced.run(Budget(), 300_000)
    while whole.work < sliced.work:
        expected = whole.run(Budget(), 1)
    assert values and (values, sliced.work) == (expected, whole.work)


def test_it_suits_only_what_is_mostly_a_partition():
    formula = Formula([[1, 2, 3]])
    formula.add_linear({1: 1, 2: 1, 4: 1, 5: 1}, 1, 1)
    assert is_partition(formula)
    formula.add_linear({1: 1, 2: 2, 3: 3}, 3, 3)
    assert not is_partition(formula) and not is_partition(Formula([[1, 2]]))
