"""A filter's response as matrices that act on its half, the taps from the centre outwards."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dlmsat.qmf._core import Meter

Reals = NDArray[np.float64]
Integers = NDArray[np.int64]


@lru_cache(maxsize=8)
def meter_for(count: int, density: int = 1) -> Meter:
    return Meter(count, density)


def cosines(frequencies: ArrayLike, count: int) -> Reals:
    """The rows that give the amplitude at each frequency."""
    rows: Reals = 2 * np.cos(np.multiply.outer(frequencies, np.arange(count) + 0.5))
    return rows


def slope(half: Reals, frequency: float) -> float:
    orders = np.arange(len(half)) + 0.5
    return float(-2 * (orders * np.sin(orders * frequency)) @ half)


def band_residuals(half: Reals, low: float, high: float, ideal: float) -> tuple[Reals, Reals]:
    """Residuals whose squares add up to the energy of the error in a band, and their Jacobian."""
    meter = meter_for(len(half))
    scales = np.sqrt((high - low) * meter.weights)
    rows = cosines(low + (high - low) * meter.places, len(half))
    return scales * (rows @ half - ideal), scales[:, None] * rows


@lru_cache(maxsize=8)
def mirrored_cosines(count: int) -> tuple[Reals, Reals]:
    frequencies = (np.arange(count) + 0.5) * np.pi / (2 * count)
    return cosines(frequencies, count), cosines(np.pi - frequencies, count)


def reconstruction_residuals(half: Reals) -> tuple[Reals, Reals]:
    """Residuals whose squares add up to E_r, and their Jacobian.

    The bank's response is a cosine series so short that the midpoint rule is exact for its square.
    """
    low_rows, high_rows = mirrored_cosines(len(half))
    low, high = low_rows @ half, high_rows @ half
    scale = np.sqrt(np.pi / len(half))
    jacobian = 2 * scale * (low[:, None] * low_rows + high[:, None] * high_rows)
    return scale * (low**2 + high**2 - 1), jacobian


def mirror(half: Reals) -> Reals:
    """All the taps."""
    return np.concatenate([half[::-1], half])
