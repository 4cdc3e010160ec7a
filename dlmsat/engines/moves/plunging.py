"""Plunges: round a fractional column, propagate, solve the relaxation again, and so on.

HiGHS's branch and bound spends most of a short run on cuts, and makes no dives of this kind. The
rules for choosing a column are those of Berthold (2006).
"""

from typing import NamedTuple

import numpy as np

from dlmsat.common.arrays import Vector
from dlmsat.engines.backends.counted import take_point
from dlmsat.engines.backends.simplex import Simplex
from dlmsat.task.task import Task

BACKTRACKING = 30  # the work of propagation, for each term
WHOLE = 1e-6  # a value this near a whole one is taken to be that
NOISE = 0.1
STEP = 0.7  # a step rounds several columns if they move by no more than this in all
RULES = ("longest", "highest", "nearest", "guided")  # the first finds a solution most often


class Decision(NamedTuple):
    column: int
    value: float
    other: float  # the whole number on the other side of the relaxed value


class Plunges:
    """Each plunge keeps some early decisions of the last, and has a rule of its own.

    Attributes:
        is_done: Whether the relaxation itself is whole, or a plunge has failed to beat the best
            solution. Further ones seldom would.
    """

    def __init__(self, task: Task, simplex: Simplex, credit: str) -> None:
        self.is_done = False
        self._task, self._simplex, self._credit = task, simplex, credit
        self._random = np.random.default_rng(task.settings.seed)
        program = simplex.program
        self._propagator = task.matrix.propagator()
        self._lengths = np.bincount(program.matrix.indices, minlength=len(program.costs))
        self._decisions: list[Decision] = []
        self._last: list[Decision] = []  # those of the last step, while it may be taken back
        self._rule = RULES[0]

    @property
    def work(self) -> int:
        return self._simplex.work + self._propagator.work

    def run(self, work: int) -> None:
        end = self.work + work
        while self.work < end and not (self.is_done or self._task.over):
            self._step(end - self.work)

    def _step(self, work: int) -> None:
        incumbent, simplex, ending = self._task.incumbent, self._simplex, "infeasible"
        columns, values, _ = np.array(self._decisions).reshape(-1, 3).T
        targets, effort = np.zeros(len(self._lengths)), BACKTRACKING * (100 + self._lengths.sum())
        targets[columns.astype(int)] = values
        if self._propagator.dive(columns, targets, self._task.budget, effort):
            simplex.confine(self._propagator.bounds)
            ending = simplex.solve(
                work, incumbent.cost - incumbent.slack if incumbent.values else np.inf
            )
        if ending == "optimal":
            self._descend(simplex.point())
        elif ending != "unfinished":
            self._retreat()

    def _descend(self, point: Vector) -> None:
        self._last = self._chosen(point)
        self._decisions += self._last
        if not self._last:
            best = self._task.incumbent.values
            take_point(self._task, self._simplex.program, point, self._credit)
            self._begin_anew(has_gained=self._task.incumbent.values is not best)

    def _retreat(self) -> None:
        """Make only the first decision of the last step, or else the opposite one."""
        if not (last := self._last):
            self._begin_anew(has_gained=False)
        elif len(last) > 1:
            del self._decisions[1 - len(last) :]
            self._last = last[:1]
        else:
            self._decisions[-1] = last[0]._replace(value=last[0].other)
            self._last = []

    def _begin_anew(self, has_gained: bool) -> None:
        is_needed = has_gained or self._task.incumbent.values is None
        self.is_done = not (self._decisions and is_needed)
        del self._decisions[self._random.integers(1 + len(self._decisions) // 2) :]
        self._rule = RULES[self._random.integers(len(RULES))]

    def _chosen(self, point: Vector) -> list[Decision]:
        """Fractional variables that are near the values at which the rule aims."""
        matrix, program = self._task.matrix, self._simplex.program
        best = self._task.incumbent.values
        is_fractional = program.whole & (abs(point - np.rint(point)) > WHOLE)
        is_fractional[[decision.column for decision in self._decisions]] = False
        fractional = np.flatnonzero(is_fractional[: matrix.deciding])
        values, floors = point[fractional], np.floor(point[fractional])
        scales = self._random.lognormal(0, NOISE, len(values))
        if self._rule == "guided" and best:
            goes_up = matrix.point_of(best)[fractional] > values
        elif self._rule == "nearest":
            goes_up = values - floors > 0.5
        elif self._rule == "longest":  # the least cost for each row that it is in
            goes_up = program.costs[fractional] >= 0
            scales *= (1 + abs(program.costs[fractional])) / (1 + self._lengths[fractional])
        else:
            goes_up = np.ones(len(values), bool)
        distances = abs(floors + goes_up - values)
        order = np.argsort(distances * scales)
        chosen = order[: max(1, int(np.searchsorted(np.cumsum(distances[order]), STEP)))]
        return [
            Decision(fractional[at], floors[at] + goes_up[at], floors[at] + 1 - goes_up[at])
            for at in chosen
        ]
