"""Two rows replace the definitions of an integer's Booleans, and the solutions stay the same."""

from itertools import product

import pytest

from dlmsat import Formula
from dlmsat._core import append_linear, with_value_rows


@pytest.mark.parametrize(
    "values, general",
    [([-1, 0, 1, 2], 1), ([2, -1, 1], 1), ([0, 1, 2, 7], 3), ([-1, 0, 0, 1], 3), ([0, 1, 7], 6)],
)
@pytest.mark.parametrize("factor", [1, -3])
def test_the_same_solutions_with_fewer_constraints(values, general, factor):
    model = Formula()
    x = model.integer(-1, 2)
    for place, value in enumerate(values):
        literal, limit = model.variable() * (-1) ** place, factor * value
        append_linear(model, [(factor, x)], limit, limit, [literal])
        append_linear(model, [(factor, x)], limit, limit, [-literal], "differs")
    model.set_objective({x: 2, 2: 5})
    other = with_value_rows(model)
    assert len(other.general_constraints()) == general
    points = list(product([0], range(-1, 3), *[(0, 1)] * len(values)))
    costs = list(map(model.evaluate, points))
    assert list(map(other.evaluate, points)) == costs and costs.count(None) == len(points) - 4


def test_half_a_definition_is_none():
    model = Formula()
    x = model.integer(0, 1)
    for value in 0, 1:
        append_linear(model, [(1, x)], value, value, [model.variable()])
    assert with_value_rows(model) is model
