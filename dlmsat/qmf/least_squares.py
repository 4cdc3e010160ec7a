"""The weighted least-squares design of Johnston (ICASSP 1980), the usual reference."""

import math
from numbers import Integral

import numpy as np
from scipy.optimize import least_squares

from dlmsat.common.errors import UsageError
from dlmsat.qmf._core import MOST_TAPS
from dlmsat.qmf.response import Reals, band_residuals, cosines, mirror, reconstruction_residuals

MOST_EVALUATIONS = 200


def johnston(taps: int, transition: float, *, weight: float = 1) -> Reals:
    """The filter with the least ``Er + weight * Es`` for a fixed stopband.

    The stopband starts ``transition`` cycles per sample above a quarter of the sampling rate.
    Johnston's types A to E have 0.14, 0.1, 0.0625, 0.043 and 0.023.

    >>> johnston(8, 0.14).round(2).tolist()
    [0.01, -0.07, 0.07, 0.49, 0.49, 0.07, -0.07, 0.01]
    """
    check_taps(taps)
    if not 0 < transition < 0.25:
        raise UsageError(
            f"the transition must lie between 0 and 0.25 cycles per sample, not {transition}"
        )
    if not 0 < weight < math.inf:
        raise UsageError(f"the stopband's weight must be a number above 0, not {weight}")
    start = root_raised_cosine(taps // 2, transition)
    _, stopband = band_residuals(start, np.pi / 2 + 2 * np.pi * transition, np.pi, 0)
    stopband *= math.sqrt(weight)
    solution = least_squares(
        lambda half: np.append(reconstruction_residuals(half)[0], stopband @ half),
        start,
        lambda half: np.vstack([reconstruction_residuals(half)[1], stopband]),
        method="lm",
        xtol=1e-12,
        ftol=1e-10,
        max_nfev=MOST_EVALUATIONS,
    )
    return mirror(solution.x)


def check_taps(taps: int) -> None:
    if not isinstance(taps, Integral) or not 4 <= taps <= MOST_TAPS or taps % 2:
        raise UsageError(f"the number of taps must be even, from 4 to {MOST_TAPS}, not {taps}")


def root_raised_cosine(count: int, transition: float) -> Reals:
    """A response that reconstructs perfectly, sampled at as many frequencies as there are taps."""
    frequencies = (np.arange(count) + 0.5) * np.pi / count
    progress = np.clip((frequencies - np.pi / 2) / (2 * np.pi * transition), -1, 1)
    amplitudes = np.cos(np.pi / 4 * (1 + np.sin(np.pi / 2 * progress)))
    half: Reals = amplitudes @ cosines(frequencies, count) / (2 * count)
    return half
