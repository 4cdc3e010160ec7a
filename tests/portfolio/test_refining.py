"""Optima where the weights do not fit into one unit."""

import io
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dlmsat import Formula, solve
from dlmsat.maxsat import MaxSAT

pytestmark = pytest.mark.filterwarnings("error")

VARIABLES = 5
literals = st.sampled_from([sign * v for v in range(1, VARIABLES + 1) for sign in (1, -1)])
weights = st.builds(
    lambda digits, place, more: digits * 10**place + more,
    st.integers(0, 9),
    st.sampled_from([0, 1, 9, 17, 19, 20, 30, 60]),
    st.sampled_from([0, 0, 1, 10**12]),
) | st.sampled_from([0.25, 1e-9, 1e20, 1e-30])
wishes = st.lists(st.tuples(st.lists(literals, max_size=3), weights), min_size=2, max_size=10)


def formula_of(pairs):
    formula = Formula(variables=VARIABLES)
    for clause, weight in pairs:
        formula.add_clause(clause, weight)
    return formula


def costs_of(pairs):
    models = product(*((-v, v) for v in range(1, VARIABLES + 1)))
    return {
        model: sum(Fraction(str(w)) for clause, w in pairs if set(clause).isdisjoint(model))
        for model in models
    }


@settings(max_examples=200)
@given(wishes)
def test_an_optimum_of_exact_weights_is_exact(pairs):
    costs, seen = costs_of(pairs), []
    result = solve(formula_of(pairs), callback=seen.append)
    assert result.status == "OPTIMUM FOUND" and (result.precision, result.gap) == (0, 0)
    assert result.cost == result.lower_bound == costs[tuple(result.model)] == min(costs.values())
    assert all(one.cost > later.cost for one, later in pairwise(seen))
    assert all(each.status == "SATISFIABLE" or each.cost == result.cost for each in seen)
    assert all(each.lower_bound <= result.cost for each in seen)


@settings(max_examples=25)
@given(wishes)
def test_models_are_listed_from_the_cheapest_up(pairs):
    with MaxSAT(formula_of(pairs)) as solver:
        assert [solver.cost for _ in solver.enumerate()] == sorted(costs_of(pairs).values())


def test_each_power_of_two_counts():
    formula = Formula([[x, x + 1] for x in range(1, 80, 2)])
    formula.set_objective({x: 2**x for x in range(1, 81)})
    result = solve(formula)
    assert (result.status, result.cost) == ("OPTIMUM FOUND", sum(2**x for x in range(1, 80, 2)))


def cover(hard):
    """Too large for a proof in the coarse unit, in which the small weights are 0 to 9."""
    random, formula = Random(1), Formula()
    for _ in range(3000):
        formula.add_clause(random.sample(range(1, 501), 4), hard)
    for variable in range(1, 501):
        formula.add_clause([-variable], random.randint(1, 10**5))
    return formula


@pytest.mark.parametrize("huge", [1e19, 1e30, 10**40])
def test_a_huge_weight_does_as_well_as_a_hard_clause(huge):
    limits = {"algorithm": "dlm", "max_flips": 100_000}
    result, wanted = solve(cover(huge), **limits), solve(cover(None), **limits)
    assert result.status == "SATISFIABLE" and result.flips == 100_000
    assert result.lower_bound <= wanted.cost and result.cost < 1.05 * wanted.cost


def test_a_target_and_a_callback_end_a_later_stage():
    target = solve(cover(None), algorithm="dlm", max_flips=2000).cost
    assert solve(cover(1e30), target=target).cost <= target
    assert solve(cover(1e30), callback=lambda result: result.cost <= target).cost <= target


def test_rounded_weights_excuse_only_a_tiny_gap():
    formula = formula_of([([1], 1 / 3), ([-1], 1000), ([2], 2 / 3), ([-2], 2000)])
    result = solve(formula)
    assert (result.status, result.model[:2]) == ("OPTIMUM FOUND", [-1, -2])
    assert 0 < result.precision == result.cost - result.lower_bound < 1e-12
    formula.add_clause([], 1e30)
    assert solve(formula).cost - 10**30 == result.cost == Decimal("0.9999999999999999")


def test_a_sum_of_exact_coefficients_does_not_pass_for_a_rounded_one():
    formula = Formula([[1], [2, 3], [4, 5]])
    parts = [(Decimal(text), 1) for text in ("1234", "0.5678", "0.00001234", "0.000000005678")]
    formula.set_objective([*parts, (2e-30, 2), (1e-30, 3), (1e-30, 4), (2e-30, 5)])
    result = solve(formula, start=[1, 2, 5])
    assert (result.status, result.precision) == ("OPTIMUM FOUND", 0)
    assert result.model == [1, -2, 3, 4, -5]


@pytest.mark.parametrize(("top", "cost"), [("1", None), ("1.001", 1)])
def test_a_top_cost_is_compared_in_every_digit(top, cost):
    text = f"soft: {top}; [1] a >= 1; [1.0005] ~a >= 1; [0.0000000000000000000001] b >= 1;"
    result = solve(io.StringIO(text))
    assert (result.status, result.cost) == ("OPTIMUM FOUND" if cost else "UNSATISFIABLE", cost)
