"""Iterative deepening and the anytime schedule (Chen, 2001, sections 3.2, 3.3.3 and 5.3).

The best length of a run depends on the problem. So the tries start short and double in length.
That costs a constant factor more than the best length would, and the user need not choose a
cooling rate.
"""

import math
from collections.abc import Callable

from dlmsat.optimize._core import Point, Run, deepened_length
from dlmsat.optimize.common.ranking import improves
from dlmsat.optimize.common.threads import in_threads

Try = Callable[[Run, Point, int], None]

FIRST_LENGTH_PER_VARIABLE = 10
TRIES_PER_LENGTH = 3
REFINEMENTS_PER_LENGTH = 6  # each a quarter as long as a try
FRUITLESS_DOUBLINGS = 2


class Deepening:
    """Tries of one search, with the threads in step at each length.

    Without ``restart``, every try but the first begins at the best point. ``refine`` is a second
    search, which always begins there, with the best multipliers.
    """

    def __init__(
        self, run: Run, attempt: Try, threads: int, *, restart: bool, refine: Try | None
    ) -> None:
        self.run, self.attempt, self.threads = run, attempt, threads
        self.restart, self.refine = restart, refine
        self.first_length = FIRST_LENGTH_PER_VARIABLE * run.problem.variables
        self.best_end = (math.inf, math.inf)

    def start(self, run: Run, is_first: bool) -> Point:
        """The caller's start begins each length. Other tries begin at random, if they may."""
        problem = run.problem
        given = problem.domain.start if self.restart or run.x is None else run.x
        if given is not None and (is_first or not self.restart):
            return Point(problem, problem.snap(given))
        return Point(problem, run.draw())

    def best_point(self, run: Run, _: bool) -> Point:
        point = Point(run.problem, run.draw() if run.x is None else run.x)
        point.multipliers[:] = self.run.multipliers
        return point

    def repeat(
        self, search: Try, start: Callable[[Run, bool], Point], count: int, length: int
    ) -> None:
        def share(run: Run, thread: int) -> None:
            for number in range(math.ceil(count / self.threads)):
                point = start(run, thread == number == 0)
                try:
                    search(run, point, length)
                finally:
                    if (rank := run.rank(point.values)) <= self.best_end:
                        self.best_end, self.run.multipliers = rank, point.multipliers

        in_threads(self.run, self.threads, share)

    def try_length(self, length: int) -> None:
        self.repeat(self.attempt, self.start, TRIES_PER_LENGTH, length)
        if self.refine is not None and self.run.feasible:
            self.repeat(self.refine, self.best_point, REFINEMENTS_PER_LENGTH, length // 4)

    def deepen(self, least_evaluations: int, most_evaluations: float) -> None:
        """Stop when longer tries no longer help (figure 4.5), unless there is a target."""
        run = self.run
        doublings = fruitless = 0
        while run.evaluations < most_evaluations:
            before = run.standing
            self.try_length(deepened_length(self.first_length, doublings))
            fruitless = 0 if improves(run.standing, before) else fruitless + 1
            settled = fruitless >= FRUITLESS_DOUBLINGS and run.evaluations >= least_evaluations
            if settled and run.feasible and not run.has_target:
                return
            doublings += 1

    def anytime(self) -> None:
        """Lower a target step by step, and deepen afresh for each one (figure 5.3).

        This goes on until a limit ends it, since the last target is out of reach.
        """
        run = self.run
        target, step, doublings = math.inf, None, 0
        while True:
            self.try_length(deepened_length(self.first_length, doublings))
            doublings += 1
            if run.feasible and run.objective <= target:
                step = step or max(0.1 * abs(run.objective), 0.1)
                target, doublings = run.objective - step, 0
