"""The two generated benchmarks of the thesis."""

import numpy as np
from numpy.typing import NDArray

from dlmsat.common.errors import UsageError
from dlmsat.network.topology import Array

MOST_BITS = 16


def two_spiral(*, test: bool = False) -> tuple[Array, NDArray[np.int64]]:
    """Wieland's 194 points on two interlocked spirals, and the spiral (0 or 1) of each.

    The ``test`` set has the 192 points of the spirals that lie midway between those.

    >>> features, labels = two_spiral()
    >>> features[0].tolist(), int(labels[0])
    ([0.0, 6.5], 1)
    """
    steps = np.arange(96) + 0.5 if test else np.arange(97)
    angles, radii = steps * np.pi / 16, 6.5 * (104 - steps) / 104
    spiral = np.column_stack([radii * np.sin(angles), radii * np.cos(angles)])
    return np.vstack([spiral, -spiral]), np.repeat([1, 0], len(steps))


def parity(bits: int = 10) -> tuple[Array, NDArray[np.int64]]:
    """All ``2**bits`` rows of bits, and for each the label 1 if it has an odd number of ones.

    >>> parity(2)[1].tolist()
    [0, 1, 1, 0]
    """
    if bits not in range(1, MOST_BITS + 1):
        raise UsageError(f"parity takes from 1 to {MOST_BITS} bits, not {bits!r}")
    rows = np.arange(2**bits)[:, None] >> np.arange(bits) & 1
    return rows.astype(float), rows.sum(axis=1) % 2
