"""A local search, by whichever library's solver suits the size of the problem."""

import math
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsmr

from dlmsat.common._base import Stopped
from dlmsat.common.arrays import Vector
from dlmsat.optimize._core import Run
from dlmsat.optimize.common.multipliers import estimate_multipliers
from dlmsat.optimize.common.ranking import improves
from dlmsat.optimize.local.iterate import Found, Iterate
from dlmsat.optimize.local.quasi_newton import ScaledProblem
from dlmsat.optimize.local.trust_constr import TrustRegionProblem
from dlmsat.optimize.local.uno import UnoProblem

MOST_RESCALINGS = 6
LATER_STRIDE = 0.1

MOST_NEWTON_STEPS = 3
NEARLY_MET = 1e-6  # a violation, as a share of the size of its constraint's terms
ROUNDING = 8 * np.finfo(float).eps
NEGLIGIBLE = 1e-4  # of the tolerance


def violations(run: Run, values: Vector) -> Vector:
    """One for each value; that of the objective is 0."""
    amounts = np.maximum(values, 0)
    amounts[: 1 + run.problem.equalities] = np.abs(values[: 1 + run.problem.equalities])
    amounts[0] = 0
    return amounts


def term_sizes(values: Vector, jacobian: Any, x: Vector) -> Vector:
    """How large the terms are that each value sums, to judge from its linearisation."""
    sizes: Vector = abs(jacobian) @ np.abs(x) + np.abs(values - jacobian @ x)
    return sizes


class LocalSearch(Iterate):
    """One descent."""

    def descend(self, stride: float | None, most_iterations: int) -> Found:
        """SciPy's first step covers about ``stride`` of the range; None keeps the given units."""
        self.evaluate(self.best.x)
        if not self.free.size or self.best_values is None:
            return self.best
        try:
            if self.has_sparse_solver:
                self.descend_sparse(most_iterations)
                self.restore()
            else:
                self.descend_scaled(stride, most_iterations)
        except Stopped:  # but Ctrl-C is not to wait for them
            self.leave_multipliers()
            raise
        self.leave_multipliers()
        return self.best

    def descend_sparse(self, most_iterations: int) -> None:
        if self.engine == "uno":
            UnoProblem(self, self.live).solve(most_iterations)
        else:
            TrustRegionProblem(self).solve(most_iterations)

    def descend_scaled(self, stride: float | None, most_iterations: int) -> None:
        """The scales suit the start only, so the descent is repeated while it gains much."""
        for _ in range(MOST_RESCALINGS):
            before, scaled = self.best.rank, ScaledProblem(self, stride)
            converged = scaled.solve(most_iterations - self.iterations)
            self.restore()
            if self.iterations >= most_iterations or (converged and scaled.still_fits()):
                break
            if not improves(self.best.rank, before):
                break
            if self.x is not self.best.x:
                self.evaluate(self.best.x)
            stride = min(stride or LATER_STRIDE, LATER_STRIDE)

    def restore(self) -> None:
        """A solver's precision is relative, and leaves a constraint with large terms violated.
        Newton steps take that down to the error of rounding, which is then excused."""
        run = self.run
        if self.relaxed or self.problem.violation(self.values) <= NEGLIGIBLE * run.tolerance:
            return
        columns = self.free_columns()
        sizes = term_sizes(self.values, columns, self.x[self.free])
        for steps_left in range(MOST_NEWTON_STEPS, -1, -1):
            amounts = violations(run, self.values)
            if self.values[0] == math.inf or (amounts > NEARLY_MET * sizes + run.tolerance).any():
                return
            unexcused = np.where(amounts > ROUNDING * sizes, amounts, 0).max()
            self.consider(run.offer(self.x, self.values, unexcused))
            if not steps_left or unexcused <= NEGLIGIBLE * run.tolerance:
                return
            self.newton_step(columns, sizes)

    def newton_step(self, columns: Any, sizes: Vector) -> None:
        """The least relative change that mends the violated constraints and keeps the tight."""
        x, amounts = self.x[self.free], violations(self.run, self.values)
        tight = self.live[(self.values > -NEARLY_MET * sizes)[self.live] & (sizes[self.live] > 0)]
        room = np.minimum(np.abs(x), np.minimum(x - self.lower, self.upper - x))
        matrix = sparse.csr_array(columns)[tight].multiply(room).multiply(1 / sizes[tight, None])
        gaps = np.copysign(amounts, self.values)[tight] / sizes[tight]
        self.move(x - room * lsmr(matrix, gaps, maxiter=100)[0] if tight.size else x)

    def leave_multipliers(self) -> None:
        """Slopes of the caller's functions cost evaluations, so those at hand are put to use."""
        run = self.run
        is_best = run.feasible and not improves(run.standing, self.best.rank)
        if is_best and self.iterations and not self.relaxed and not self.problem.is_sparse:
            assert self.best_values is not None
            found = estimate_multipliers(
                run, self.best.x, self.best_values, self.free, self.free_columns()
            )
            run.multipliers = run.multipliers if found is None else found
