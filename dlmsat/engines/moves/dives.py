"""The orders and the values of the dives that look for a solution from nothing."""

from math import inf

import numpy as np

from dlmsat._core import Rota
from dlmsat.common.arrays import Indices, Vector
from dlmsat.engines.backends.counted import take_point
from dlmsat.task.task import Task

TRIAL = 100_000_000
EFFORT, EFFORT_PER_ENTRY = 10_000_000, 400  # it grows with each try, until there is a solution
EFFORT_ON_REALS, FIRST_EFFORT_ON_REALS = 100_000_000, 600_000_000
WORK_PER_DIVE, WORK_PER_COLUMN = 100_000, 60
MOST_NOISE = 0.1  # of all places in the order
FAR = 1e18

# An order, and the values to aim at. "dispatch" takes the wide integers by their lower bounds, and
# "free" the side on which a column can break fewer rows.
RECIPES = [
    ("dispatch", "low"),
    ("given", "high"),
    ("degree", "free"),
    ("certainty", "relaxed"),
    ("given", "low"),
    ("degree", "high"),
    ("largest", "relaxed"),
    ("given", "free"),
]


class Dives:
    """Each recipe is made the more often the more it has paid, with noise after its first try."""

    def __init__(self, task: Task, credit: str) -> None:
        self._task, self._credit, matrix = task, credit, task.matrix
        self._random, self._rota = np.random.default_rng(task.settings.seed), Rota(TRIAL)
        self._propagator, program = matrix.propagator(), matrix.program
        self._lower, self._upper = (bound.copy() for bound in self._propagator.bounds)
        self._integers = np.flatnonzero(program.whole)
        self._is_wide = self._upper - self._lower > 1
        rising, falling = (program.matrix > 0).T, (program.matrix < 0).T
        below, above = (1.0 * np.isfinite(limit) for limit in program.limits)
        # The rows that a column may break by falling, and by rising.
        self._down = rising @ below + falling @ above + (matrix.conditions < 0).sum(axis=0)
        self._up = rising @ above + falling @ below + (matrix.conditions > 0).sum(axis=0)
        self._tries = [0] * len(RECIPES)
        self._program = matrix.unconditional(guesses=True)[0]

    @property
    def has_new_recipe(self) -> bool:
        return any(
            first and not tries for first, tries in zip(self._firsts(), self._tries, strict=True)
        )

    def _firsts(self) -> list[float]:
        has_guide = self._task.hints.guide is not None
        return [1.0 * (has_guide or aim != "relaxed") for _, aim in RECIPES]

    def step(self) -> int:
        """Make the dive whose turn it is. Gives the work."""
        incumbent, place = self._task.incumbent, self._rota.next(self._firsts())
        assert place is not None
        cost = incumbent.cost
        work = self._dive(*RECIPES[place], self._tries[place])
        self._tries[place] += 1
        self._rota.book(place, work, cost, incumbent.cost)
        return work

    def _dive(self, rule: str, aim: str, tries: int) -> int:
        """Where it fails, local search may repair its point."""
        task, matrix, propagator = self._task, self._task.matrix, self._propagator
        is_first, before = task.incumbent.values is None, propagator.work
        effort = EFFORT + EFFORT_PER_ENTRY * (matrix.program.matrix.nnz + matrix.conditions.nnz)
        effort *= 1 + 2 * tries * is_first
        order = self._order(rule, MOST_NOISE * self._random.random() ** 3 if tries else 0)
        by_bound = self._is_wide[self._integers].sum() * (rule == "dispatch")
        arrived = propagator.dive(order, self._targets(aim), task.budget, effort, by_bound=by_bound)
        work = WORK_PER_DIVE + WORK_PER_COLUMN * len(self._lower) + propagator.work - before
        point = np.zeros(len(self._lower)).clip(*propagator.bounds)
        if arrived and matrix.program.least_cost(propagator.bounds) < task.incumbent.cost:
            effort = max(effort, FIRST_EFFORT_ON_REALS if is_first else EFFORT_ON_REALS)
            work += take_point(task, self._program, point, self._credit, effort)[1]
        if task.incumbent.values is None and task.start is None:
            task.hints.closest = matrix.values_in(point)
        return work

    def _order(self, rule: str, noise: float) -> Indices:
        if rule == "dispatch":
            keys = np.where(self._is_wide, self._upper.clip(max=FAR), 2 * FAR)
        elif rule == "degree":
            keys = -(self._up + self._down)
        elif rule == "certainty":
            keys = abs(self._relaxed() - np.rint(self._relaxed()))
        elif rule == "largest":
            keys = self._lower.clip(min=-FAR) - self._relaxed()
        else:
            keys = np.arange(len(self._lower))
        ranks = np.argsort(np.argsort(keys[self._integers], kind="stable"))
        places = ranks + noise * len(ranks) * self._random.normal(size=len(ranks))
        is_late = (rule == "dispatch") & ~self._is_wide[self._integers]
        return self._integers[np.lexsort([places, is_late])]

    def _targets(self, aim: str) -> Vector:
        if aim == "relaxed":
            return np.floor(self._relaxed() + self._random.uniform(0.3, 0.9, len(self._lower)))
        goes_up = {"low": False, "high": ~self._is_wide, "free": self._up < self._down}[aim]
        return np.where(goes_up, inf, np.full(len(self._lower), -inf))

    def _relaxed(self) -> Vector:
        assert self._task.hints.guide is not None
        return self._task.matrix.padded(self._task.hints.guide.point)
