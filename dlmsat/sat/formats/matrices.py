"""Sums from the vectors and matrices of NumPy, SciPy and pandas."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dlmsat.errors import InputError

Integers = NDArray[np.int64]
LIMIT = 2**63 - 1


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


def pairs_in_array(array: Any) -> list[tuple[Any, Any]]:
    """The terms of a vector, or the products of a square matrix."""
    if hasattr(array, "to_numpy"):
        index = array.index.tolist()
        if array.ndim == 1 and all(isinstance(name, str) for name in index):
            return list(zip(numbers_in(array.to_numpy()), index, strict=True))
        if array.ndim == 1 and index != list(range(len(index))):
            raise InputError(
                "the index of the series may be literals or positions; "
                "say which with .to_dict() or .to_numpy()"
            )
        array = array.to_numpy()
    if array.ndim == 1:
        dense = array.toarray() if hasattr(array, "toarray") else array
        return list(zip(numbers_in(dense), range(1, len(dense) + 1), strict=True))
    if array.shape[0] != array.shape[1] or array.ndim != 2:
        raise InputError(f"expected a vector or a square matrix, not the shape {array.shape}")
    entries = entries_of(array)
    products = zip((entries.row + 1).tolist(), (entries.col + 1).tolist(), strict=True)
    return [*zip(numbers_in(entries.data), products, strict=True), (0, (array.shape[0],))]


def is_whole(matrix: Any) -> bool:
    data = entries_of(matrix).data
    return bool(data.dtype.kind != "f" or np.all((data == np.floor(data)) | ~np.isfinite(data)))


def rows_of(matrix: Any) -> Iterator[list[tuple[Any, int]]]:
    entries = entries_of(matrix)
    order = np.argsort(entries.row, kind="stable")
    starts = np.searchsorted(entries.row[order], np.arange(matrix.shape[0] + 1))
    variables = (entries.col[order] + 1).tolist()
    terms = list(zip(numbers_in(entries.data[order]), variables, strict=True))
    return (terms[start:stop] for start, stop in pairwise(starts))


def compressed_rows(
    matrix: Any, lower: Any, upper: Any
) -> tuple[Integers, Integers, Integers, list[Any], list[Any]]:
    """Where each row starts, the columns, the coefficients, and each row's two bounds.

    Entries that share a place stay apart, since adding them here could overflow.
    """
    entries = entries_of(matrix)
    data, count = entries.data, matrix.shape[0]
    if data.dtype.kind == "f":
        data = data.astype(np.result_type(data, np.float64))
        faulty = ~(np.abs(data) < 2.0**63)
    elif data.dtype.kind == "u":
        faulty = data.astype(np.uint64) > np.uint64(LIMIT)
    else:
        faulty = data.astype(np.int64) < -LIMIT
    if faulty.any():
        at = faulty.argmax()
        raise InputError(
            f"the matrix has {data[at]} at [{entries.row[at]}, {entries.col[at]}]; "
            f"coefficients must be finite, and at most {LIMIT} in magnitude"
        )
    order = np.argsort(entries.row, kind="stable")
    starts = np.searchsorted(entries.row[order], np.arange(count + 1)).astype(np.int64)
    columns, coefficients = entries.col[order].astype(np.int64), data[order].astype(np.int64)
    return starts, columns, coefficients, bounds(lower, count), bounds(upper, count)


def bounds(given: Any, count: int) -> list[Any]:
    """One for each row. They stay Python's numbers, so that large ones are exact."""
    items = np.array(given, dtype=object)
    if items.shape not in ((), (count,)):
        raise InputError(f"the matrix has {count} rows, but its bounds have shape {items.shape}")
    each: list[Any] = np.broadcast_to(items, count).tolist()
    return each
