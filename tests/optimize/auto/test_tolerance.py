"""Units do not matter, and an objective without a minimum is no success."""

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

from dlmsat.optimize import Model, minimize
from dlmsat.optimize.auto import rounds, stopping

pytestmark = pytest.mark.filterwarnings("error")
ROOT = 2**0.5


@pytest.fixture(autouse=True)
def little_patience(monkeypatch):
    monkeypatch.setattr(stopping, "USUAL_WORK", 1e5)
    monkeypatch.setattr(rounds, "FIRST_WORK", 50_000)
    monkeypatch.setattr(stopping, "USUAL_EVALUATIONS_PER_VARIABLE", 1000)


def solve(declaration, objective, *constraints, names="xy"):
    variables = dict.fromkeys(names, declaration)
    return minimize(Model(variables=variables, minimize=objective, constraints=constraints))


@pytest.mark.parametrize("hint", ["bounds", "start", "none"])
@pytest.mark.parametrize("unit", [1e-9, 1e15])
def test_variables_of_any_size(unit, hint):
    declaration = {"bounds": (0, 9 * unit), "start": {"start": unit}, "none": {}}[hint]
    result = solve(declaration, "-3*x - 4*y", f"x^2 + y^2 == {25 * unit**2}")
    assert result.success and result.x / unit == pytest.approx([3, 4], rel=1e-4)


@pytest.mark.parametrize("unit", [1e-9, 1e15])
def test_functions_of_variables_of_any_size(unit):
    disc = NonlinearConstraint(lambda x: x @ x, 0, 25 * unit**2)
    result = minimize(lambda x: -3 * x[0] - 4 * x[1], x0=[unit, unit], constraints=disc)
    assert result.success and result.x / unit == pytest.approx([3, 4], rel=1e-3)


@pytest.mark.parametrize("scale", [1e-12, 1e18])
def test_rows_and_objectives_of_any_size(scale):
    row = solve((0, 9), "x + y", f"{scale}*x*y == {2 * scale}")
    objective = solve((0, 9), f"{scale}*(x + y)", "x*y >= 2")
    for result in (row, objective):
        assert result.success and result.x == pytest.approx(ROOT, rel=1e-4)
    assert objective.fun / scale == pytest.approx(2 * ROOT)
    assert row.maxcv / scale < 1e-9
    assert row.multipliers * scale == pytest.approx(-1 / ROOT, rel=1e-3)
    assert objective.multipliers / scale == pytest.approx(-1 / ROOT, rel=1e-3)


def test_a_steep_objective_gains_nothing_from_the_tolerance():
    result = solve((0, 9), "1e4*(x + y - 2)", "x*y >= 1")
    assert result.fun == pytest.approx(0, abs=1e-3) and result.maxcv < 1e-7


def test_a_tiny_row_is_not_met_by_any_point():
    assert not solve((0, 9), "x", "1e-9*x*y >= 1e-7").success
    whole = {"lower": 0, "upper": 3, "integer": True}
    assert solve(whole, "2*x + 3*y", "1e-9*(x^2 + y) >= 9.5e-9").x.tolist() == [3, 1]


def test_a_row_that_is_tiny_only_at_the_optimum():
    assert solve((0, 1), "x + y", "x*y >= 2e-18").x * 1e9 == pytest.approx(ROOT, rel=1e-3)


def test_errors_of_rounding_are_not_taken_for_a_tiny_row():
    result = solve((0, 9), "(x - 1)^2 + (y - 2)^2", "sin(x)^2 + cos(x)^2 == 1")
    assert result.success and result.x == pytest.approx([1, 2])


def test_the_tolerance_still_holds_where_nothing_does_better():
    model = Model(variables={"x": (0, 9)}, constraints="(x - 1)^2 == -1e-7")
    result = minimize(model, max_evaluations=20_000)
    assert result.success and result.maxcv <= 1e-4


@pytest.mark.parametrize("threads", [1, 2])
def test_a_feasible_point_is_polished(threads):
    model = Model(variables={"x": (0, 1)}, constraints="x^2 == 4e-8")
    result = minimize(model, threads=threads)
    assert result.status == 1 and result.x == pytest.approx(2e-4, rel=1e-6)


def test_a_function_that_is_defined_only_far_out():
    result = solve({}, "(sqrt(-x - 2e7) - sqrt(1e7))^2", names="x")
    assert result.x == pytest.approx(-3e7)


@pytest.mark.parametrize(
    ("objective", "declaration"),
    [
        *[("-exp(x)", {}), ("-log(x)", (1, None)), ("log(x)", (0, 1)), ("-1/x", (0, 1))],
        *[("log(x^2)", (-1, 1)), ("tan(x)", (0, 3)), ("log(abs(x - 0.3))", (0, 1))],
    ],
)
def test_no_minimum_is_no_success(objective, declaration):
    result = solve(declaration, objective, names="x")
    assert (result.success, result.status) == (False, 5)


@pytest.mark.parametrize(
    ("objective", "constraints", "best"),
    [("x*log(x)", [], np.exp(-1)), ("log(x)", ["x >= 1e-6"], 1e-6), ("abs(x - 0.3)^0.2", [], 0.3)],
)
def test_a_steep_minimum_is_no_pole(objective, constraints, best):
    result = solve((0, 1), objective, *constraints, names="x")
    assert result.success and result.x == pytest.approx(best, rel=1e-3)
