"""The constraints that are known to be linear, and the bounds that follow from them."""

import numpy as np
from scipy import sparse

from dlmsat.common._base import Budget
from dlmsat.common.arrays import Mask, Vector
from dlmsat.optimize._core import Derivatives, Functions, Problem, Run
from dlmsat.optimize.domain import Box

MOST_PASSES = 12
WORTHWHILE = 1e-2  # the share of its width by which some range must shrink for another pass
ROUNDING = 1e-13  # of a sum, as a share of its terms' sizes
BLURS = 8


def linear_part(problem: Problem, values: Mask) -> tuple[sparse.csr_array, Vector]:
    """The matrix and the offsets that give these of the problem's values."""
    kernel, chosen = problem.kernel, np.flatnonzero(values)
    if problem.is_sparse:
        derivatives, origin = Derivatives(Run(problem, Budget())), np.zeros(problem.variables)
        matrix = sparse.csr_array(
            (derivatives.jacobian(origin), derivatives.columns, derivatives.starts),
            shape=(len(values), problem.variables),
        )
        return matrix[chosen], derivatives.values(origin)[chosen]
    if not isinstance(kernel, Functions) or not chosen.size:
        return sparse.csr_array((0, problem.variables)), np.zeros(0)
    factors = problem.factors[chosen]
    limits = np.array([problem.sides[k - 1][2] for k in chosen])
    matrix = kernel.matrix[problem.outputs[chosen] - 1].multiply(factors[:, None])
    return sparse.csr_array(matrix), -factors * limits


class LinearRows:
    """The linear constraints as ``matrix @ x + offsets``, which is 0 where ``equal`` is set and at
    most 0 elsewhere. ``marks`` says which of the problem's values they are, and ``bounds`` are the
    problem's as they tighten them."""

    def __init__(self, problem: Problem, tolerance: float) -> None:
        is_known = problem.is_sparse or isinstance(problem.kernel, Functions)
        self.marks: Mask = np.array(problem.kernel.linear)[problem.outputs] & is_known
        self.marks[0] = False
        self.matrix, self.offsets = linear_part(problem, self.marks)
        self.matrix.eliminate_zeros()
        self.equal = np.flatnonzero(self.marks) <= problem.equalities
        self.tolerance = tolerance

        # Propagation sees an equality as two inequalities.
        equalities = np.flatnonzero(self.equal)
        both = sparse.coo_array(sparse.vstack([self.matrix, -self.matrix[equalities]]))
        self.rows, self.columns, self.slopes = both.row, both.col, both.data
        self.constants = np.concatenate([self.offsets, -self.offsets[equalities]])
        steps = problem.domain.steps
        self.whole = (steps == 1) & (np.nan_to_num(problem.domain.lower) % 1 == 0)
        self.whole &= np.nan_to_num(problem.domain.upper) % 1 == 0
        self.adjustable = self.whole | (problem.counts == 0)
        given = problem.domain.lower, problem.domain.upper
        self.bounds = self.tighten(*given) or given

    def admits(self, x: Vector) -> bool:
        values = self.matrix @ x + self.offsets
        return bool((np.where(self.equal, np.abs(values), values) <= self.tolerance).all())

    def row_sums(self, terms: Vector | Mask) -> Vector:
        return np.bincount(self.rows, terms, len(self.constants)).astype(float)

    def implied(self, lower: Vector, upper: Vector) -> Box | None:
        """The bounds that each row leaves a variable when the others give way as far as they can.
        None if some row cannot be met."""
        rising = self.slopes > 0
        terms = self.slopes * np.where(rising, lower[self.columns], upper[self.columns])
        endless = np.isinf(terms)
        terms[endless] = 0
        errors = ROUNDING * (self.row_sums(np.abs(terms)) + np.abs(self.constants))
        least, endless_terms = (
            self.row_sums(terms) + self.constants - errors,
            self.row_sums(endless),
        )
        if ((least > self.tolerance) & (endless_terms == 0)).any():
            return None
        slack = self.tolerance * self.whole[self.columns]
        ends = (terms - least[self.rows] + slack) / self.slopes
        usable = (endless_terms[self.rows] == endless) & self.adjustable[self.columns]
        ends[~usable] = np.where(rising, np.inf, -np.inf)[~usable]
        new_lower, new_upper = lower.copy(), upper.copy()
        np.minimum.at(new_upper, self.columns[rising], ends[rising])
        np.maximum.at(new_lower, self.columns[~rising], ends[~rising])
        binding = usable & ((ends == new_lower[self.columns]) | (ends == new_upper[self.columns]))
        blur = np.zeros(lower.size)
        np.maximum.at(blur, self.columns[binding], np.abs(errors[self.rows] / self.slopes)[binding])
        return self.settled((lower, upper), (new_lower, new_upper), blur)

    def settled(self, old: Box, new: Box, blur: Vector) -> Box:
        """Rounds the ends of integers inwards, and joins ends that have crossed or that only the
        ``blur`` of rounding keeps apart. The next pass tells whether the rows allow that."""
        lower = np.minimum(np.where(self.whole, np.ceil(new[0]) + 0.0, new[0]), old[1])
        upper = np.maximum(np.where(self.whole, np.floor(new[1]), new[1]), old[0])
        closed = upper - lower <= np.where(self.whole, 0, BLURS * blur)
        keeps_lower = self.whole | (lower == old[0])
        value = np.select([keeps_lower, upper == old[1]], [lower, upper], (lower + upper) / 2)
        return np.where(closed, value, lower), np.where(closed, value, upper)

    def tighten(self, lower: Vector, upper: Vector) -> Box | None:
        """Bounds that keep every point which meets the rows; None if there is no such point."""
        with np.errstate(invalid="ignore", over="ignore"):
            for _ in range(MOST_PASSES if self.slopes.size else 0):
                if (box := self.implied(lower, upper)) is None:
                    return None
                shrunk = box[1] - box[0] < (1 - WORTHWHILE) * (upper - lower)
                shrunk |= (np.isinf(lower) != np.isinf(box[0])) | (
                    np.isinf(upper) != np.isinf(box[1])
                )
                lower, upper = box
                if not shrunk.any():
                    break
        return lower, upper

    def redundant(self, lower: Vector, upper: Vector) -> Mask:
        """Which of the problem's values are linear inequalities that hold all over a box."""
        matrix, marks = self.matrix, self.marks.copy()
        terms = matrix.data * np.where(
            matrix.data > 0, upper[matrix.indices], lower[matrix.indices]
        )
        rows = np.repeat(np.arange(len(self.offsets)), np.diff(matrix.indptr))
        marks[self.marks] = ~self.equal & (
            np.bincount(rows, terms, len(self.offsets)) <= -self.offsets
        )
        return marks
