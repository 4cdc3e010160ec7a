"""Jacobians of a run's values, kept sparse where the problem's functions allow it."""

from functools import cached_property

import numpy as np
from scipy import sparse

from dlmsat.common.arrays import Indices, Mask, Vector
from dlmsat.optimize._core import Derivatives, Functions, Run

MOST_DENSE_ENTRIES = 2000  # below this, sparsity saves less than its bookkeeping costs
MOST_HESSIAN_TERMS = 5_000_000


class Slopes:
    """Each method takes the point that was probed last, and the values that it gave."""

    def __init__(self, run: Run) -> None:
        self.run, self.problem = run, run.problem
        self.shape = (1 + self.problem.constraints, self.problem.variables)

    @cached_property
    def derivatives(self) -> Derivatives:
        return Derivatives(self.run)

    @cached_property
    def rows(self) -> Indices:
        """The row of each entry of the derivatives' Jacobian."""
        return np.repeat(np.arange(self.shape[0]), np.diff(self.derivatives.starts))

    @cached_property
    def hessian_pattern(self) -> tuple[Indices, Indices, Indices] | None:
        """The rows and columns of the lower triangle, and the entry that each term adds to."""
        if not self.problem.is_sparse or self.derivatives.most_hessian_terms > MOST_HESSIAN_TERMS:
            return None
        rows, columns = self.derivatives.hessian_pattern()
        places, entries = np.unique(rows * self.shape[1] + columns, return_inverse=True)
        return places // self.shape[1], places % self.shape[1], entries

    def hessian(self, x: Vector, weights: Vector) -> Vector:
        """The entries for ``weights @ values``, in the order of the pattern."""
        assert self.hessian_pattern is not None
        rows, _, entries = self.hessian_pattern
        terms = self.derivatives.hessian_terms(x, weights)
        return np.bincount(entries, terms, len(rows)).astype(float, copy=False)

    def holding(self, variables: Mask) -> Mask:
        """The values that may depend on any of these variables."""
        if not self.problem.is_sparse:
            return np.ones(self.shape[0], bool)
        return np.bincount(self.rows, variables[self.derivatives.columns], self.shape[0]) > 0

    def matrix(self, x: Vector, values: Vector, wanted: Indices | None = None) -> sparse.csr_array:
        """No evaluation is spent on the columns that are not ``wanted``, which may be zero."""
        problem, kernel = self.problem, self.problem.kernel
        if problem.is_sparse:
            known = self.derivatives
            return sparse.csr_array((known.jacobian(x), known.columns, known.starts), self.shape)
        if not isinstance(kernel, Functions) or kernel.gradients is None or values[0] == np.inf:
            return sparse.csr_array(self.run.gradients(x, values, wanted))
        self.run.gradient_count += 1
        parts = [sparse.csr_array(part) for part in kernel.gradients(x.copy())]
        outputs = sparse.csr_array(sparse.vstack(parts))[problem.outputs]
        matrix = sparse.csr_array(outputs.multiply(problem.factors[:, None]))
        matrix.sum_duplicates()
        matrix.data[~np.isfinite(matrix.data)] = 0
        return matrix

    def columns(self, x: Vector, values: Vector, wanted: Indices) -> Vector:
        """The ``wanted`` columns as an array."""
        if not self.problem.is_sparse or self.shape[0] * self.shape[1] <= MOST_DENSE_ENTRIES:
            return self.run.gradients(x, values, wanted).take(wanted, axis=1)
        places = np.full(self.shape[1], wanted.size)  # the others share a spare column
        places[wanted] = np.arange(wanted.size)
        array = np.zeros((self.shape[0], wanted.size + 1))
        array[self.rows, places[self.derivatives.columns]] = self.derivatives.jacobian(x)
        return array[:, :-1]
