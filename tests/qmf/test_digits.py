import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qmf_helpers import fewest_terms

from dlmsat.common._base import Budget
from dlmsat.qmf._core import next_sums
from dlmsat.qmf.digits import Words, count_adders, signed_digits
from dlmsat.qmf.problem import Problem
from dlmsat.qmf.rounding import Quadratic, Rounder


@given(st.integers(-(2**16), 2**16))
def test_signed_digits_are_the_shortest_sum(number):
    digits = signed_digits(number)
    assert sum(sign * 2**exponent for sign, exponent in digits) == number
    assert len(digits) == fewest_terms(number)


@pytest.mark.parametrize("terms", [1, 2, 3])
def test_the_next_sum_skips_none(terms):
    allowed = np.array([n for n in range(-512, 513) if fewest_terms(n) <= terms])
    numbers = np.arange(-512, 513)
    assert (next_sums(numbers, terms, 1) == allowed[np.searchsorted(allowed, numbers)]).all()
    below = allowed[np.searchsorted(allowed, numbers, side="right") - 1]
    assert (next_sums(numbers, terms, -1) == below).all()


@given(st.integers(-(2**20), 2**20), st.integers(1, 6))
def test_truncation_keeps_the_leading_digits(number, terms):
    (truncated,) = Words(terms, 32).truncate(np.array([number])).tolist()
    assert signed_digits(truncated) == signed_digits(number)[:terms]


def test_the_example_of_the_thesis():
    assert Words(2, 12).truncate(np.array([0b10011101100])).tolist() == [0b10100000000]


def test_neighbours_stay_within_the_word():
    low, high = Words(1, 5).neighbours(np.array([-1, 8]), 2)
    assert (low.tolist(), high.tolist()) == ([-4, -2, -1, 0, 1], [2, 4, 8])


def test_adders_are_shared_by_taps_of_one_magnitude():
    assert count_adders([0, -7, 7, 21, 21, 7, -7, 0]) == (1 + 2, 5)


@pytest.mark.parametrize("seed", range(5))
def test_rounding_finds_what_enumeration_finds(seed):
    random, words = np.random.default_rng(seed), Words(2, 6)
    centre = np.array([0.1, -0.45, 0.2]) + random.normal(size=3) / 50
    rows = random.normal(size=(5, 3))
    rounder = Rounder(Problem(3, np.ones(6), Budget()), words, centre)
    found = rounder.complete(rounder.roots(1000, random), Quadratic(rows, centre), 500)

    def cost(integers):
        residual = np.linalg.lstsq((rows @ centre)[:, None], rows @ integers, rcond=None)[1][0]
        return residual * (centre[1] / integers[1]) ** 2

    allowed = [n for n in range(-31, 32) if fewest_terms(n) <= 2]
    leading = [n for n in allowed if n <= -16]
    least = min(map(cost, itertools.product(allowed, leading, allowed)))
    assert found.costs[0] == pytest.approx(least) == cost(found.integers[0])
