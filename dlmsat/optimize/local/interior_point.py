"""A large constrained problem in the form that an interior-point solver takes."""

from typing import Any

import numpy as np

from dlmsat.common.arrays import Indices, Vector
from dlmsat.optimize.local.iterate import Iterate

# Variables between these sizes are passed on unscaled.
SMALLEST_PLAIN, LARGEST_PLAIN = 1e-3, 1e7


class InteriorProblem:
    """The free variables and the ``live`` constraints, with sparse derivatives."""

    def __init__(self, search: Iterate, live: Indices) -> None:
        self.search, self.origin = search, search.x
        problem, free = search.problem, search.free
        sizes = np.minimum(problem.upper - problem.lower, np.maximum(1, np.abs(self.origin)))[free]
        is_extreme = (sizes < SMALLEST_PLAIN) | (sizes > LARGEST_PLAIN)
        self.units = np.where(is_extreme & (sizes > 0), sizes, 1)
        self.rows = np.concatenate([[0], live])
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

    def second_slopes(
        self, position: Vector, objective_weight: float, multipliers: Vector
    ) -> Vector:
        """The Lagrangian's Hessian in all the problem's variables, in the order of its pattern."""
        self.visit(position)
        search = self.search
        weights = np.zeros(len(search.values))
        weights[self.rows] = self.factors * np.concatenate([[objective_weight], multipliers])
        return search.slopes.hessian(search.x, weights)
