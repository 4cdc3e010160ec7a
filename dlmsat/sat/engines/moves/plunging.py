"""Plunges: round a fractional variable, propagate, solve the relaxation again, and so on.

HiGHS's branch and bound spends most of a short run on cuts, and makes no dives of this kind. The
rules for choosing a variable are those of Berthold (2006).
"""

from array import array

import numpy as np

from dlmsat.arrays import Vector
from dlmsat.sat._core import Tree
from dlmsat.sat.backends.simplex import Simplex
from dlmsat.sat.task import Task

BACKTRACKING = 10  # the work of propagation, for each literal
WHOLE = 1e-6  # a value this near 0 or 1 is taken to be that
NOISE = 0.1
STEP = 0.7  # a step rounds several variables if they move by no more than this in all
RULES = ("longest", "highest", "nearest", "guided")  # the first finds a model most often


class Plunges:
    """Each plunge keeps some early decisions of the last, and has a rule of its own.

    A decision is a literal, as ``2 * variable + is_negated``.

    Attributes:
        is_done: Whether the relaxation itself is whole, or shows that no model beats the best.
    """

    def __init__(self, task: Task, simplex: Simplex, credit: str) -> None:
        self.is_done = False
        self._task, self._simplex, self._credit = task, simplex, credit
        self._random = np.random.default_rng(task.settings.seed)
        self._tree = Tree(task.formula, task.budget)
        self._decisions: list[int] = []
        self._last: list[int] = []  # the decisions of the last step, while it may be taken back
        self._rule = RULES[0]

    @property
    def work(self) -> int:
        return self._simplex.work + self._tree.work

    def run(self, work: int) -> None:
        end = self.work + work
        while self.work < end and not (self.is_done or self._task.over):
            self._step(end - self.work)

    def _step(self, work: int) -> None:
        task, simplex, ending = self._task, self._simplex, "infeasible"
        literals = array("I", self._decisions)
        if partial := self._tree.dive(literals, 0, BACKTRACKING * task.formula.literals):
            simplex.fix(partial)
            ending = simplex.solve(work, task.incumbent.cost - 1 + WHOLE)
        if ending == "optimal":
            self._descend(simplex.point())
        elif ending != "unfinished":
            self._retreat()

    def _descend(self, point: Vector) -> None:
        self._last = self._chosen(point)
        self._decisions += self._last
        if not self._last:
            self._task.incumbent.consider(self._simplex.program.values_in(point), self._credit)
            self._begin_anew()

    def _retreat(self) -> None:
        """Make only the first decision of the last step, or else the opposite one."""
        if not (last := self._last):
            self._begin_anew()
        elif len(last) > 1:
            del self._decisions[1 - len(last) :]
            self._last = last[:1]
        else:
            self._decisions[-1] ^= 1
            self._last = []

    def _begin_anew(self) -> None:
        self.is_done = not self._decisions
        del self._decisions[self._random.integers(1 + len(self._decisions) // 2) :]
        self._rule = RULES[self._random.integers(len(RULES))]

    def _chosen(self, point: Vector) -> list[int]:
        """Fractional variables that are near the values at which the rule aims."""
        decided = np.array(self._decisions, np.intp) // 2 - 1
        is_fractional = np.abs(point - 0.5) < 0.5 - WHOLE
        is_fractional[decided] = False
        fractional, best = np.flatnonzero(is_fractional), self._task.incumbent.values
        values, program = point[fractional], self._simplex.program
        scales = self._random.lognormal(0, NOISE, len(values))
        if self._rule == "guided" and best:
            aims = np.frombuffer(best, np.bool_)[1:][fractional]
        elif self._rule == "nearest":
            aims = values > 0.5
        elif self._rule == "longest":  # the least cost for each constraint that it is in
            aims = program.costs[fractional] >= 0
            scales *= (1 + np.abs(program.costs[fractional])) / (1 + program.lengths[fractional])
        else:
            aims = np.ones(len(values), bool)
        distances = np.abs(aims - values)
        order = np.argsort(distances * scales)
        chosen = order[: max(1, int(np.searchsorted(np.cumsum(distances[order]), STEP)))]
        return list((2 * (fractional[chosen] + 1) + ~aims[chosen]).tolist())
