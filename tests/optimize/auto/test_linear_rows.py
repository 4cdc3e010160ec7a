"""The bounds that linear constraints imply."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dlmsat.common._base import Budget
from dlmsat.optimize import Model
from dlmsat.optimize._core import Run
from dlmsat.optimize.auto.linear_rows import LinearRows
from dlmsat.optimize.models.model import problem_of


def run_of(**model):
    return Run(problem_of(Model(**model)), Budget())


def test_linear_rows_are_known_and_tighten_the_bounds():
    run = run_of(
        variables={"x": (0, None), "y": {}, "n": {"lower": 0, "integer": True}},
        constraints=["2*(x + n) <= 7", "x*n <= 1", "y == (x - 1)/2", "-abs(y) >= -9"],
    )
    linear = LinearRows(run.problem, 1e-4)
    assert sorted(run.problem.outputs[linear.marks]) == [1, 3]
    assert np.array(linear.bounds) == pytest.approx(np.array([[0, -0.5, 0], [3.5, 1.25, 3]]))


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(
            st.lists(st.integers(-3, 3), min_size=3, max_size=3),
            st.sampled_from(["<=", "=="]),
            st.integers(-6, 6),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_tightening_loses_no_feasible_point(rows):
    whole = {"lower": -3, "upper": 3, "integer": True}
    run = run_of(
        variables={"a": whole, "b": whole, "c": (-3, 3)},
        constraints=[f"0.1*({a}*a + {b}*b + {c}*c) {is_} {d / 10}" for (a, b, c), is_, d in rows],
    )
    box = LinearRows(run.problem, 1e-4).tighten(run.problem.lower, run.problem.upper)
    for x in np.array(list(itertools.product(range(-3, 4), repeat=3))):
        if all(row @ x == d or (is_ == "<=" and row @ x < d) for row, is_, d in rows):
            assert (box[0] - 1e-9 <= x).all() and (x <= box[1] + 1e-9).all()
