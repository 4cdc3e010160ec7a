"""A descent of a large constrained problem by Uno's sparse interior-point method."""

import signal
import warnings
from contextlib import suppress
from functools import cached_property
from threading import RLock
from typing import Any

import numpy as np

from dlmsat.common import uno
from dlmsat.common.arrays import Indices, Mask, Vector
from dlmsat.common.workers.calls import call
from dlmsat.common.workers.worker import WorkerError
from dlmsat.optimize._core import Guard
from dlmsat.optimize.common.factorising import is_quick_to_factorise
from dlmsat.optimize.local.interior_point import InteriorProblem

MOST_PATTERNS = 20

# Uno's linear solver, MUMPS, keeps state in globals.
ONE_AT_A_TIME = RLock()


class NewEntries(Exception):
    """The Jacobian of the caller's functions has an entry where there was none so far."""


def has_quick_steps(program: uno.Program) -> bool:
    """Uno factorises a matrix in each step, and heeds no limit until it calls back."""
    size, (rows, columns) = program.start.size, program.jacobian
    entries = np.hstack([(size + rows, columns), *filter(None, [program.hessian])])
    return is_quick_to_factorise(size + program.least.size, *entries)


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

    @cached_property
    def hessian_entries(self) -> tuple[Indices, Indices, Mask] | None:
        """The rows and columns of those in the free variables, and which of all they are."""
        if self.search.slopes.hessian_pattern is None:
            return None
        rows, columns = (self.places[part] for part in self.search.slopes.hessian_pattern[:2])
        kept = (rows >= 0) & (columns >= 0)
        return rows[kept], columns[kept], kept

    def program(self, most_iterations: int) -> uno.Program:
        """For the present point and pattern, which begins with the objective's entries."""
        search, self.slopes = self.search, None
        rows, columns = np.divmod(self.pattern, self.units.size)
        self.head = np.count_nonzero(rows == 0)
        return uno.Program(
            bounds=(search.lower / self.units, search.upper / self.units),
            start=search.x[search.free] / self.units,
            least=np.where(search.live <= search.problem.equalities, 0, -np.inf),
            jacobian=(rows[self.head :] - 1, columns[self.head :]),
            hessian=None if self.hessian_entries is None else self.hessian_entries[:2],
            most_iterations=most_iterations,
        )

    # What Uno asks for

    def objective(self, position: Vector) -> float:
        return float(self.values(position)[0])

    def gradient(self, position: Vector) -> Any:
        slopes = self.scaled_slopes(position)[: self.head]
        return np.bincount(self.pattern[: self.head], slopes, self.units.size)

    def constraints(self, position: Vector) -> Vector:
        return self.values(position)[1:]

    def jacobian(self, position: Vector) -> Vector:
        return self.scaled_slopes(position)[self.head :]

    def hessian(self, position: Vector, objective_weight: float, multipliers: Vector) -> Any:
        assert self.hessian_entries is not None
        rows, columns, kept = self.hessian_entries
        scales = self.units[rows] * self.units[columns]
        return self.second_slopes(position, objective_weight, multipliers)[kept] * scales

    # Running it

    def solve(self, most_iterations: int) -> None:
        for _ in range(MOST_PATTERNS):
            program = self.program(most_iterations)
            run = self.run_here if has_quick_steps(program) else self.run_in_worker
            with suppress(NewEntries):
                return run(program)

    def run_here(self, program: uno.Program) -> None:
        guard = Guard()
        callbacks = uno.Callbacks(
            objective=guard.returning(self.objective),
            gradient=guard.filling(self.gradient),
            constraints=guard.filling(self.constraints),
            jacobian=guard.filling(self.jacobian),
            hessian=guard.filling(self.hessian),
            should_stop=guard.has_failed,
        )
        with ONE_AT_A_TIME, guard:
            is_interrupted = uno.optimize(program, callbacks)
        if is_interrupted:  # before the first callback
            signal.raise_signal(signal.SIGINT)
        if guard.failure is not None:
            raise guard.failure

    def run_in_worker(self, program: uno.Program) -> None:
        pattern = self.pattern

        def answer(name: str, *arguments: Any) -> Any:
            with suppress(NewEntries):  # an exception would end the worker
                return getattr(self, name)(*arguments)

        try:
            call(self.search.run.budget, uno.optimize_for_host, program, callback=answer)
        except WorkerError as error:
            warnings.warn(f"Uno {error}; the search goes on", RuntimeWarning, stacklevel=1)
        if self.pattern is not pattern:
            raise NewEntries
