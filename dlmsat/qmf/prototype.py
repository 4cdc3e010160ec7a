"""What counts as a prototype filter, its gain, and its six measures."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dlmsat.common.errors import InputError
from dlmsat.qmf._core import MOST_TAPS
from dlmsat.qmf.response import Reals, cosines, meter_for

ASYMMETRY = 1e-6  # the share of the largest tap by which mirrored taps may differ
FINE_DENSITY = 4  # reported measures look for ripples on a grid this much finer than a search's


class Measures(NamedTuple):
    """A filter's six measures (Shang's equations 5.18 to 5.23), or their ratios to another's."""

    Er: float
    """Reconstruction error of the bank."""
    Ep: float
    """Energy of the error in the passband."""
    Es: float
    """Energy in the stopband."""
    delta_p: float
    """Largest passband ripple."""
    delta_s: float
    """Largest stopband ripple."""
    Tt: float
    """Width of the transition band, in radians."""


def measure(coefficients: ArrayLike) -> Measures:
    """Measure an even-length symmetric low-pass filter, after dividing out its gain.

    >>> round(measure([-0.05, 0.05, 0.5, 0.5, 0.05, -0.05]).Tt, 2)
    2.27
    """
    return measure_half(unit_half(coefficients))


def measure_half(half: Reals) -> Measures:
    return Measures(*meter_for(len(half), FINE_DENSITY).read(half)[0].tolist())


def unit_half(coefficients: ArrayLike) -> Reals:
    """The taps of a valid prototype from the centre outwards, for a passband gain of 1."""
    taps = as_taps(coefficients)
    half = symmetric_half(taps)
    half /= passband_gain(half)
    measures = measure_half(half)
    if not max(measures.delta_p, measures.delta_s) < 0.5:
        raise InputError(
            "the filter is not a low-pass that cuts off near a quarter of the sampling rate: its "
            f"ripples are {measures.delta_p:.2g} below that and {measures.delta_s:.2g} above"
        )
    return half


def as_taps(coefficients: ArrayLike) -> Reals:
    try:
        if np.iscomplexobj(coefficients):
            raise TypeError("these are complex")
        taps = np.atleast_1d(np.squeeze(np.array(coefficients, dtype=float)))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the coefficients must be real numbers ({error})") from None
    if taps.ndim != 1:
        raise InputError(f"the coefficients must form one row, not an array of shape {taps.shape}")
    if not np.isfinite(taps).all():
        raise InputError(f"coefficient {np.isfinite(taps).argmin() + 1} is not a finite number")
    if not 2 <= len(taps) <= MOST_TAPS or len(taps) % 2:
        raise InputError(
            f"a QMF prototype has an even number of taps from 2 to {MOST_TAPS}, not {len(taps)}"
        )
    if not 1e-100 < (largest := np.abs(taps).max()) < 1e100:
        raise InputError(f"the largest coefficient is {largest:g}, which is no usable gain")
    return taps


def symmetric_half(taps: Reals) -> Reals:
    tolerance = ASYMMETRY * np.abs(taps).max()
    differences = np.abs(taps - taps[::-1])
    if differences.max() <= tolerance:
        return (taps + taps[::-1])[len(taps) // 2 :] / 2
    if np.abs(taps + taps[::-1]).max() <= tolerance:
        raise InputError("the filter is antisymmetric; give the bank's low-pass filter")
    first = int((differences > tolerance).argmax())
    looks_halved = np.abs(taps).argmax() in (0, len(taps) - 1)
    raise InputError(
        f"the filter is not symmetric: tap {first + 1} is {taps[first]:.9g} "
        f"but tap {len(taps) - first} is {taps[-1 - first]:.9g}"
        + ("; if these are half of the taps, list them all" if looks_halved else "")
    )


def passband_gain(half: Reals) -> float:
    """The factor by which a filter differs from one whose passband ripples about 1.

    The ripples are so small that the fifth digit of the gain changes them. So a customary gain is
    taken exactly if it fits: 1, a power of √2 (orthonormal banks, fixed point) or one of ten.
    """
    sign = -1.0 if half.sum() < 0 else 1.0
    _, _, (ripples, _) = meter_for(len(half), FINE_DENSITY).read(half)
    levels = np.abs(cosines(ripples, len(half)) @ half)
    by_energy = 2 * float(np.linalg.norm(half))  # makes the bank's mean response 1
    low, high = min(levels.min(), by_energy), max(levels.max(), by_energy)
    slack = (high - low) / 10 + ASYMMETRY * high
    for gain in (2 ** (round(2 * math.log2(high)) / 2), 10.0 ** round(math.log10(high))):
        if low - slack <= gain <= high + slack:
            return sign * float(gain)
    return sign * (float(np.clip(by_energy, levels.min(), levels.max())) or by_energy)
