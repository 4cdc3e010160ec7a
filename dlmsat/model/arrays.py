"""Sums from the vectors and matrices of NumPy, SciPy and pandas."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from dlmsat._core import Formula
from dlmsat.common.errors import InputError
from dlmsat.model.tables import in_order_of, labels_along, literals_along


def entries_of(matrix: Any) -> Any:
    from scipy.sparse import coo_array

    if matrix.dtype.kind not in "biuf":
        raise InputError(f"the matrix holds items of type {matrix.dtype}, not numbers")
    return coo_array(matrix)


def numbers_in(array: Any) -> list[Any]:
    """Narrow floats keep their type, so that they count as they print."""
    if array.dtype.kind == "b":
        array = array.astype(int)
    numbers: list[Any] = list(array) if array.dtype in (np.float16, np.float32) else array.tolist()
    return numbers


def plain(array: Any) -> Any:
    return array.to_numpy() if hasattr(array, "to_numpy") else array


def pairs_in_array(formula: Formula, array: Any) -> list[tuple[Any, Any]]:
    """The terms of a vector, or the products of a square matrix."""
    dimensions = len(array.shape)
    if dimensions == 1:
        dense = array.toarray() if hasattr(array, "toarray") else plain(array)
        return list(zip(numbers_in(dense), literals_along(formula, array, 0).tolist(), strict=True))
    if dimensions != 2 or (array.shape[0] != array.shape[1] and labels_along(array, 0) is None):
        raise InputError(f"expected a vector or a square matrix, not the shape {array.shape}")
    entries = entries_of(plain(array))
    rows, columns = (literals_along(formula, array, axis) for axis in (0, 1))
    products = zip(rows[entries.row].tolist(), columns[entries.col].tolist(), strict=True)
    return [*zip(numbers_in(entries.data), products, strict=True), (0, tuple(rows[-1:].tolist()))]


class Rows:
    """A constraint for each row of a matrix or table.

    Attributes:
        bounds: The lower bound of each row, and the upper. They stay Python's numbers, so that
            large ones are exact.
        variables: The largest that has a column.
    """

    def __init__(self, formula: Formula, matrix: Any, lower: Any, upper: Any) -> None:
        self._entries = entries = entries_of(plain(matrix))
        literals, count = literals_along(formula, matrix, 1), matrix.shape[0]
        self.variables = int(abs(literals).max(initial=0))
        self.bounds = [one_for_each(in_order_of(matrix, each), count) for each in (lower, upper)]
        self._order = np.argsort(entries.row, kind="stable")
        self._starts = np.searchsorted(entries.row[self._order], np.arange(count + 1))
        self._literals = literals[entries.col[self._order]]

    def terms(self) -> Iterator[list[tuple[Any, int]]]:
        coefficients = numbers_in(self._entries.data[self._order])
        literals = self._literals.tolist()
        for start, stop in pairwise(self._starts.tolist()):
            yield list(zip(coefficients[start:stop], literals[start:stop], strict=True))


def one_for_each(bound: Any, count: int) -> list[Any]:
    items = np.array(bound, dtype=object)
    if items.shape not in ((), (count,)):
        raise InputError(f"the matrix has {count} rows, but its bounds have shape {items.shape}")
    each: list[Any] = np.broadcast_to(items, count).tolist()
    return each
