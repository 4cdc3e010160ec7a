"""Chooses the integers of a mixed problem by HiGHS, on a linear model of it.

A function that has looked convex at every point so far keeps all its tangents, as in outer
approximation (Duran and Grossmann). Any other is linearised at the centre alone. It may then be
violated at a price, or else enough variables are fixed to make its products exact, as in Undercover
(Berthold and Gleixner).
"""

import math
from collections import deque
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from dlmsat.common.arrays import Indices, Mask, Vector
from dlmsat.common.highs import Program
from dlmsat.optimize.auto.linear_rows import LinearRows
from dlmsat.optimize.common.multipliers import estimate_multipliers
from dlmsat.optimize.common.slopes import Slopes
from dlmsat.optimize.domain import Box

MOST_TANGENTS = 40
MOST_TANGENT_ENTRIES = 30_000
MOST_EXCLUDED = 30
CURVED = 1e-7  # a gap to a tangent, as a share of the terms, that is more than rounding
VIOLATION_PRICE = 1e3  # as a multiple of the objective's steepest slope


class Tangents(NamedTuple):
    """The objective and the nonlinear constraints, with their slopes, at one point."""

    x: Vector
    values: Vector
    slopes: sparse.csr_array

    def at(self, x: Vector) -> Vector:
        estimates: Vector = self.values + self.slopes @ (x - self.x)
        return estimates


