"""Iterative deepening and the anytime schedule (Chen, 2001, sections 3.2, 3.3.3 and 5.3).

No one length of run suits every problem. Tries start short and double, which costs a constant
factor more than the best length would have, and leaves the user no cooling rate to choose.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

from dlmsat._base import Stopped
from dlmsat.optimize._core import Point, Run, deepened_length

Outcome = TypeVar("Outcome")
Try = Callable[[Run, Point, int], None]

TRIES_PER_LENGTH = 3
FRUITLESS_DOUBLINGS = 2
SIGNIFICANT = 1e-6


def improves(new: tuple[float, float], old: tuple[float, float]) -> bool:
    """Whether one ``Run.rank`` is ahead of another by more than a local search's precision."""
    if old[0] < math.inf:
        return new[0] < old[0] - SIGNIFICANT * (abs(old[0]) + 1e-3)
    return new[0] < math.inf or new[1] < 0.9 * old[1]


def in_threads(run: Run, threads: int, task: Callable[[Run, int], Outcome]) -> list[Outcome]:
    """Call ``task`` with a fork of ``run`` and its number in each thread, and merge the forks."""
    if threads == 1:
        return [task(run, 0)]
    outcomes: dict[int, Outcome] = {}

    def work(fork: Run, number: int) -> None:
        try:
            with suppress(Stopped):
                outcomes[number] = task(fork, number)
        except BaseException:
            run.budget.stop()
            raise
        if fork.reached_target:
            run.budget.stop()

    forks = run.fork(threads)
    with ThreadPoolExecutor(threads) as pool:
        try:
            futures = [pool.submit(work, fork, number) for number, fork in enumerate(forks)]
            wait(futures)
        except BaseException:  # Ctrl-C
            run.budget.stop()
            raise
    for future, fork in zip(futures, forks, strict=True):
        future.result()
        run.absorb(fork)
    run.report()
    if run.ended:
        raise Stopped
    return [outcomes[number] for number in sorted(outcomes)]


class Deepening:
    """Tries of one search, with the threads in step at each length."""

    def __init__(self, run: Run, attempt: Try, threads: int, *, restart: bool = True) -> None:
        self.run, self.attempt, self.threads, self.restart = run, attempt, threads, restart
        self.first_length = 10 * run.problem.variables
        self.best_end = (math.inf, math.inf)

    def start(self, run: Run, is_first: bool) -> Point:
        """The caller's start begins each length. Other tries begin at random, if they may."""
        problem = run.problem
        given = problem.domain.start if self.restart or self.run.x is None else self.run.x
        if given is not None and (is_first or not self.restart):
            return Point(problem, problem.snap(given))
        return Point(problem, run.draw())

    def try_length(self, doublings: int) -> None:
        length = deepened_length(self.first_length, doublings)

        def tries(run: Run, number: int) -> list[Point]:
            count = math.ceil(TRIES_PER_LENGTH / self.threads)
            points = [self.start(run, number == k == 0) for k in range(count)]
            for point in points:
                try:
                    self.attempt(run, point, length)
                except Stopped:
                    if self.run.multipliers is None or run.reached_target:
                        self.run.multipliers = point.multipliers
                    raise
            return points

        for points in in_threads(self.run, self.threads, tries):
            for point in points:
                if (rank := self.run.rank(point.values)) <= self.best_end:
                    self.best_end, self.run.multipliers = rank, point.multipliers

    def deepen(self, least_length: int, most_evaluations: float) -> None:
        """Stop when longer tries no longer help, once they have ``least_length`` (figure 4.5)."""
        run = self.run
        doublings = fruitless = 0
        while run.evaluations < most_evaluations:
            before = run.standing
            self.try_length(doublings)
            fruitless = 0 if improves(run.standing, before) else fruitless + 1
            long_enough = deepened_length(self.first_length, doublings) >= least_length
            if fruitless >= FRUITLESS_DOUBLINGS and long_enough and run.feasible:
                if not run.has_target:
                    return
            doublings += 1

    def anytime(self) -> None:
        """Lower a target step by step, and deepen afresh for each one (figure 5.3).

        This goes on until a limit ends it, since the last target is out of reach.
        """
        run = self.run
        target, step, doublings = math.inf, None, 0
        while True:
            self.try_length(doublings)
            doublings += 1
            if run.feasible and run.objective <= target:
                step = step or max(0.1 * abs(run.objective), 0.1)
                target, doublings = run.objective - step, 0
