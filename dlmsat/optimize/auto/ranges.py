"""The box in which ``auto`` searches.

It lies within the bounds that the linear constraints imply. A variable without bounds gets a range
whose size changes from round to round.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from dlmsat.common.arrays import Vector
from dlmsat.optimize._core import Run
from dlmsat.optimize.auto.linear_rows import LinearRows
from dlmsat.optimize.domain import Box

# By round: the reach beyond the centre, and whether that is the best point.
REACHES = ((10, False), (1000, True), (100, False), (1, True))
MOST_IMPLIED_REACHES = 100  # an implied bound that lies farther out says nothing of the scale
TINY_START = 1e-3
SMALLEST_ZOOMED = 1e-100


class Ranges:
    """Sets the problem's range. No search may be running."""

    def __init__(self, run: Run, linear: LinearRows) -> None:
        self.run, self.problem, self.given = run, run.problem, run.problem.domain
        self.domain = self.given.within(*linear.bounds)

    def box(self, reach: float | Vector, around: Vector | None) -> Box:
        domain, given = self.domain, self.given
        if around is not None:
            around = np.clip(around, domain.lower, domain.upper)
        lower, upper = domain.search_range(reach, around)
        far = (upper - lower > MOST_IMPLIED_REACHES * reach) & (domain.steps == 0)
        centre = domain.centre(around)
        span = reach + 2 * np.abs(centre)
        return (
            np.where(far & np.isinf(given.lower), np.maximum(lower, centre - span), lower),
            np.where(far & np.isinf(given.upper), np.minimum(upper, centre + span), upper),
        )

    def reach(self, number: int) -> Vector:
        """A tiny start is taken as a hint of its variable's unit, in the rounds centred on it."""
        reach, follows = REACHES[number % len(REACHES)]
        units = np.ones(self.domain.size)
        if (start := self.domain.start) is not None and not follows:
            is_tiny = (start != 0) & (np.abs(start) < TINY_START) & (self.domain.steps == 0)
            units[is_tiny] = np.abs(start[is_tiny])
        return reach * units

    def choose(self, number: int) -> None:
        follows = REACHES[number % len(REACHES)][1]
        self.problem.set_range(*self.box(self.reach(number), self.run.x if follows else None))

    def confines_best(self) -> bool:
        if (x := self.run.x) is None:
            return False
        at_lower = (x == self.problem.lower) & (x > self.domain.lower)
        at_upper = (x == self.problem.upper) & (x < self.domain.upper)
        return bool((at_lower | at_upper).any())

    def widen(self) -> None:
        if (x := self.run.x) is not None:
            self.problem.set_range(*self.box(100 * abs(x).max(), x))

    @contextmanager
    def zoomed(self, x: Vector) -> Iterator[None]:
        """Each continuous variable within twice its size of ``x``, unless it is 0."""
        kept, zooms = (self.problem.lower, self.problem.upper), self.problem.counts == 0
        lower, upper = self.given.search_range(1, x)
        zooms &= np.abs(x) > SMALLEST_ZOOMED
        self.problem.set_range(
            np.where(zooms, np.maximum(lower, x - 2 * np.abs(x)), lower),
            np.where(zooms, np.minimum(upper, x + 2 * np.abs(x)), upper),
        )
        try:
            yield
        finally:
            self.problem.set_range(*kept)
