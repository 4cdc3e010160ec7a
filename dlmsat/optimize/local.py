"""Local search by SciPy's SLSQP, on a problem scaled so that its tolerances mean something."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import qr
from scipy.optimize import Bounds, minimize, nnls

from dlmsat.optimize._core import Run, Tape
from dlmsat.optimize.deepening import Rank, improves
from dlmsat.optimize.domain import Mask, Vector

MOST_DENSE_VARIABLES = 100
MOST_RESCALINGS = 6
LATER_STRIDE = 0.1
PRECISION = 1e-11
UNSCALED_PRECISION = 1e-7
REJECTED = 1e20  # the scaled objective of a rejected point, from which a line search backs off
DEPENDENT = 1e-7  # above the noise of finite differences
FLAT = 1e-150
FARTHEST = 1e16


def takes_slsqp(variables: int, constraints: int) -> bool:
    """SLSQP's steps take cubic time, so large problems that can do so go to L-BFGS-B."""
    return constraints > 0 or variables <= MOST_DENSE_VARIABLES


class Found(NamedTuple):
    """A point and its ``Run.rank``."""

    rank: Rank
    x: Vector


class LocalSearch:
    """One descent in the variables that ``free`` marks.

    Free discrete variables are relaxed. Formulas are defined between grid points, but the
    caller's code may not be: it is evaluated at the nearest one, and the slopes supply the rest.
    """

    def __init__(self, run: Run, start: Vector, free: Mask) -> None:
        self.run, self.problem = run, run.problem
        self.free = np.flatnonzero(free)
        self.relaxed = bool(self.problem.counts[self.free].any())
        self.interpolates = self.relaxed and not isinstance(self.problem.kernel, Tape)
        self.jacobian = np.zeros((1 + self.problem.constraints, self.problem.variables))
        self.iterations = 0
        self.best = Found((math.inf, math.inf), start)
        self.best_values: Vector | None = None
        self.evaluate(start)

    def evaluate(self, x: Vector) -> None:
        self.x, self.has_slopes = x, False
        self.probed = self.problem.snap(x) if self.interpolates else x
        self.values = self.probed_values = self.run.probe(self.probed)
        if self.interpolates:
            self.values = self.values + self.jacobian @ (x - self.probed)
        if (rank := self.run.rank(self.values)) < self.best.rank:
            self.best, self.best_values = Found(rank, x), self.values

    def slopes(self) -> Vector:
        if not self.has_slopes:
            self.jacobian = self.run.gradients(self.probed, self.probed_values, self.free)
            self.has_slopes = True
            self.iterations += 1
        return self.jacobian

    def descend(self, stride: float | None, most_iterations: int) -> Found:
        """The first step covers about ``stride`` of the range. None keeps the caller's units.

        The scales suit the start only, so the descent is repeated while it gains much.
        """
        try:
            for _ in range(
                MOST_RESCALINGS if self.free.size and self.best_values is not None else 0
            ):
                before, scaled = self.best.rank, ScaledProblem(self, stride)
                converged = scaled.solve(most_iterations - self.iterations)
                if self.iterations >= most_iterations or (converged and scaled.still_fits()):
                    break
                if not improves(self.best.rank, before):
                    break
                if self.x is not self.best.x:
                    self.evaluate(self.best.x)
                stride = min(stride or LATER_STRIDE, LATER_STRIDE)
        finally:
            is_best = self.run.feasible and not improves(self.run.standing, self.best.rank)
            if is_best and self.iterations and not self.relaxed:
                self.run.multipliers = self.multipliers()
        return self.best

    def multipliers(self) -> Vector | None:
        """Those that come nearest to making the Lagrangian stationary at the best point."""
        assert self.best_values is not None
        problem, x = self.problem, self.best.x[self.free]
        gradient, rows = self.jacobian[0, self.free], self.jacobian[1:, self.free]
        near = 1e-6 * (1 + np.abs(x))
        active = self.best_values[1:] >= -np.abs(rows) @ near - self.run.tolerance
        if not active.any():
            return np.zeros(problem.constraints)
        axes = np.eye(x.size)
        normals = [
            rows * active[:, None],
            -rows[: problem.equalities],
            -axes[x <= problem.domain.lower[self.free] + near],
            axes[x >= problem.domain.upper[self.free] - near],
        ]
        try:
            weights: Vector = nnls(np.vstack(normals).T, -gradient)[0]
        except RuntimeError:  # its iterations ran out
            return self.run.multipliers
        weights[: problem.equalities] -= weights[problem.constraints :][: problem.equalities]
        return weights[: problem.constraints]


class ScaledProblem:
    """What SciPy sees: steps from the search's point, with ranges and slopes of about 1."""

    def __init__(self, search: LocalSearch, stride: float | None) -> None:
        self.search, self.origin = search, search.x
        problem, free = search.problem, search.free
        ranges = problem.upper - problem.lower
        self.units = np.minimum(ranges, 10 * np.maximum(1, np.abs(self.origin)))[free]
        if stride is None:
            self.units = np.ones(free.size)
        # Only a grid confines the descent to the search range.
        discrete = problem.counts > 0
        lower = np.where(discrete, problem.lower, np.maximum(problem.domain.lower, -FARTHEST))
        upper = np.where(discrete, problem.upper, np.minimum(problem.domain.upper, FARTHEST))
        self.lower, self.upper = lower[free], upper[free]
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

    def slope_sizes(self) -> Vector:
        sizes: Vector = np.abs(self.search.slopes()[:, self.search.free] * self.units).max(axis=1)
        return sizes

    def still_fits(self) -> bool:
        """Whether the precision, which follows the slope at the start, is enough at the end."""
        return bool(self.steepness < 1e3 * abs(self.search.best.rank[0]) < math.inf)

    def visit(self, step: Vector) -> None:
        if (key := step.tobytes()) != self.visited:
            self.visited, self.slopes = key, None
            x, free = self.origin.copy(), self.search.free
            x[free] = np.fmin(np.fmax(x[free] + step * self.units, self.lower), self.upper)
            self.search.evaluate(x)

    def scaled_slopes(self) -> Vector:
        if self.slopes is None:
            self.slopes = self.search.slopes().take(self.search.free, axis=1) * self.scales
        return self.slopes

    def independent_equalities(self) -> Any:
        """SLSQP fails on equalities that follow from others, as one balance of a network does."""
        rows = self.scaled_slopes()[1 : 1 + self.search.problem.equalities]
        if not rows.size:
            return np.arange(0)
        triangle, order = qr(rows.T, mode="r", pivoting=True, check_finite=False)
        return 1 + np.sort(order[: np.count_nonzero(np.abs(triangle.diagonal()) > DEPENDENT)])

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
        problem, start = self.search.problem, self.origin[self.search.free]
        groups = {
            "eq": self.independent_equalities(),
            "ineq": np.arange(1 + problem.equalities, 1 + problem.constraints),
        }
        constraints = [
            {"type": kind, "fun": self.row_values, "jac": self.row_slopes, "args": (rows,)}
            for kind, rows in groups.items()
            if rows.size
        ]
        lower, upper = (self.lower - start) / self.units, (self.upper - start) / self.units
        result = minimize(
            self.objective,
            np.zeros(start.size),
            jac=self.gradient,
            bounds=Bounds(
                np.where(lower < -1e9, -np.inf, lower), np.where(upper > 1e9, np.inf, upper)
            ),
            constraints=constraints,
            method="SLSQP" if takes_slsqp(start.size, problem.constraints) else "L-BFGS-B",
            tol=self.precision,
            options={"maxiter": max(1, most_iterations)},
        )
        return bool(result.success)
