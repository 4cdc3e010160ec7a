"""The state of one local search: its free variables, its constraints and its current point."""

import math
from typing import Any, NamedTuple

import numpy as np

from dlmsat.common.arrays import Mask, Vector
from dlmsat.optimize._core import Tape
from dlmsat.optimize.common.ranking import Rank
from dlmsat.optimize.common.slopes import Slopes
from dlmsat.optimize.domain import NO_BOUND, Box
from dlmsat.optimize.local.choice import SPARSE_ENGINES, choose_engine


class Found(NamedTuple):
    """A point and its ``Run.rank``."""

    rank: Rank
    x: Vector


class Iterate:
    """The point of a descent in the variables that ``free`` marks, and its best one so far.

    Free discrete variables are relaxed. Formulas are defined between grid points, but the
    caller's code may not be: it is evaluated at the nearest one, and the slopes supply the rest.
    ``box`` narrows the bounds, and ``idle`` marks values that cannot be violated within it.
    """

    def __init__(
        self,
        slopes: Slopes,
        start: Vector,
        free: Mask,
        box: Box | None = None,
        idle: Mask | None = None,
    ) -> None:
        self.slopes, self.run, self.problem = slopes, slopes.run, slopes.problem
        problem, self.free = self.problem, np.flatnonzero(free)
        live = slopes.holding(free) if idle is None else slopes.holding(free) & ~idle
        self.live = 1 + np.flatnonzero(live[1:])
        # Only a grid confines the descent to the search range.
        lower, upper = box or (problem.domain.lower, problem.domain.upper)
        self.lower = np.where(problem.counts > 0, problem.lower, lower)[self.free]
        self.upper = np.where(problem.counts > 0, problem.upper, upper)[self.free]
        self.reachable = np.maximum(self.lower, -NO_BOUND), np.minimum(self.upper, NO_BOUND)
        self.relaxed = bool(problem.counts[self.free].any())
        self.interpolates = self.relaxed and not isinstance(problem.kernel, Tape)
        self.engine = choose_engine(self.free.size, self.live.size, problem.is_sparse)
        self.has_sparse_solver = self.engine in SPARSE_ENGINES
        self.last_jacobian: Any = None
        self.iterations = 0
        self.best = Found((math.inf, math.inf), start)
        self.best_values: Vector | None = None

    def evaluate(self, x: Vector) -> None:
        self.x, self.has_jacobian = x, False
        self.probed = self.problem.snap(x) if self.interpolates else x
        self.values = self.probed_values = self.run.probe(self.probed)
        if self.interpolates and self.last_jacobian is not None:
            self.values = self.values + self.free_columns() @ (x - self.probed)[self.free]
        self.consider(self.run.rank(self.values))

    def consider(self, rank: Rank) -> None:
        if rank < self.best.rank:
            self.best, self.best_values = Found(rank, self.x), self.values

    def move(self, free_values: Vector) -> None:
        x = self.x.copy()
        x[self.free] = np.fmin(np.fmax(free_values, self.reachable[0]), self.reachable[1])
        self.evaluate(x)

    def jacobian(self) -> Any:
        """At the point: a sparse matrix, or for a dense solver an array of the free columns."""
        if not self.has_jacobian:
            take = self.slopes.matrix if self.has_sparse_solver else self.slopes.columns
            self.last_jacobian = take(self.probed, self.probed_values, self.free)
            self.has_jacobian = True
            self.iterations += 1
        return self.last_jacobian

    def free_columns(self) -> Any:
        """Of the last Jacobian."""
        return self.last_jacobian[:, self.free] if self.has_sparse_solver else self.last_jacobian
