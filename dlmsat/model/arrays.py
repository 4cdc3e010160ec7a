"""Sums from the vectors and matrices of NumPy, SciPy and pandas."""

from typing import Any, NamedTuple

import numpy as np

from dlmsat._core import Formula
from dlmsat.common.errors import InputError
from dlmsat.model.tables import in_order_of, labels_along, literals_along


class Entries(NamedTuple):
    """Those of a matrix that are not 0, row by row.

    Attributes:
        numbers: An array of doubles, or a list if doubles would change them.
        literals: For each, that of its column.
        starts: Where each row begins, and where the last ends.
        variables: The largest that has a column.
    """

    numbers: Any
    literals: Any
    starts: list[int]
    variables: int


def entries_of(formula: Formula, matrix: Any) -> Entries:
    """Entries in one place stay apart, since their sum in floating point would not be exact."""
    from scipy.sparse import coo_array

    if (kind := plain(matrix).dtype).kind not in "biuf":
        raise InputError(f"the matrix holds items of type {kind}, not numbers")
    entries, literals = coo_array(plain(matrix)), literals_along(formula, matrix, 1)
    order = np.argsort(entries.row, kind="stable")
    data = entries.data[order]
    is_short = kind.kind != "f" and abs(data.astype(float)).max(initial=0) < 2**53
    return Entries(
        data.astype(float) if is_short or kind == np.float64 else numbers_in(data),
        literals[entries.col[order]],
        np.searchsorted(entries.row[order], np.arange(matrix.shape[0] + 1)).tolist(),
        int(abs(literals).max(initial=0)),
    )


def numbers_in(array: Any) -> list[Any]:
    """Narrow floats keep their type, so that they count as they print."""
    if array.dtype.kind == "b":
        array = array.astype(int)
    numbers: list[Any] = list(array) if array.dtype in (np.float16, np.float32) else array.tolist()
    return numbers


def plain(array: Any) -> Any:
    return array.to_numpy() if hasattr(array, "to_numpy") else array


def pairs_in_vector(formula: Formula, array: Any) -> list[tuple[Any, int]]:
    if len(array.shape) != 1:
        raise InputError(f"expected a vector or a square matrix, not the shape {array.shape}")
    dense = array.toarray() if hasattr(array, "toarray") else plain(array)
    return list(zip(numbers_in(dense), literals_along(formula, array, 0).tolist(), strict=True))


def factors_of_rows(formula: Formula, matrix: Any) -> list[int]:
    """The literal by which each row of a quadratic objective is multiplied."""
    if matrix.shape[0] != matrix.shape[1] and labels_along(matrix, 0) is None:
        raise InputError(f"expected a vector or a square matrix, not the shape {matrix.shape}")
    factors: list[int] = literals_along(formula, matrix, 0).tolist()
    return factors


def for_each_row(matrix: Any, bound: Any) -> list[Any]:
    """The bounds stay Python's numbers, so that large ones are exact."""
    items, count = np.array(in_order_of(matrix, bound), dtype=object), matrix.shape[0]
    if items.shape not in ((), (count,)):
        raise InputError(f"the matrix has {count} rows, but its bounds have shape {items.shape}")
    each: list[Any] = np.broadcast_to(items, count).tolist()
    return each
