"""Novel as a whole (Shang, 1997, figure 3.5), repeated in rounds.

Wide rounds send the trace through the whole search range. They alternate with close rounds, which
keep it near the best of the recent minima, called the leader. The thesis narrowed the range in this
way by hand, for its hardest network.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from dlmsat.common._base import Stopped
from dlmsat.common.arrays import Vector
from dlmsat.common.errors import UsageError
from dlmsat.optimize._core import Run
from dlmsat.optimize.common.ranking import improves
from dlmsat.optimize.common.threads import in_threads
from dlmsat.optimize.papers.novel.descents import Minimum, quasi_newton, saddle_point
from dlmsat.optimize.papers.novel.frame import Frame, measured_frame, plain_frame
from dlmsat.optimize.papers.novel.settings import Settings, read_settings
from dlmsat.optimize.papers.novel.sketch import Sketch
from dlmsat.optimize.papers.novel.stages import cascade, promising_points, trace_through

Descent = Callable[[Run, Vector], Minimum]

CLOSE_SHARES = (0.03, 0.1, 0.01)  # of the range, taken in turn
LEADER_TERM = 15  # the close rounds after which a leader steps down, unless it gains this share:
LEADER_GAIN = 0.01

MOST_JACOBIAN_ENTRIES = 20_000_000

FRUITLESS_ROUNDS = 5
FRUITLESS_ROUNDS_SHORT_OF_GOAL = 20


class Novel:
    """One thread's search. ``descent`` takes the place of the usual local search."""

    def __init__(
        self, run: Run, settings: Settings, sketch: Sketch, descent: Descent | None = None
    ) -> None:
        self.run, self.settings, self.sketch, self.descent = run, settings, sketch, descent
        self.random = np.random.default_rng(run.new_seed())
        self.whole = self.frame(run.problem.lower, run.problem.upper)
        self.best = Minimum((math.inf, math.inf), self.whole.origin)

    def frame(self, lower: Vector, upper: Vector) -> Frame:
        if self.settings.normalize:
            return measured_frame(self.run, lower, upper, self.random)
        return plain_frame(self.run, lower, upper)

    def close_frame(self, x: Vector, share: float) -> Frame:
        """A small box around ``x``. It grows with the distance that ``x`` has left the range by."""
        whole, domain = self.whole, self.run.problem.domain
        reach = share * np.maximum(x - whole.lower, whole.upper - x)
        return self.frame(np.maximum(x - reach, domain.lower), np.minimum(x + reach, domain.upper))

    def descend(self, start: Vector) -> Minimum:
        run = self.run
        if run.ended:  # a local search returns what it has, instead of raising this
            raise Stopped
        if self.descent is not None:
            minimum = self.descent(run, start)
        elif run.problem.constraints:
            minimum = saddle_point(run, self.whole, self.settings, start)
        else:
            minimum = quasi_newton(run, start, self.settings.iterations)
        self.best = min(self.best, minimum, key=rank_of)
        if minimum.rank[0] < math.inf:
            self.sketch.add_minimum(minimum.x)
        return minimum

    def starts(self, frame: Frame) -> Iterator[Vector]:
        """The starting points of one round. A stage runs when those before it are used up."""
        if not self.settings.stages:
            yield self.random.uniform(frame.lower, frame.upper)
            return
        trace = trace_through(frame, self.settings, self.random)
        self.sketch.add_line(trace)
        for trajectory in cascade(self.run, frame, self.settings, trace):
            self.sketch.add_line(trajectory.points)
            yield from promising_points(trajectory, self.settings)
        self.sketch.takes_lines = False

    def round_in(self, frame: Frame) -> Minimum:
        nothing = Minimum((math.inf, math.inf), frame.origin)
        return min(map(self.descend, self.starts(frame)), key=rank_of, default=nothing)

    def rounds(self, start: Vector | None) -> Iterator[None]:
        """Search without end, with a pause after each round. The caller's start is a round too."""
        leader = self.round_in(self.whole) if start is None else self.descend(start)
        yield
        term = 0
        for share in itertools.cycle(CLOSE_SHARES):
            found = self.round_in(self.whole)
            yield
            if improves(found.rank, leader.rank) or term >= LEADER_TERM:
                leader, term = found, 0
            found = self.round_in(self.close_frame(leader.x, share))
            yield
            gains = found.rank[0] + LEADER_GAIN * abs(found.rank[0]) < leader.rank[0]
            leader, term = min(leader, found, key=rank_of), 0 if gains else term + 1

    def search(self, start: Vector | None) -> None:
        """Run the rounds that were asked for, or up to a limit, or else while they help."""
        run, fruitless, before = self.run, 0, self.best.rank
        for _ in itertools.islice(self.rounds(start), self.settings.rounds or None):
            fruitless = 0 if improves(self.best.rank, before) else fruitless + 1
            before = self.best.rank
            at_goal = run.feasible and not run.has_target
            patience = FRUITLESS_ROUNDS if at_goal else FRUITLESS_ROUNDS_SHORT_OF_GOAL
            if fruitless >= patience and not (self.settings.rounds or run.limited):
                return


def rank_of(minimum: Minimum) -> tuple[float, float]:
    return minimum.rank


def explore(run: Run, settings: Settings, threads: int, descent: Descent | None = None) -> None:
    """Run Novel in each thread, each with a trace of its own."""
    sketch = Sketch(run)
    searches: list[Novel] = []

    def work(fork: Run, number: int) -> None:
        novel = Novel(fork, settings, sketch if number == 0 else Sketch(fork), descent)
        searches.append(novel)
        novel.search(run.problem.domain.start if number == 0 else None)

    try:
        in_threads(run, threads, work)
    finally:
        if searches:
            run.multipliers = min((novel.best for novel in searches), key=rank_of).multipliers


def search(run: Run, options: Mapping[str, Any], threads: int) -> None:
    """Run Novel with these options, as ``minimize(method="novel")`` does."""
    settings = read_settings(options)
    if run.problem.counts.any():
        name = run.problem.domain.names[np.flatnonzero(run.problem.counts)[0]]
        raise UsageError(f"method 'novel' follows gradients, but variable {name} is discrete")
    if run.problem.variables * run.problem.constraints > MOST_JACOBIAN_ENTRIES:
        raise UsageError(
            f"method 'novel' keeps a dense Jacobian, of at most {MOST_JACOBIAN_ENTRIES} entries; "
            "try 'auto'"
        )
    explore(run, settings, threads)
