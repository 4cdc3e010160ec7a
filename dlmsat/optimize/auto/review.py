"""Checks a new best point of ``auto`` at the end of a round.

The review looks for better points at other orders of magnitude, polishes the point, and tests
whether it exploits the tolerance or lies at a pole.
"""

from collections.abc import Callable

from dlmsat.common.arrays import Vector
from dlmsat.optimize._core import Run
from dlmsat.optimize.auto import magnitudes
from dlmsat.optimize.auto.ranges import Ranges
from dlmsat.optimize.auto.searcher import Searcher
from dlmsat.optimize.auto.tolerance import Strictness, leave_the_edge
from dlmsat.optimize.common.ranking import Rank
from dlmsat.optimize.local.choice import LOCAL_ENGINES

MOST_ZOOMED_VARIABLES = 100
MOST_ZOOMS = 8
ZOOM_GAIN = 0.01
MAGNITUDE_DRAWS = 300


class Review:
    """``searcher`` makes one for the present range. ``on_change`` is called when points are to be
    ranked in another way."""

    def __init__(
        self,
        run: Run,
        ranges: Ranges,
        searcher: Callable[[], Searcher],
        on_change: Callable[[], None],
    ) -> None:
        self.run, self.ranges, self.searcher, self.on_change = run, ranges, searcher, on_change
        self.strictness = Strictness(run)
        self.reviewed: Rank | None = None

    def polish(self, best: Vector) -> None:
        """The search that chose the best point's discrete variables keeps its share of credit."""
        searcher, chooser = self.searcher(), self.run.finder.partition(" + ")[0]
        has_chosen = searcher.discrete.any() and chooser not in LOCAL_ENGINES
        searcher.polish(best, chooser=chooser if has_chosen else "")

    def zoom_in(self) -> None:
        """Polish the best point with each variable in units of its own size."""
        run = self.run
        for _ in range(MOST_ZOOMS):
            if (x := run.x) is None:
                return
            objective, violation = run.objective, run.violation
            with self.ranges.zoomed(x):
                self.polish(x)
            gained = run.objective < objective - ZOOM_GAIN * abs(objective)
            if not (gained or run.violation < violation / 2):
                return

    def __call__(self, *, is_last: bool = False) -> bool:
        """Returns whether the point is still feasible, if it was. The last review goes deeper."""
        run = self.run
        if run.problem.counts.all() or (self.reviewed == run.standing and not is_last):
            return True
        run.engine = "sampling"
        magnitudes.draw_magnitudes(run, MAGNITUDE_DRAWS)
        if run.problem.has_objective or not run.feasible:
            magnitudes.scan(run, magnitudes.COARSE_STEPS)
        if run.problem.variables <= MOST_ZOOMED_VARIABLES:
            self.zoom_in()
        if is_last and run.problem.has_objective:
            run.engine = "sampling"
            magnitudes.scan(run, magnitudes.ALL_STEPS)
        if self.strictness.tighten():
            self.on_change()
            self.zoom_in()
            return False
        if leave_the_edge(run, self.polish):
            self.on_change()
        run.at_pole = is_last and magnitudes.is_at_pole(run)
        self.reviewed = run.standing
        return True
