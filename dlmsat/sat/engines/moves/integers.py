"""Finding the integers that a program writes in binary.

A change of such an integer by one may flip all of its digits. So a neighbourhood is of little use
unless it frees them together.
"""

import numpy as np
from numpy.typing import NDArray

from dlmsat.sat._core import Formula, coordinates

Numbers = NDArray[np.intp]

LEAST_DOUBLINGS, MOST_DIGITS = 2, 64
TOLERANCE = 0.1  # on a ratio of 2, since the coefficients may have been rounded


def integers_in(formula: Formula) -> tuple[Numbers, Numbers]:
    """For each variable, the number of its integer or -1; and its largest coefficient.

    The digits of an integer are in the same hard constraints with the same signs. From each to the
    next, the largest coefficient doubles. It may stand still where the bound of a row has cut it.
    """
    places, literals, coefficients = (np.frombuffer(x, np.int64) for x in coordinates(formula)[:3])
    is_hard = np.array([x is None for x in formula.weights()] + [True] * formula.rows)[places]
    places, literals, coefficients = places[is_hard], literals[is_hard], coefficients[is_hard]
    variables, count = np.abs(literals) - 1, formula.variables
    marks = np.random.default_rng(0).integers(2**62, size=len(formula) + formula.rows)
    patterns, sizes = np.zeros(count, np.int64), np.zeros(count, np.int64)
    np.add.at(patterns, variables, marks[places] * np.sign(literals))
    np.maximum.at(sizes, variables, coefficients)

    order = np.lexsort((sizes, patterns))
    goes_on = np.r_[False, np.diff(patterns[order]) == 0]
    groups = np.cumsum(~goes_on) - 1
    ratios = sizes[order] / np.maximum(1, np.roll(sizes[order], 1))
    doublings = np.bincount(groups, goes_on & (np.abs(ratios - 2) <= TOLERANCE))
    digits = np.bincount(groups)
    is_integer = (doublings >= np.maximum(LEAST_DOUBLINGS, digits // 8)) & (digits <= MOST_DIGITS)
    integers = np.empty(count, np.intp)
    integers[order] = np.where(is_integer, np.cumsum(is_integer) - 1, -1)[groups]
    return integers, sizes
