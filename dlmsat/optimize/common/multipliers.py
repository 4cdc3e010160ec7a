"""Estimates the Karush-Kuhn-Tucker multipliers of a point that some search has reached."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import nnls
from scipy.sparse.linalg import splu

from dlmsat.common._base import Budget, Stopped
from dlmsat.common.arrays import Indices, Vector
from dlmsat.common.workers.calls import call
from dlmsat.common.workers.worker import WorkerError
from dlmsat.optimize._core import Run
from dlmsat.optimize.common.factorising import is_quick_to_factorise

MOST_DENSE_ENTRIES = 50_000
LARGEST_IN_PROCESS = 3500  # with one dense row, SuperLU's time grows as the square of this
NEAR = 1e-6
MOST_FITS = 6
DAMPING = 1e-13  # lets the normals depend on each other


def least_weights(normals: Any, gradient: Vector, budget: Budget) -> Vector | None:
    """Weights of 0 or more, with which the rows of ``normals`` best cancel ``gradient``."""
    count, size = normals.shape
    if count * size <= MOST_DENSE_ENTRIES:
        try:
            weights: Vector = nnls(normals.toarray().T, -gradient)[0]
        except RuntimeError:  # its iterations ran out
            return None
        return weights
    rows, columns = normals.nonzero()
    order = size + count
    if order <= LARGEST_IN_PROCESS and is_quick_to_factorise(order, size + rows, columns):
        return fitted_weights(normals, gradient)
    with suppress(Stopped, WorkerError):
        fitted: Vector | None = call(budget, fitted_weights, normals, gradient)
        return fitted
    return None


def fitted_weights(normals: Any, gradient: Vector) -> Vector | None:
    """Fit by least squares, drop the rows that weigh less than 0, and refit."""
    count, size = normals.shape
    normals, weights = sparse.csr_array(normals), np.zeros(count)
    lengths = np.sqrt(normals.multiply(normals).sum(axis=1))
    kept = np.flatnonzero(lengths)
    for _ in range(MOST_FITS):
        rows = normals[kept].multiply(1 / lengths[kept, None])
        system = [[sparse.identity(size), rows.T], [rows, -DAMPING * sparse.identity(kept.size)]]
        try:
            factors = splu(sparse.csc_array(sparse.bmat(system)))
        except RuntimeError:  # singular
            return None
        fitted = factors.solve(np.concatenate([-gradient, np.zeros(kept.size)]))[size:]
        weights[kept] = np.maximum(fitted, 0) / lengths[kept]
        if not (fitted < -NEAR * np.abs(fitted).max(initial=0)).any():
            break
        kept = kept[fitted > 0]
    return weights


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
    weights = least_weights(sparse.vstack(normals), jacobian[[0]].toarray()[0], run.budget)
    if weights is None:
        return None
    multipliers[active] = weights[: active.size]
    multipliers[equal] -= weights[active.size :][: equal.size]
    return multipliers
