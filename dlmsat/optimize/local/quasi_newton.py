"""A descent by SciPy's SLSQP or L-BFGS-B, on a problem scaled to suit their fixed tolerances."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.linalg import qr
from scipy.optimize import Bounds, minimize

from dlmsat.common.arrays import Indices, Vector
from dlmsat.common.workers.calls import call
from dlmsat.optimize.local.iterate import Iterate

PRECISION = 1e-11
UNSCALED_PRECISION = 1e-7
REJECTED = 1e20  # the scaled objective of a rejected point, from which a line search backs off
DEPENDENT = 1e-7  # above the noise of finite differences
FLAT, STEEPEST = 1e-140, 1e140
MOST_VARIABLES_IN_PROCESS = 50_000  # SciPy loops over the bounds in Python, heeding no limit


def independent_rows(rows: Vector) -> Indices:
    """A largest set of linearly independent rows. Each row's largest entry must be about 1."""
    triangle, order = qr(rows.T, mode="r", pivoting=True, check_finite=False)
    rank = np.count_nonzero(np.abs(triangle.diagonal()) > DEPENDENT)
    return np.sort(order[:rank])


class ScaledProblem:
    """What SciPy sees: steps from the search's point, with ranges and slopes of about 1."""

    def __init__(self, search: Iterate, stride: float | None) -> None:
        self.search, self.origin = search, search.x
        problem, free = search.problem, search.free
        ranges = problem.upper - problem.lower
        self.units = np.minimum(ranges, 10 * np.maximum(1, np.abs(self.origin)))[free]
        if stride is None:
            self.units = np.ones(free.size)
        sizes = self.slope_sizes()
        self.steepness = sizes[0]
        sizes[sizes < FLAT] = 1
        self.factors = -1 / sizes  # SciPy's inequalities are at least 0
        self.factors[0] = 1 if stride is None else stride / sizes[0]
        self.precision = UNSCALED_PRECISION if stride is None else PRECISION * min(1, stride)
        self.offset = search.values[0]
        self.visited = np.zeros(free.size).tobytes()
        self.scales = np.outer(self.factors, self.units)
        self.slopes: Vector | None = None

    def jacobian(self) -> Vector:
        jacobian: Vector = self.search.jacobian().clip(-STEEPEST, STEEPEST)
        return jacobian

    def slope_sizes(self) -> Vector:
        sizes: Vector = np.abs(self.jacobian() * self.units).max(axis=1)
        return sizes

    def still_fits(self) -> bool:
        """Whether the precision, which follows the slope at the start, is enough at the end."""
        return bool(self.steepness < 1e3 * abs(self.search.best.rank[0]) < math.inf)

    def visit(self, step: Vector) -> None:
        if (key := step.tobytes()) != self.visited:
            self.visited, self.slopes = key, None
            self.search.move(self.origin[self.search.free] + step * self.units)

    def scaled_slopes(self) -> Vector:
        if self.slopes is None:
            self.slopes = self.jacobian() * self.scales
        return self.slopes

    def independent_equalities(self) -> Any:
        """SLSQP fails on equalities that follow from others, as one balance of a network does."""
        live = self.search.live
        equalities = live[live <= self.search.problem.equalities]
        if not equalities.size:
            return equalities
        return equalities[independent_rows(self.scaled_slopes()[equalities])]

    def objective(self, step: Vector) -> float:
        self.visit(step)
        return min(float(self.search.values[0] - self.offset) * float(self.factors[0]), REJECTED)

    def gradient(self, step: Vector) -> Vector:
        return self.row_slopes(step, 0).copy()

    def row_values(self, step: Vector, rows: Any) -> Vector:
        self.visit(step)
        values: Vector = self.search.values[rows] * self.factors[rows]
        return values

    def row_slopes(self, step: Vector, rows: Any) -> Vector:
        self.visit(step)
        slopes: Vector = self.scaled_slopes()[rows]
        return slopes

    def solve(self, most_iterations: int) -> bool:
        """Returns whether SciPy saw convergence."""
        search, start = self.search, self.origin[self.search.free]
        groups = {
            "eq": self.independent_equalities(),
            "ineq": search.live[search.live > search.problem.equalities],
        }
        constraints = [
            {"type": kind, "fun": self.row_values, "jac": self.row_slopes, "args": (rows,)}
            for kind, rows in groups.items()
            if rows.size
        ]
        lower, upper = ((end - start) / self.units for end in search.reachable)
        lower[lower < -1e9], upper[upper > 1e9] = -np.inf, np.inf
        settings = {
            "x0": np.zeros(start.size),
            "bounds": Bounds(lower, upper),
            "constraints": constraints,
            "method": search.engine,
            "tol": self.precision,
            "options": {"maxiter": max(1, most_iterations)},
        }
        if start.size <= MOST_VARIABLES_IN_PROCESS:
            return bool(minimize(self.objective, jac=self.gradient, **settings).success)
        return bool(call(search.run.budget, converges, settings, callback=self.value_and_gradient))

    def value_and_gradient(self, step: Vector) -> tuple[float, Vector]:
        return self.objective(step), self.gradient(step)


def converges(settings: dict[str, Any], function: Callable[[Vector], Any]) -> bool:
    return bool(minimize(function, jac=True, **settings).success)
