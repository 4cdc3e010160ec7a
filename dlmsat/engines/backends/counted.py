"""HiGHS's branch and bound in turns of counted work, and what makes a solution of its points."""

from collections.abc import Callable, Mapping
from math import frexp
from time import process_time

import numpy as np

from dlmsat._core import is_plain
from dlmsat.common.arrays import Vector
from dlmsat.common.highs import Program, Run
from dlmsat.task.limits import SECONDS_PER_WORK
from dlmsat.task.task import Task

# All that can be counted is how often HiGHS asks whether to stop, which is a rough measure of its
# work. Beyond this size, and with integers or reals, it is too rough, and the clock measures turns.
MOST_COUNTED_TERMS = 50_000
ROOT_WORK, ROOT_WORK_PER_TERM = 1_000_000, 600  # from one poll to the next
NODE_WORK, NODE_WORK_PER_TERM = 200_000, 100
PATIENCE = 2  # a counted turn ends anyway once it has taken this many times as long as it should
CHECKING_PER_TERM = 30
QUICK_SECONDS = 0.4
LARGEST_COST = 1e9
SHORT_PLACES, NOISE = 6, 1e-10


def is_timed(task: Task) -> bool:
    return task.formula.literals > MOST_COUNTED_TERMS or not is_plain(task.formula)


class CountedRun(Run):
    """``is_timed`` has the clock measure the work, as it does without integers."""

    def __init__(self, program: Program, options: Mapping[str, object], is_timed: bool) -> None:
        super().__init__(
            program, {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, **options}, cost_scale(program)
        )
        self._terms, self._is_timed = program.matrix.nnz, is_timed or not program.whole.any()

    def advance(self, work: int, stops: Callable[[], bool]) -> int:
        """Go on until it ends, has a better point, or has done this work. Gives the work done."""
        began, known, counted = process_time(), self.point, 0

        def done() -> int:
            timed = int((process_time() - began) / SECONDS_PER_WORK)
            return timed if self._is_timed or timed > PATIENCE * work else counted

        def pauses() -> bool:
            nonlocal counted
            if self.nodes:
                counted += NODE_WORK + NODE_WORK_PER_TERM * self._terms
            else:
                counted += ROOT_WORK + ROOT_WORK_PER_TERM * self._terms
            return self.point is not known or done() >= work or stops()

        self.resume(pauses)
        return max(done(), NODE_WORK)


def cost_scale(program: Program) -> float:
    """A power of two that lifts small costs clear of HiGHS's tolerances, which are absolute."""
    sizes = abs(program.costs[program.costs != 0])
    if not len(sizes):
        return 1.0
    return 2.0 ** (frexp(min(max(1, 1 / sizes.min()), LARGEST_COST / sizes.max()))[1] - 1)


def raise_safe_bound(task: Task, program: Program, prices: Vector, cost: float) -> float:
    """By these multipliers and the best cost. One that is rounded up allows for the tolerance."""
    matrix, incumbent = task.matrix, task.incumbent
    limits = matrix.widened(program.limits) if incumbent.unit else program.limits
    bounds = matrix.implied_bounds((), cost) or program.bounds
    bound = program._replace(bounds=bounds, limits=limits).safe_bound(prices)
    incumbent.raise_bound(min(bound, cost), "relaxation")
    return bound


def take_point(
    task: Task, program: Program, point: Vector, credit: str, effort: int = 10**10
) -> tuple[bytes | None, int]:
    """Offer the solution that a point of the task's program stands for. Gives it, and the work."""
    points, work = finished(task, program, point, effort)
    candidates = map(task.matrix.values_in, points)
    found = next((values for values in candidates if task.incumbent.consider(values, credit)), None)
    return found, work + CHECKING_PER_TERM * program.matrix.nnz


def solved(program: Program, seconds: float) -> Run:
    """A linear program, by the interior-point method if the simplex method is not quick."""
    for method, limit in ("simplex", min(seconds, QUICK_SECONDS)), ("ipm", seconds):
        run = Run(program, {"solver": method, "time_limit": limit}, cost_scale(program))
        run.resume(bool)
        if run.ending != "stopped":
            break
    return run


def finished(task: Task, program: Program, point: Vector, effort: int) -> tuple[list[Vector], int]:
    """Points with these whole values that may be solutions, the best first; and the work.

    The real values of a point from branch and bound may lean on integers that are a hair off. So
    the simplex method finds them anew, unless the effort is 0. A value that differs from a short
    decimal only by noise becomes that decimal.
    """
    point = np.where(program.whole, np.rint(point), point).clip(*program.bounds)
    if program.whole.all():
        return [point], 0
    points, work, began = [point], 0, process_time()
    if effort and program.whole.any():
        lower, upper = program.whole_from((point, point), program.bounds)
        reals, free = program.within((lower, upper))
        with solved(reals, min(SECONDS_PER_WORK * effort, task.budget.remaining)) as run:
            if run.point is not None:
                points.insert(0, lower)
                lower[free] = run.point
        work = int((process_time() - began) / SECONDS_PER_WORK)
    short = points[0].round(SHORT_PLACES)
    is_near = abs(short - points[0]) <= NOISE * abs(short).clip(1, 100)
    return [np.where(is_near, short, points[0]), *points], work
