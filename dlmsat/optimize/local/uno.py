"""A descent of a large constrained problem by Uno's sparse interior-point method."""

import signal
from threading import RLock
from typing import Any

import numpy as np

from dlmsat.arrays import Vector
from dlmsat.optimize._core import Guard
from dlmsat.optimize.local.interior_point import InteriorProblem

MOST_PATTERNS = 20

# Uno's linear solver, MUMPS, keeps state in globals.
ONE_AT_A_TIME = RLock()


class NewEntries(Exception):
    """The Jacobian of the caller's functions has an entry where there was none so far."""


class UnoProblem(InteriorProblem):
    """Uno needs a fixed pattern for the Jacobian, so it starts again if a new entry appears."""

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
        rows, columns = self.places[rows], self.places[columns]
        kept = (rows >= 0) & (columns >= 0)
        rows, columns = rows[kept], columns[kept]
        scales = self.units[rows] * self.units[columns]

        def hessian(position: Vector, objective_weight: float, multipliers: Vector) -> Any:
            return self.second_slopes(position, objective_weight, multipliers)[kept] * scales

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
