"""The rows of a SciPy or NumPy matrix, checked and in the form that the core takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from dlmsat.errors import InputError

Integers = NDArray[np.int64]
LIMIT = 2**63 - 1


def compressed_rows(
    matrix: Any, lower: Any, upper: Any
) -> tuple[Integers, Integers, Integers, list[Any], list[Any]]:
    """Where each row starts, the columns, the coefficients, and each row's two bounds.

    Entries that share a place stay apart, since adding them here could overflow.
    """
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"the matrix holds items of type {matrix.dtype}, not integers")
    entries = coo_array(matrix)
    data, count = entries.data, matrix.shape[0]
    if data.dtype.kind == "f":
        data = data.astype(np.result_type(data, np.float64))
        faulty = ~(np.abs(data) < 2.0**63) | (data != np.floor(data))
    elif data.dtype.kind == "u":
        faulty = data.astype(np.uint64) > np.uint64(LIMIT)
    else:
        faulty = data.astype(np.int64) < -LIMIT
    if faulty.any():
        at = faulty.argmax()
        raise InputError(
            f"the matrix has {data[at]} at [{entries.row[at]}, {entries.col[at]}]; "
            f"coefficients must be integers of at most {LIMIT} in magnitude"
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
