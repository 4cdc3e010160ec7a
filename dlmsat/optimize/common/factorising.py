"""Tells whether a sparse factorisation, which nothing can interrupt, belongs in a worker."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from dlmsat.common.arrays import Indices

MOST_WORK = 5e8  # about a tenth of a second
IDLE_WIDTH = 200  # a row takes as long as in a band this wide, whatever its entries
DENSE = 100  # a row with more entries is ordered last
MOST_ENTRIES = 200_000


def is_quick_to_factorise(size: int, rows: Indices, columns: Indices) -> bool:
    """For a symmetric matrix with these entries on one side, by the band that it fits into.

    >>> line = np.arange(1, 5000)
    >>> is_quick_to_factorise(5000, line, line - 1), is_quick_to_factorise(5000, line, 0 * line)
    (True, True)
    >>> is_quick_to_factorise(5000, *np.random.default_rng(1).integers(5000, size=(2, 20_000)))
    False
    """
    widest = np.sqrt(MOST_WORK / size) - IDLE_WIDTH
    if size <= widest:
        return True
    if widest < 0 or rows.size > MOST_ENTRIES:
        return False
    is_dense = np.bincount(rows, minlength=size) + np.bincount(columns, minlength=size) > DENSE
    kept = ~(is_dense[rows] | is_dense[columns])
    rows, columns = rows[kept], columns[kept]
    links = sparse.csr_array((np.ones(rows.size), (rows, columns)), (size, size))
    places = np.argsort(reverse_cuthill_mckee(links))
    return bool(np.abs(places[rows] - places[columns]).max(initial=0) + is_dense.sum() <= widest)
