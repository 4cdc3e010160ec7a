"""The matrix view of a lowered formula, in floating point. Columns keep their kinds and bounds."""

from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from dlmsat._core import (
    Formula,
    Lines,
    Propagator,
    coordinates,
    costs_of,
    has_columns,
    is_plain,
    whole_weights,
)
from dlmsat.common._base import Budget
from dlmsat.common.arrays import Mask, Vector
from dlmsat.common.highs import Program, Range

TOLERANCE = 1e-6  # of a row that is not exact
GUESSED_REACH = 1e4  # times the largest number in the program, for a sum that has no bound
LARGEST_UNSCALED = 2**24  # an exact row is whole, and may be far larger than it was written
WORK_TO_PROPAGATE = 200  # for each entry
BIG_M = 1e3, 1e12  # between these, a coefficient is worth cutting, and can be cut without rounding


class Matrix:
    """Column ``v - 1`` is variable v.

    Further columns follow: one for each sum that must differ from a value, and one to excuse each
    soft clause of several literals. The objective is the cost as the formula's incumbent counts it.

    Attributes:
        program: With each conditional row as if its conditions were true.
        conditions: For each row, 1 or -1 in the columns that must be true or false for it to apply.
        deciding: How many columns there are before the excuses.
        is_exact, scales: For each row. The second is the power of two that it was multiplied by.
        is_switch: For each column, whether it is 0 or 1.
        is_row: For each of the formula's constraints, whether it is a row and not a mere cost.
    """

    def __init__(self, formula: Formula) -> None:
        limits, terms, conditions, columns = (
            np.frombuffer(table).reshape(-1, 3).T for table in coordinates(formula)
        )
        self.variables, self._is_typed = formula.variables, has_columns(formula)
        places, literals = terms[:2].astype(np.int64)
        weights = whole_weights(formula) if is_plain(formula) else formula.weights()
        is_soft = np.zeros(limits.shape[1], bool)
        is_soft[: len(weights)] = [weight is not None for weight in weights]
        is_unit = is_soft & (np.bincount(places, minlength=len(is_soft)) <= 1)
        excused = np.flatnonzero(is_soft & ~is_unit)
        columns = np.c_[columns, np.tile([[0], [1], [1]], len(excused))]
        shape = len(is_soft), columns.shape[1]
        self.deciding = shape[1] - len(excused)
        excuses = np.arange(shape[1] - len(excused), shape[1])

        # A negative literal is 1 minus its variable.
        entries = np.r_[np.sign(literals) * terms[2], np.ones(len(excused))]
        matrix = csr_array(
            (entries, (np.r_[places, excused], np.r_[abs(literals) - 1, excuses])), shape
        )
        matrix.eliminate_zeros()
        shifts = np.bincount(places, terms[2] * (literals < 0), shape[0])
        at = conditions[0].astype(np.int64), abs(conditions[1]).astype(np.int64) - 1
        self.is_row = ~is_unit
        self.is_exact = limits[2, self.is_row] > 0
        self.conditions = csr_array((np.sign(conditions[1]), at), shape)[self.is_row]

        # Opposite units may nearly cancel, so they are added up exactly.
        costs: Any = np.zeros(shape[1], object)
        exact, taken = np.array([weight or 0 for weight in weights], object), is_unit[places]
        np.add.at(costs, abs(literals[taken]) - 1, -np.sign(literals[taken]) * exact[places[taken]])
        costs[excuses] = exact[excused]
        for variable, cost in costs_of(formula).items():
            costs[variable - 1] = cost
        is_paid = is_unit & (shifts == 0)  # where every variable is 0
        constant = sum(
            exact[is_paid[: len(exact)]], 0 if is_plain(formula) else formula.offset or 0
        )
        sizes = np.zeros(shape[0])
        np.maximum.at(sizes, places, abs(terms[2]) * limits[2, places])
        is_merged = np.diff(matrix.indptr) < np.bincount(places, minlength=shape[0])
        limits = np.where(is_merged & (sizes >= 2**53), [[-inf], [inf]], limits[:2])  # may cancel
        scales = self.scales = 0.5 ** np.floor(np.log2(1 + sizes[self.is_row] / LARGEST_UNSCALED))
        matrix = csr_array(diags_array(scales) @ matrix[self.is_row])
        least, most = (scales * (limit - shifts)[self.is_row] for limit in limits)
        bounds, whole = (columns[0], columns[1]), columns[2] > 0
        # Whole values meet a rounded limit only nearly, and HiGHS's presolve may rule them out.
        room = TOLERANCE / 2 * (~self.is_exact & (abs(matrix) @ ~whole == 0))
        self.is_switch = whole & (columns[0] == 0) & (columns[1] == 1)
        self.program = Program(
            costs.astype(float), bounds, whole, matrix, (least - room, most + room), float(constant)
        )

    @cached_property
    def lines(self) -> Lines:
        return lines_of(self.program, self.conditions)

    def propagator(self, bounds: Range | None = None) -> Propagator:
        program = self.program
        return Propagator(self.lines, bounds or program.bounds, self.widened(program.limits))

    def implied_bounds(self, assumptions: Sequence[int] = (), cutoff: float = inf) -> Range | None:
        """Those of the solutions that cost at most ``cutoff``, or None if there are none."""
        program, propagator = self.program, self.propagator(self._bounds_under(assumptions))
        room = cutoff - program.constant + TOLERANCE * (abs(cutoff) + abs(program.constant))
        work = WORK_TO_PROPAGATE * (sum(program.matrix.shape) + program.matrix.nnz + 1)
        is_open = propagator.dive(np.zeros(0), program.costs, Budget(), work, cutoff=room)
        return None if is_open is False else propagator.bounds

    def widened(self, limits: Range) -> Range:
        """The limits of the rows, with their tolerance."""
        return limits[0] - TOLERANCE * ~self.is_exact, limits[1] + TOLERANCE * ~self.is_exact

    def unconditional(
        self, assumptions: Sequence[int] = (), cutoff: float = inf, guesses: bool = False
    ) -> tuple[Program, list[int]]:
        """A program for the solutions that cost at most ``cutoff``, and its loose variables.

        A false condition adds to its row as much as that can be missed by. If no bounds limit that,
        the row is left out, or with ``guesses`` some large amount is taken. Either way its
        conditions are loose, and the program is not the formula's until they have been decided.
        """
        program = self.program._replace(bounds=self._bounds_under(assumptions))
        is_big = abs(program.matrix.data) > BIG_M[0]
        has_big_m = (is_big & self.is_switch[program.matrix.indices]).any()
        if has_big_m or self.conditions.nnz:
            zeros = np.zeros(len(program.costs))  # without such solutions, any bounds will do
            bounds = self.implied_bounds(assumptions, cutoff) or (zeros, zeros)
            program = self._with_least_m(program, bounds)
        matrix, (least, most), loose = program.matrix, program.limits, []
        if self.conditions.nnz:
            low, high = program.extremes(bounds)
            is_lower, open_count = np.isfinite(least), self.open_conditions(program.bounds)
            with np.errstate(invalid="ignore"):
                misses = np.ceil(np.where(is_lower, least - low, high - most)).clip(min=0)
            misses[open_count == 0] = 0
            is_loose = ~np.isfinite(misses) & np.isfinite(open_count)
            is_dropped = np.isinf(open_count) | (is_loose & (not guesses))
            misses[~np.isfinite(misses)] = GUESSED_REACH * largest_in(
                *program.limits, *program.bounds
            )
            steps = np.where(is_dropped, 0, np.where(is_lower, misses, -misses))
            matrix = matrix - diags_array(steps) @ self.conditions
            shifts = steps * (self.conditions > 0).sum(axis=1)
            least = np.where(is_dropped, -inf, least - shifts)
            most = np.where(is_dropped, inf, most - shifts)
            columns = np.unique(self.conditions[is_loose].indices)
            loose = (1 + columns[program.bounds[0][columns] < program.bounds[1][columns]]).tolist()
        matrix = csr_array(matrix)
        matrix.eliminate_zeros()
        return program._replace(matrix=matrix, limits=(least, most)), loose

    def _with_least_m(self, program: Program, bounds: Range) -> Program:
        """No switch need add more to a row than that can be missed by within these bounds."""
        (least, most), matrix = program.limits, program.matrix.tocoo(copy=True)
        lower, upper = (np.where(self.is_switch, end, bounds[end]) for end in (0, 1))
        low, high = program.extremes((lower, upper))
        with np.errstate(invalid="ignore"):
            misses = np.where(least == -inf, high - most, np.where(most == inf, least - low, inf))
        enough, sizes = np.floor(misses.clip(min=0))[matrix.row] + 2, abs(matrix.data)
        is_cut = self.is_switch[matrix.col] & (sizes > enough.clip(BIG_M[0])) & (sizes <= BIG_M[1])
        cuts = np.where(is_cut, np.sign(matrix.data) * (sizes - enough), 0)
        shifts = np.bincount(
            matrix.row, cuts * ((cuts > 0) == (least == -inf)[matrix.row]), len(least)
        )
        matrix.data -= cuts
        return program._replace(matrix=matrix.tocsr(), limits=(least - shifts, most - shifts))

    def to_decide(self, loose: list[int], point: Vector | None) -> int:
        """The loose variable in most rows that the point breaks, or the switch that leaks most.

        A switch leaks if it is a hair off 0 or 1, which a big M multiplies. Gives 0 if none does.
        """
        if point is None:
            return loose[0] if loose else 0
        if loose:
            counts = abs(self.conditions).T @ self.broken_rows(point)
            return max(loose, key=lambda variable: counts[variable - 1])
        leaks = self.is_switch * abs(point - np.rint(point))
        return int(leaks.argmax() + 1) if leaks.any() else 0

    def point_of(self, values: bytes) -> Vector:
        """A solution, with each further column 1 if a row needs that."""
        program, point = self.program, np.zeros(len(self.program.costs))
        own = np.frombuffer(values, np.int64 if self._is_typed else np.uint8)[1:]
        point[: self.variables] = (
            np.where(program.whole[: len(own)], own, own.view(float)) if self._is_typed else own
        )
        if len(point) > self.variables:
            is_broken = self.broken_rows(point)
            uses = (abs(program.matrix) + abs(self.conditions))[:, self.variables :]
            point[self.variables :] = uses.T @ is_broken > 0
        return point

    def advice_from(self, program: Program, point: Vector, prices: Vector) -> tuple[bytes, bytes]:
        """A relaxation's value and reduced cost for each variable, as float32."""
        arrays = point, program.costs - program.matrix.T @ prices
        values, reduced = (each[: self.variables].clip(-1e30, 1e30).astype("f4") for each in arrays)
        return values.tobytes(), reduced.tobytes()

    def padded(self, numbers: bytes) -> Vector:
        """A float32 for each variable, with 0 for each further column."""
        point = np.zeros(len(self.program.costs))
        point[: self.variables] = np.frombuffer(numbers, np.float32)
        return point

    def rounded(self, numbers: bytes) -> Vector:
        point = self.padded(numbers)
        return np.where(self.program.whole, np.rint(point), point)

    def broken_rows(self, point: Vector) -> Mask:
        sums, (least, most) = self.program.matrix @ point, self.widened(self.program.limits)
        applies: Mask = self.open_conditions((point, point)) == 0
        is_broken: Mask = (sums < least) | (sums > most)
        return is_broken & applies

    def values_in(self, point: Vector) -> bytes:
        """The nearest values that the variables can have."""
        if not self._is_typed:
            return b"\0" + (point[: self.variables] > 0.5).tobytes()
        own = np.r_[0, point.clip(*self.program.bounds)[: self.variables]] + 0.0  # which is not -0
        whole = np.rint(own.clip(-(2.0**62), 2.0**62)).astype(np.int64)
        is_whole = np.r_[True, self.program.whole[: self.variables]]
        return bytes(np.where(is_whole, whole, own.view(np.int64)).tobytes())

    def _bounds_under(self, assumptions: Sequence[int]) -> Range:
        lower, upper = (bound.copy() for bound in self.program.bounds)
        lower[[literal - 1 for literal in assumptions if literal > 0]] = 1
        upper[[-literal - 1 for literal in assumptions if literal < 0]] = 0
        return lower, upper

    def open_conditions(self, bounds: Range) -> Vector:
        """For each row, how many of its conditions are undecided, or infinity if one is false."""
        true, false = self.conditions > 0, self.conditions < 0
        is_true, is_false = 1.0 * (bounds[0] > 0.5), 1.0 * (bounds[1] < 0.5)
        undecided = abs(self.conditions) @ (1 - is_true - is_false).clip(min=0)
        return np.where(true @ is_false + false @ is_true > 0, inf, undecided)


def lines_of(program: Program, conditions: Any = None) -> Lines:
    costs = csr_array(program.costs[None])
    conditions = csr_array(program.matrix.shape) if conditions is None else conditions
    rows = vstack([program.matrix, costs])
    return Lines(rows, vstack([conditions, csr_array(costs.shape)]), program.whole)


def largest_in(*vectors: Vector) -> float:
    numbers = abs(np.concatenate(vectors))
    return float(numbers[np.isfinite(numbers)].max(initial=1))
