"""The measures of a filter from their definitions, sharing no code with dlmsat.qmf."""

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar


def amplitude(taps, frequency):
    delays = np.arange(len(taps)) - (len(taps) - 1) / 2
    return np.cos(np.multiply.outer(frequency, delays)) @ taps


def extrema(taps):
    grid = np.linspace(0, np.pi, 20_001)
    steps = np.diff(amplitude(taps, grid))
    found = [0.0]
    for i in np.flatnonzero(steps[:-1] * steps[1:] < 0):
        sign = -np.sign(steps[i])
        found.append(
            minimize_scalar(
                lambda w, sign=sign: sign * amplitude(taps, w),
                bounds=(grid[i], grid[i + 2]),
                method="bounded",
                options={"xatol": 1e-10},
            ).x
        )
    return np.array(found)


def integral(function, low, high):
    return quad(function, low, high, epsabs=0, epsrel=1e-8, limit=500)[0]


def measures_by_quadrature(taps):
    def at(frequency):
        return amplitude(taps, frequency)

    ripples = extrema(taps)
    passing, stopping = ripples[ripples < np.pi / 2], ripples[ripples >= np.pi / 2]
    delta_p, delta_s = np.abs(at(passing) - 1).max(), np.abs(at(stopping)).max()
    passband_edge = brentq(lambda w: at(w) - 1 + delta_p, passing[-1], np.pi / 2)
    stopband_edge = brentq(lambda w: at(w) - delta_s, np.pi / 2, stopping[0])
    return np.array(
        [
            integral(lambda w: (at(w) ** 2 + at(np.pi - w) ** 2 - 1) ** 2, 0, np.pi),
            integral(lambda w: (at(w) - 1) ** 2, 0, passband_edge),
            integral(lambda w: at(w) ** 2, stopband_edge, np.pi),
            delta_p,
            delta_s,
            stopband_edge - passband_edge,
        ]
    )


def fewest_terms(number):
    """By trying both ways to cancel the lowest bit."""
    number = abs(number)
    if number < 2:
        return number
    if number % 2 == 0:
        return fewest_terms(number // 2)
    return 1 + min(fewest_terms(number - 1), fewest_terms(number + 1))
