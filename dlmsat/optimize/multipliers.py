"""Estimates the Karush-Kuhn-Tucker multipliers of a point that some search has reached."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog, nnls

from dlmsat.optimize._core import Run
from dlmsat.optimize.domain import Vector
from dlmsat.optimize.slopes import Indices

MOST_DENSE_ENTRIES = 50_000
NEAR = 1e-6


def least_weights(normals: Any, gradient: Vector) -> Vector | None:
    """Weights of 0 or more, with which the rows of ``normals`` best cancel ``gradient``."""
    count, size = normals.shape
    if count * size <= MOST_DENSE_ENTRIES:
        try:
            weights: Vector = nnls(normals.toarray().T, -gradient)[0]
        except RuntimeError:  # its iterations ran out
            return None
        return weights
    residuals = sparse.identity(size)
    result = linprog(
        np.repeat([0, 1], [count, 2 * size]),
        A_eq=sparse.hstack([normals.T, residuals, -residuals]),
        b_eq=-gradient,
        method="highs-ipm",
        options={"maxiter": 200},
    )
    return None if result.x is None else result.x[:count]


def estimate_multipliers(
    run: Run, x: Vector, values: Vector, free: Indices, jacobian: Any
) -> Vector | None:
    """Those that come nearest to making the Lagrangian stationary in the ``free`` variables,
    which are the columns of ``jacobian``."""
    problem, x, near = run.problem, x[free], NEAR * (1 + np.abs(x[free]))
    multipliers = np.zeros(problem.constraints)
    active = np.flatnonzero(values[1:] >= -(abs(jacobian) @ near)[1:] - run.tolerance)
    if not active.size or not free.size:
        return multipliers
    jacobian, axes = sparse.csr_array(jacobian), sparse.csr_array(sparse.identity(x.size))
    equal = active[active < problem.equalities]
    normals = [
        jacobian[1 + active],
        -jacobian[1 + equal],
        -axes[np.flatnonzero(x <= problem.domain.lower[free] + near)],
        axes[np.flatnonzero(x >= problem.domain.upper[free] - near)],
    ]
    weights = least_weights(sparse.vstack(normals), jacobian[[0]].toarray()[0])
    if weights is None:
        return None
    multipliers[active] = weights[: active.size]
    multipliers[equal] -= weights[active.size :][: equal.size]
    return multipliers