class LinearModel:
    """Gathers tangents. Its rows are the problem's values that ``rows`` lists."""

    def __init__(self, linear: LinearRows, equalities: int) -> None:
        self.linear = linear
        self.rows = np.flatnonzero(~linear.marks)
        self.equal = (self.rows > 0) & (self.rows <= equalities)
        self.convex, self.concave = np.ones((2, self.rows.size), bool)
        self.pushes = np.zeros(self.rows.size)  # the signs of the equalities' multipliers
        self.tangents: deque[Tangents] = deque(maxlen=MOST_TANGENTS)
        self.excluded: deque[Vector] = deque(maxlen=MOST_EXCLUDED)

    def learn(self, slopes: Slopes, x: Vector) -> Tangents | None:
        """Linearise at ``x``, and test each function's curvature against the earlier points."""
        values = slopes.run.probe(x)
        if values[0] == math.inf:
            return None
        new = Tangents(x, values[self.rows], slopes.matrix(x, values)[self.rows])
        for old in list(self.tangents)[-8:]:
            for tangents, point in ((old, new), (new, old)):
                gaps = point.values - tangents.at(point.x)
                noise = CURVED * (np.abs(point.values) + np.abs(tangents.values) + 1)
                self.convex &= gaps >= -noise
                self.concave &= gaps <= noise
        if not any(x is old.x for old in self.tangents):
            self.tangents.append(new)
        return new

    @property
    def is_relaxed(self) -> Mask:
        """The equalities that the objective presses on from their convex side alone."""
        relaxed: Mask = np.where(self.pushes > 0, self.convex, self.concave) & (self.pushes != 0)
        relaxed &= self.convex != self.concave
        return relaxed

    @property
    def signs(self) -> Vector:
        return np.where(self.is_relaxed, self.pushes, 1)

    @property
    def inexact(self) -> Mask:
        """The rows whose tangents may cut off points that matter."""
        bent: Mask = ~self.convex | (self.equal & ~self.concave)
        return bent & ~self.is_relaxed

    def learn_pushes(self, slopes: Slopes, x: Vector, free: Indices) -> None:
        """``x`` is a local minimum in the ``free`` variables."""
        if (self.equal & (self.convex != self.concave)).any():
            values = slopes.run.probe(x)
            jacobian = slopes.matrix(x, values, free)[:, free]
            if (found := estimate_multipliers(slopes.run, x, values, free, jacobian)) is not None:
                self.pushes = np.sign(found[self.rows - 1]) * self.equal

    def products(self, slopes: Slopes, x: Vector, random: np.random.Generator) -> Any:
        """The graph that joins the variables which the inexact rows multiply, if there are any."""
        if slopes.hessian_pattern is None:
            return None
        weights = np.zeros(self.linear.marks.size)
        weights[self.rows] = self.inexact * random.uniform(1, 2, self.rows.size)
        rows, columns, _ = slopes.hessian_pattern
        joined = (slopes.hessian(x, weights) != 0) & (rows != columns)
        if not joined.any():
            return None
        half = sparse.csr_array((joined[joined], (rows[joined], columns[joined])), (x.size, x.size))
        return half + half.T

    def cuts(self, centre: Tangents) -> tuple[Any, Vector, Any]:
        """The rows ``matrix @ x <= limits``, and the function that each comes from."""
        sides = [(centre, np.ones_like(self.equal), self.signs)]
        sides.append((centre, self.equal & ~self.is_relaxed, -self.signs))
        curved = (self.convex != self.concave) & ~self.inexact
        count = MOST_TANGENT_ENTRIES // (1 + centre.slopes.nnz)
        for tangents in list(self.tangents)[-1 - count :]:
            if tangents.x is not centre.x:
                sides.append((tangents, curved, self.signs))
        matrices, limits, sources = [], [], []
        for tangents, marks, signs in sides:
            chosen = np.flatnonzero(marks)
            matrices.append(tangents.slopes[chosen].multiply(signs[chosen, None]))
            limits.append((signs * (tangents.slopes @ tangents.x - tangents.values))[chosen])
            sources.append(chosen)
        return sparse.vstack(matrices), np.concatenate(limits), np.concatenate(sources)

    def exclusions(self, binary: Mask) -> tuple[Any, Vector]:
        """Rows that each ask for a change in the variables of 0 or 1 from an earlier choice."""
        is_set = np.array([binary & (x > 0) for x in self.excluded], bool).reshape(-1, binary.size)
        return sparse.csr_array(2.0 * is_set - binary), is_set.sum(axis=1) - 1.0

    def program(
        self,
        centre: Tangents,
        box: Box,
        whole: Mask,
        *,
        elastic: Mask,
        cutoff: float,
        excludes: Mask | None,
    ) -> Program:
        """Minimise the model in ``box``. The ``elastic`` rows may be violated at a price, and the
        objective must be below ``cutoff``. ``excludes`` marks binary variables that must not repeat
        one of the ``excluded`` choices.

        The columns are the variables, the objective's change, and a slack for each elastic row.
        """
        linear, n = self.linear, centre.x.size
        cuts, limits, sources = self.cuts(centre)
        steepest = abs(centre.slopes).max(axis=1).toarray().ravel()
        steepest[steepest == 0] = 1
        limits[sources == 0] += centre.values[0]
        eased = np.concatenate([[0], 1 + np.flatnonzero(elastic[1:])])
        slacks = sparse.csr_array(
            (-steepest[sources], (np.arange(sources.size), sources)), (sources.size, steepest.size)
        )[:, eased]
        blocks = [[cuts, slacks], [linear.matrix, None]]
        lowest = [np.full(limits.size, -np.inf), np.where(linear.equal, -linear.offsets, -np.inf)]
        highest = [limits, -linear.offsets]
        if excludes is not None:
            matrix, limits = self.exclusions(excludes)
            blocks.append([matrix, None])
            lowest.append(np.full(limits.size, -np.inf))
            highest.append(limits)
        none = np.zeros(eased.size - 1)
        ceiling = (cutoff - centre.values[0]) / steepest[0]
        return Program(
            costs=np.concatenate([np.zeros(n), [1], none + VIOLATION_PRICE]),
            bounds=(
                np.concatenate([box[0], [-np.inf], none]),
                np.concatenate([box[1], [ceiling], none + np.inf]),
            ),
            whole=np.concatenate([whole, np.zeros(eased.size, bool)]),
            matrix=sparse.csr_array(sparse.bmat(blocks)),
            limits=(np.concatenate(lowest), np.concatenate(highest)),
        )


def cover(graph: Any, order: Any) -> Mask:
    """Variables that hold an end of every edge. Those early in ``order`` stay out if they can."""
    covered = np.zeros(order.size, bool)
    for i in order[np.diff(graph.indptr)[order] > 0].tolist():
        if not covered[i]:
            covered[graph.indices[graph.indptr[i] : graph.indptr[i + 1]]] = True
    return covered
