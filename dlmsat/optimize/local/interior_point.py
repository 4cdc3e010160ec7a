"""A descent of a large constrained problem by Uno's sparse interior-point method."""

import signal
from threading import RLock
from typing import Any

import numpy as np

from dlmsat.arrays import Vector
from dlmsat.optimize._core import Guard
from dlmsat.optimize.local.iterate import Iterate

# Uno suits variables of these sizes as they are, and scales steep functions itself.
SMALLEST_PLAIN, LARGEST_PLAIN = 1e-3, 1e7
MOST_PATTERNS = 20

# Its linear solver, MUMPS, keeps state in globals.
ONE_AT_A_TIME = RLock()


class NewEntries(Exception):
    """The Jacobian of the caller's functions has an entry where there was none so far."""


class InteriorProblem:
    """What Uno sees: the free variables and the live constraints, with sparse derivatives."""

    def __init__(self, search: Iterate) -> None:
        self.search, self.origin = search, search.x
        problem, free = search.problem, search.free
        sizes = np.minimum(problem.upper - problem.lower, np.maximum(1, np.abs(self.origin)))[free]
        is_extreme = (sizes < SMALLEST_PLAIN) | (sizes > LARGEST_PLAIN)
        self.units = np.where(is_extreme & (sizes > 0), sizes, 1)
        self.rows = np.concatenate([[0], search.live])
        self.places = np.full(problem.variables, -1)
        self.places[free] = np.arange(free.size)
        self.visited = (self.origin[free] / self.units).tobytes()
        self.pattern, slopes = self.entries()
        self.factors = np.ones(self.rows.size)
        if is_extreme.any():
            steepest = np.zeros(self.rows.size)
            np.maximum.at(steepest, self.pattern // free.size, np.abs(slopes))
            self.factors /= np.where(steepest > 0, steepest, 1)
        self.slopes: Vector | None = None

    def entries(self) -> tuple[Any, Vector]:
        """The Jacobian's entries, each with its place counted row by row."""
        matrix = self.search.jacobian()
        numbers = np.full(matrix.shape[0], -1)
        numbers[self.rows] = np.arange(self.rows.size)
        rows, columns = np.repeat(numbers, np.diff(matrix.indptr)), self.places[matrix.indices]
        kept = (rows >= 0) & (columns >= 0)
        slopes = matrix.data[kept] * self.units[columns[kept]]
        return rows[kept] * self.units.size + columns[kept], slopes

    def visit(self, position: Vector) -> None:
        position = position[: self.units.size]
        if (key := position.tobytes()) != self.visited:
            self.visited, self.slopes = key, None
            self.search.move(position * self.units)

    def values(self, position: Vector) -> Vector:
        self.visit(position)
        values = self.search.values
        scaled: Vector = values[self.rows] * (self.factors if values[0] < np.inf else np.nan)
        return scaled

    def scaled_slopes(self, position: Vector) -> Vector:
        self.visit(position)
        if self.slopes is None:
            places, slopes = self.entries()
            if not np.array_equal(places, self.pattern):
                if not np.isin(places, self.pattern).all():
                    self.pattern = np.union1d(places, self.pattern)
                    raise NewEntries
                given, slopes = slopes, np.zeros(self.pattern.size)
                slopes[self.pattern.searchsorted(places)] = given
            self.slopes = slopes * self.factors[self.pattern // self.units.size]
        return self.slopes

    def model(self, uno: Any, guard: Guard) -> Any:
        search, size, count = self.search, self.units.size, self.rows.size - 1
        self.slopes = None
        rows, columns = np.divmod(self.pattern, size)
        head = np.count_nonzero(rows == 0)

        def gradient(position: Vector) -> Any:
            return np.bincount(columns[:head], self.scaled_slopes(position)[:head], size)

        lower, upper = search.lower / self.units, search.upper / self.units
        model = uno.Model(uno.PROBLEM_NONLINEAR, size, lower, upper, uno.ZERO_BASED_INDEXING)
        model.set_objective(
            uno.MINIMIZE, guard.returning(lambda at: self.values(at)[0]), guard.filling(gradient)
        )
        model.set_constraints(
            count,
            guard.filling(lambda at: self.values(at)[1:]),
            np.where(search.live <= search.problem.equalities, 0, -np.inf),
            np.zeros(count),
            rows.size - head,
            rows[head:] - 1,
            columns[head:],
            guard.filling(lambda at: self.scaled_slopes(at)[head:]),
        )
        model.set_lagrangian_sign_convention(uno.MULTIPLIER_POSITIVE)
        model.set_initial_primal_iterate(search.x[search.free] / self.units)
        if search.slopes.hessian_pattern is not None:
            self.add_hessian(uno, model, guard, *search.slopes.hessian_pattern[:2])
        return model

    def add_hessian(self, uno: Any, model: Any, guard: Guard, rows: Any, columns: Any) -> None:
        search, rows, columns = self.search, self.places[rows], self.places[columns]
        kept = (rows >= 0) & (columns >= 0)
        rows, columns = rows[kept], columns[kept]
        scales = self.units[rows] * self.units[columns]

        def hessian(position: Vector, objective_weight: float, multipliers: Vector) -> Any:
            self.visit(position)
            weights = np.zeros(len(search.values))
            weights[self.rows] = self.factors * np.concatenate([[objective_weight], multipliers])
            return search.slopes.hessian(search.x, weights)[kept] * scales

        model.set_lagrangian_hessian(
            rows.size, uno.LOWER_TRIANGLE, rows, columns, guard.filling(hessian)
        )

    def solve(self, most_iterations: int) -> None:
        import unopy

        for _ in range(MOST_PATTERNS):
            solver, guard = unopy.UnoSolver(), Guard()
            solver.set_preset("ipopt")
            solver.set_option("logger", "SILENT")
            solver.set_option("max_iterations", most_iterations)
            if self.search.slopes.hessian_pattern is None:
                solver.set_option("hessian_model", "LBFGS")
            solver.set_termination_callback(guard.has_failed)
            model = self.model(unopy, guard)
            with ONE_AT_A_TIME, guard:
                ending = solver.optimize(model).optimization_status
            if ending == unopy.OptimizationStatus.USER_INTERRUPTION:  # before the first callback
                signal.raise_signal(signal.SIGINT)
            if guard.failure is None:
                return
            if not isinstance(guard.failure, NewEntries):
                raise guard.failure
