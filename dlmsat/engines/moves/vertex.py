"""The relaxation by the simplex method, for the programs on which that is quick.

On some programs the gradient method takes many seconds where this takes a fraction of one. Its
solution also has fewer fractional values, so it suggests other neighbourhoods.
"""

from math import inf

import numpy as np

from dlmsat._core import Saddle, is_plain, whole_total
from dlmsat.common.arrays import Vector
from dlmsat.engines.backends.counted import raise_safe_bound
from dlmsat.engines.backends.simplex import Simplex
from dlmsat.engines.moves.plunging import Plunges
from dlmsat.task.hints import Guide
from dlmsat.task.task import Task

STEP, STEP_PER_TERM = 100_000_000, 20_000  # the second holds if that is less
MOST_WORK = 500_000_000  # to solve the relaxation


class Vertex:
    """Solves the relaxation of the whole formula, and then plunges from there.

    Only the multipliers are taken from HiGHS. The bound is computed from them safely.

    Attributes:
        guide: The relaxation's solution, once there is one.
    """

    def __init__(self, task: Task, credit: str) -> None:
        self.guide: Guide | None = None
        self.has_work = True
        self._task, self._credit, self._known_cost = task, credit, inf
        self._simplex: Simplex | None = None
        self._saddle: Saddle | None = None
        self._prices: Vector | None = None
        self._plunges: Plunges | None = None

    def step(self) -> int:
        """Gives the work."""
        work = self._plunge(self._plunges) if self._plunges else self._relax()
        if not self.has_work:
            self._simplex = self._plunges = None
        return work

    def use_best_cost(self) -> None:
        """It fixes literals. It also bounds more columns, without which there may be no bound."""
        task, cost = self._task, self._task.incumbent.cost
        if task.settled or task.incumbent.values is None or cost >= self._known_cost:
            return
        if self._saddle and task.settings.once:
            self._known_cost = cost
            task.hints.add_units(self._saddle.forced(int(cost)))
        elif self._prices is not None:
            bound = raise_safe_bound(task, self._program, self._prices, cost)
            self._known_cost = cost if bound == -inf else -inf

    def _relax(self) -> int:
        task, matrix = self._task, self._task.matrix
        before = self._simplex.work if self._simplex else 0
        simplex = self._simplex = self._simplex or Simplex(
            matrix.unconditional()[0], not is_plain(task.formula)
        )
        ending, program = simplex.solve(STEP), simplex.program
        if ending != "optimal":
            is_needed = task.incumbent.values is None and not is_plain(task.formula)
            self.has_work = ending == "unfinished" and (is_needed or simplex.work < MOST_WORK)
            return simplex.work - before
        if is_plain(task.formula):
            prices, self._saddle = np.zeros(len(matrix.is_row)), Saddle(task.formula)
            prices[matrix.is_row] = simplex.prices() * matrix.scales
            bound = min(self._saddle.consider(prices), whole_total(task.formula))
            task.incumbent.raise_bound(bound, "relaxation")
        else:
            self._program, self._prices = program, simplex.prices()
            raise_safe_bound(task, program, self._prices, inf)
        advice = matrix.advice_from(program, simplex.point(), simplex.prices())
        self.guide = Guide(*advice, simplex.cost)
        self._plunges = Plunges(task, simplex, self._credit)
        return simplex.work - before

    def _plunge(self, plunges: Plunges) -> int:
        before = plunges.work
        plunges.run(min(STEP, STEP_PER_TERM * (1 + self._task.formula.literals)))
        self.has_work = not plunges.is_done
        return plunges.work - before
