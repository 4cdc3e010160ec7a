"""Shang's problem 5.15: the least E_r at which no other measure passes its bound."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dlmsat.common._base import Budget, Stopped
from dlmsat.qmf.prototype import measure_half
from dlmsat.qmf.response import (
    Integers,
    Reals,
    band_residuals,
    cosines,
    meter_for,
    reconstruction_residuals,
    slope,
)


class Linearisation(NamedTuple):
    """The problem near a filter, with each measure as a share of its limit.

    The constraints are E_p, E_s, T_t and then one for each ripple, since the largest of the ripples
    has a kink wherever two are equal, as they are at the optimum.
    """

    values: Reals  # of E_r, then of the constraints
    gradients: Reals  # one row for each value
    curvatures: tuple[Reals, Reals, Reals]  # for E_r, E_p and E_s: J, where the Hessian is 2 J'J

    @property
    def ripple_rows(self) -> Reals:
        return self.gradients[4:]


class Candidate(NamedTuple):
    """A design, and the step of the search that found it."""

    merit: float
    half: Reals
    engine: str
    integers: Integers | None = None  # a multiple of the half, if the design is multiplierless

    @property
    def feasible(self) -> bool:
        return self.merit < 0


def best_of(candidates: Iterable[Candidate]) -> Candidate:
    """Of equals, the first."""
    return min(candidates, key=lambda candidate: candidate.merit)


def merits(shares: Reals) -> Reals:
    """One number for each row of shares, by which the better of two designs has the lower.

    Designs within the bounds get negative numbers in the order of their E_r. The others get the
    sum of the logarithms by which they pass their limits. E_r counts among those, or else the
    nearest miss would be a filter that gave up reconstruction to gain a little on a bound.
    """
    feasible = (shares[:, 1:] <= 1).all(axis=1)
    return np.where(feasible, -1 / shares[:, 0], np.log(np.maximum(shares, 1)).sum(axis=1))


class Problem:
    """``limits`` holds the reference's E_r, which only sets a scale, and then the five bounds."""

    def __init__(self, count: int, limits: Reals, budget: Budget) -> None:
        self.count = count
        self.limits = limits
        self.budget = budget
        self.meter = meter_for(count)

    def check_budget(self) -> None:
        if self.budget.ended:
            raise Stopped

    def shares(self, halves: Reals) -> Reals:
        """The measures of each row as shares of their limits."""
        return self.meter.measure_rows(np.ascontiguousarray(halves)) / self.limits

    def candidate(self, half: Reals, engine: str, integers: Integers | None = None) -> Candidate:
        """Judge a design by the measures that would be reported for it."""
        shares = np.array([measure_half(half)]) / self.limits
        return Candidate(float(merits(shares)[0]), half, engine, integers)

    def linearise(self, half: Reals) -> Linearisation:
        measures, (passband_edge, stopband_edge), (passband, stopband) = self.meter.read(half)
        _, _, _, passband_ripple, stopband_ripple, _ = measures
        pass_heights, pass_rows, pass_top = ripple_gradients(half, passband[::-1], 1)
        stop_heights, stop_rows, stop_top = ripple_gradients(half, stopband[::-1], 0)
        pass_shift = edge_gradient(half, passband_edge, -pass_top)
        stop_shift = edge_gradient(half, stopband_edge, stop_top)
        energies = (
            reconstruction_residuals(half),
            band_residuals(half, 0, passband_edge, 1),
            band_residuals(half, stopband_edge, np.pi, 0),
        )
        smooth = np.array(
            [*(2 * r @ jacobian for r, jacobian in energies), stop_shift - pass_shift]
        )
        smooth[1] += passband_ripple**2 * pass_shift
        smooth[2] -= stopband_ripple**2 * stop_shift

        # Ripples come and go. Those beside the transition matter most, and keep their rows.
        spare = self.count - len(passband) - len(stopband)
        values = np.concatenate([measures[[0, 1, 2, 5]], pass_heights, [0] * spare, stop_heights])
        gradients = np.vstack([smooth, pass_rows, np.zeros((spare, self.count)), stop_rows])
        repeats = [1, 1, 1, 1, len(passband) + spare, len(stopband)]
        limits = np.repeat(self.limits[[0, 1, 2, 5, 3, 4]], repeats)
        error, passing, stopping = (energies[i][1] / np.sqrt(limits[i]) for i in range(3))
        return Linearisation(
            values / limits, gradients / limits[:, None], (error, passing, stopping)
        )


def ripple_gradients(half: Reals, frequencies: Reals, ideal: float) -> tuple[Reals, Reals, Reals]:
    """The heights of a band's ripples, their gradients, and the gradient of the highest.

    A ripple's frequency moves too, but to first order that does not change its height.
    """
    rows = cosines(frequencies, len(half))
    deviations = rows @ half - ideal
    heights, rows = np.abs(deviations), np.sign(deviations)[:, None] * rows
    return heights, rows, rows[heights.argmax()] if len(rows) else np.zeros(len(half))


def edge_gradient(half: Reals, edge: float, level_gradient: Reals) -> Reals:
    """How the frequency moves at which the falling amplitude crosses a level that moves too."""
    steepness = slope(half, edge)
    if steepness >= 0:  # the edge is a ripple itself
        return np.zeros(len(half))
    return (level_gradient - cosines(edge, len(half))) / steepness
