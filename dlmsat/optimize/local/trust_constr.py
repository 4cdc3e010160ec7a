"""A descent of a large constrained problem by SciPy's ``trust-constr``, where Uno is missing."""

import warnings
from threading import RLock
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import BFGS, Bounds, NonlinearConstraint, minimize

from dlmsat.common.arrays import Indices, Vector
from dlmsat.optimize.local.interior_point import InteriorProblem
from dlmsat.optimize.local.iterate import Iterate
from dlmsat.optimize.local.quasi_newton import independent_rows

STEEPEST = 100  # a function with a larger slope at the start is scaled down to this one
INSET = 1e-2  # how far inside its bounds a variable starts, as a share of its size or range
REJECTED = 1e20  # the objective of a rejected point; NaN would not shrink the trust region
ITERATIONS_PER_STEP = 5  # SciPy also counts rejected steps, and it needs more steps than Uno
MOST_DENSE_ENTRIES = 4_000_000

# SciPy's own criterion can be met while the barrier still holds the point off its constraints.
# With gtol at 0 it goes on until the barrier and the trust region have both vanished.
OPTIONS = {"gtol": 0, "xtol": 1e-8, "barrier_tol": 1e-9, "sparse_jacobian": True}

# Warning filters are global.
ONE_AT_A_TIME = RLock()


def independent_constraints(search: Iterate) -> Indices:
    """The live constraints, less the equalities that follow from others, on which SciPy stalls.

    Finding those takes a dense factorisation. If that is too large, only the equalities beyond
    the number of variables are left out, since SciPy refuses them.
    """
    is_equality = search.live <= search.problem.equalities
    equalities = search.live[is_equality]
    if 0 < equalities.size * search.free.size <= MOST_DENSE_ENTRIES:
        rows = search.jacobian()[equalities][:, search.free].toarray()
        sizes = np.abs(rows).max(axis=1, keepdims=True)
        equalities = equalities[independent_rows(rows / np.where(sizes > 0, sizes, 1))]
    return np.concatenate([equalities[: search.free.size], search.live[~is_equality]])


class TrustRegionProblem(InteriorProblem):
    """Formulas have exact sparse Hessians. For Python functions, SciPy builds dense BFGS ones."""

    def __init__(self, search: Iterate) -> None:
        super().__init__(search, independent_constraints(search))
        steepest = abs(self.jacobian(self.origin[search.free] / self.units)).max(axis=1)
        self.factors *= STEEPEST / np.maximum(STEEPEST, steepest.toarray().ravel())

    def objective(self, position: Vector) -> float:
        return float(np.fmin(self.values(position)[0], REJECTED))

    def constraints(self, position: Vector) -> Vector:
        return np.nan_to_num(self.values(position)[1:])

    def jacobian(self, position: Vector) -> Any:
        """Of the objective and then the constraints."""
        self.visit(position)
        places, slopes = self.entries()
        rows, columns = np.divmod(places, self.units.size)
        shape = (self.rows.size, self.units.size)
        return sparse.csr_array((slopes * self.factors[rows], (rows, columns)), shape)

    def hessian(self, position: Vector, objective_weight: float, multipliers: Vector) -> Any:
        assert self.search.slopes.hessian_pattern is not None
        rows, columns = (self.places[each] for each in self.search.slopes.hessian_pattern[:2])
        kept = (rows >= 0) & (columns >= 0)
        rows, columns = rows[kept], columns[kept]
        entries = self.second_slopes(position, objective_weight, multipliers)[kept]
        entries *= self.units[rows] * self.units[columns] * np.where(rows == columns, 0.5, 1)
        half = sparse.csr_array((entries, (rows, columns)), (self.units.size, self.units.size))
        return half + half.T

    def solve(self, most_iterations: int) -> None:
        search, zeros = self.search, np.zeros(self.rows.size - 1)
        lower, upper = search.lower / self.units, search.upper / self.units
        start = self.origin[search.free] / self.units
        inset = INSET * np.minimum(np.maximum(1, np.abs(start)), upper - lower)
        is_exact = search.slopes.hessian_pattern is not None
        constraint = NonlinearConstraint(
            self.constraints,
            np.where(self.rows[1:] <= search.problem.equalities, 0, -np.inf),
            zeros,
            jac=lambda at: self.jacobian(at)[1:],
            hess=(lambda at, weights: self.hessian(at, 0, weights)) if is_exact else BFGS(),
        )
        with ONE_AT_A_TIME, warnings.catch_warnings():
            # SciPy warns of linear functions and of dependent constraints, and copes with both.
            warnings.filterwarnings("ignore", module=r"scipy\.")
            minimize(
                self.objective,
                np.clip(start, lower + inset, upper - inset),
                method="trust-constr",
                jac=lambda at: self.jacobian(at)[[0]].toarray()[0],
                hess=(lambda at: self.hessian(at, 1, zeros)) if is_exact else BFGS(),
                bounds=Bounds(lower, upper, keep_feasible=True),
                constraints=[constraint] if zeros.size else [],
                options=OPTIONS | {"maxiter": ITERATIONS_PER_STEP * most_iterations},
            )
