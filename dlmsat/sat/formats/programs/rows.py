"""A program's constraints as clauses and rows over the digits of its variables.

All rows are worked on at once, in 64-bit integers if nothing can overflow, and else in Python's.
"""

from itertools import pairwise
from math import lcm
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from dlmsat.errors import UnsupportedInput
from dlmsat.sat._core import Formula
from dlmsat.sat.formats.matrices import LIMIT, Integers
from dlmsat.sat.formats.programs.program import Program
from dlmsat.sat.modelling.sums import Exact

Numbers = NDArray[Any]
Mask = NDArray[np.bool_]


class Digits(NamedTuple):
    """Variable j is ``constants[j]`` plus some of ``steps[starts[j]:starts[j + 1]]``.

    The step at index i counts if the formula's variable i + 1 is true.
    """

    constants: list[Exact]
    starts: list[int]
    steps: list[int]


class Terms(NamedTuple):
    """The entries of a matrix with ``height`` rows, in the order of the rows."""

    height: int
    rows: Integers
    columns: Integers
    coefficients: Numbers

    def by_row(self, operation: np.ufunc, numbers: Numbers) -> Numbers:
        """Combine one number for each entry into one for each row, which is 0 for an empty row."""
        result = np.zeros(self.height, numbers.dtype)
        starts = np.flatnonzero(np.diff(self.rows, prepend=-1))
        result[self.rows[starts]] = operation.reduceat(numbers, starts)
        return result

    def only(self, chosen: Mask) -> "Terms":
        kept = chosen[self.rows]
        rows = (np.cumsum(chosen) - 1)[self.rows[kept]]
        return Terms(int(chosen.sum()), rows, self.columns[kept], self.coefficients[kept])


def whole_terms(program: Program, digits: Digits) -> tuple[Terms, int]:
    """The matrix times a scale that makes it whole, and that scale."""
    entries = program.matrix.tocsr().tocoo()
    entries.eliminate_zeros()
    distinct, which = np.unique(entries.data, return_inverse=True)
    numbers = [program.meaning(number) for number in distinct.tolist()]
    scale = lcm(*(number.denominator for number in numbers))
    whole = [int(number * scale) for number in numbers]
    reach = 1 + sum(max(x, -x) for x in digits.constants) + sum(digits.steps)
    is_small = max(map(abs, whole), default=1) * reach <= LIMIT
    fits = is_small and all(isinstance(constant, int) for constant in digits.constants)
    coefficients = np.array(whole, np.int64 if fits else object)[which]
    rows, columns = entries.row.astype(np.int64), entries.col.astype(np.int64)
    return Terms(len(program.limits), rows, columns, coefficients), scale


def over_digits(terms: Terms, digits: Digits) -> Terms:
    starts = np.array(digits.starts)
    counts = np.diff(starts)[terms.columns]
    entry = np.repeat(np.arange(len(counts)), counts)
    places = np.arange(len(entry)) + (starts[terms.columns] - np.cumsum(counts) + counts)[entry]
    steps = np.array(digits.steps, terms.coefficients.dtype)
    return Terms(terms.height, terms.rows[entry], places, terms.coefficients[entry] * steps[places])


def add_rows(formula: Formula, program: Program, digits: Digits) -> None:
    terms, scale = whole_terms(program, digits)
    constants = np.array(digits.constants, terms.coefficients.dtype)
    shifts = terms.by_row(np.add, terms.coefficients * constants[terms.columns])
    terms = over_digits(terms, digits)
    divisors = np.maximum(terms.by_row(np.gcd, abs(terms.coefficients)), 1)
    terms = terms._replace(coefficients=terms.coefficients // divisors[terms.rows])
    bottom = terms.by_row(np.add, np.minimum(terms.coefficients, 0)).astype(object)
    top = terms.by_row(np.add, np.maximum(terms.coefficients, 0)).astype(object)

    # Each sum is now whole, so rounding its bounds inwards loses nothing.
    lower, upper = bottom.copy(), top.copy()
    each = zip(program.limits, shifts.tolist(), divisors.tolist(), strict=True)
    for row, ((least, most), shift, divisor) in enumerate(each):
        if least is not None:
            lower[row] = max(lower[row], -((shift - least * scale) // divisor))
        if most is not None:
            upper[row] = min(upper[row], (most * scale - shift) // divisor)

    # A row with one side is a clause if any one term takes the sum far enough from its extreme.
    smallest = terms.by_row(np.minimum, abs(terms.coefficients))
    impossible, has_lower, has_upper = lower > upper, lower > bottom, upper < top
    rising = has_lower & ~has_upper & ~impossible & (lower - bottom <= smallest)
    falling = has_upper & ~has_lower & ~impossible & (top - upper <= smallest)
    is_row = (has_lower | has_upper) & ~(impossible | rising | falling)
    labels = np.array(program.labels, object)
    if (too_large := is_row & (top - bottom > LIMIT)).any():
        raise UnsupportedInput(
            f"{labels[too_large][0]}: in whole numbers its coefficients add up to more than the "
            f"limit of {LIMIT}, and a constraint is never rounded; "
            "give them fewer digits, or the variables narrower bounds"
        )
    for label in labels[impossible]:
        formula.add_clause([], label=label)
    is_clause = rising | falling
    add_clauses(formula, terms.only(is_clause), rising[is_clause], labels[is_clause])
    add_matrix(formula, terms.only(is_row), lower[is_row], upper[is_row], labels[is_row])


def add_clauses(formula: Formula, terms: Terms, rising: Mask, labels: Numbers) -> None:
    is_positive = (terms.coefficients > 0) == rising[terms.rows]
    literals = (np.where(is_positive, 1, -1) * (terms.columns + 1)).tolist()
    starts = np.searchsorted(terms.rows, np.arange(terms.height + 1)).tolist()
    formula.labels |= {("clause", at): label for at, label in enumerate(labels, len(formula))}
    formula.extend(literals[start:stop] for start, stop in pairwise(starts))


def add_matrix(
    formula: Formula, terms: Terms, lower: Numbers, upper: Numbers, labels: Numbers
) -> None:
    entries = terms.coefficients.astype(np.int64), (terms.rows, terms.columns)
    formula.labels |= {("row", at): label for at, label in enumerate(labels, formula.rows)}
    if terms.height:
        formula.add_linear(coo_array(entries, (terms.height, formula.variables)), lower, upper)
