"""The units in which Novel sees a problem.

Its constants suit variables, gradients and constraints of about size 1. The papers chose ranges
and weights for each problem by hand; here they are measured.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dlmsat.common.arrays import Vector
from dlmsat.optimize._core import Run

SURVEYED_POINTS = 5


class Frame(NamedTuple):
    """x lies from ``lower`` to ``upper``, and is ``origin + units * position``.

    ``factors`` multiply the objective and each constraint.
    """

    lower: Vector
    upper: Vector
    origin: Vector
    units: Vector
    factors: Vector

    def position(self, x: Vector) -> Vector:
        return (x - self.origin) / self.units

    def point(self, state: Vector) -> Vector:
        """The x of a state, or of each row of states."""
        x = self.origin + self.units * state[..., : len(self.origin)]
        return np.clip(x, self.lower, self.upper)

    def first_state(self, x: Vector) -> Vector:
        """``x`` with all multipliers at zero."""
        return np.concatenate([self.position(x), np.zeros(len(self.factors) - 1)])


def plain_frame(run: Run, lower: Vector, upper: Vector) -> Frame:
    """The problem as it was written."""
    ones = np.ones(len(lower))
    return Frame(lower, upper, 0 * ones, ones, np.ones(1 + run.problem.constraints))


def measured_at(run: Run, frame: Frame, points: Sequence[Vector]) -> Frame:
    """``frame`` with factors that give each function a median gradient of norm 1 at ``points``.

    A function that is flat there keeps its factor.
    """
    slopes = np.array([run.gradients(x, run.probe(x)) for x in points])
    with np.errstate(over="ignore"):
        norms = np.linalg.norm(slopes * frame.units, axis=2)
    factors = frame.factors.copy()
    for function, column in enumerate(norms.T):
        if (usable := column[(column > 0) & np.isfinite(column)]).size:
            factors[function] = 1 / np.median(usable)
    return frame._replace(factors=factors)


def measured_frame(run: Run, lower: Vector, upper: Vector, random: np.random.Generator) -> Frame:
    """The box as [-1, 1] in each variable, with factors that suit random points of it."""
    units = np.where(upper > lower, (upper - lower) / 2, 1.0)
    frame = plain_frame(run, lower, upper)._replace(origin=(lower + upper) / 2, units=units)
    return measured_at(
        run, frame, list(random.uniform(lower, upper, (SURVEYED_POINTS, len(lower))))
    )
