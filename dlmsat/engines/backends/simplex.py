"""A linear relaxation in HiGHS's simplex method, which keeps its basis between solves."""

from typing import Literal

import numpy as np

from dlmsat.common.arrays import Vector
from dlmsat.common.highs import Program, Range, new_highs, pass_model, set_options
from dlmsat.task.limits import SECONDS_PER_WORK

LOADING_PER_TERM = 100
WORK_PER_SOLVE, WORK_PER_SOLVE_AND_TERM = 200_000, 20
WORK_PER_ITERATION, WORK_PER_ITERATION_AND_TERM = 10_000, 0.3
SLOWNESS = 3  # the clock ends a solve that takes this many times as long as it should

Ending = Literal["optimal", "infeasible", "unfinished", "failed"]
ENDINGS: dict[str, Ending] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kObjectiveBound": "infeasible",
    "kIterationLimit": "unfinished",
    "kTimeLimit": "unfinished",
}


class Simplex:
    """All that it says is in floating point, and so only advice.

    Attributes:
        work: An estimate of what it has done so far.
    """

    def __init__(self, program: Program, is_timed: bool) -> None:
        self._is_timed = is_timed
        self.program, self._bounds, self._terms = program, program.bounds, program.matrix.nnz
        self.work: int = LOADING_PER_TERM * self._terms
        self._highs = new_highs({"presolve": "off"})
        status = pass_model(self._highs, program._replace(whole=np.zeros_like(program.whole)))
        self._is_refused = status.name == "kError"

    def confine(self, bounds: Range) -> None:
        """Give the whole columns these bounds."""
        lower, upper = self.program.whole_from(bounds, self._bounds)
        changed = np.flatnonzero((lower != self._bounds[0]) | (upper != self._bounds[1]))
        self._highs.changeColsBounds(
            len(changed), changed.astype(np.int32), lower[changed], upper[changed]
        )
        self._bounds = lower, upper

    def solve(self, work: int, most: float = np.inf) -> Ending:
        """Go on for about this much work. A cost above ``most`` counts as infeasible."""
        if self._is_refused:
            return "failed"
        highs = self._highs
        each = WORK_PER_ITERATION + int(WORK_PER_ITERATION_AND_TERM * self._terms)
        slowness, began = 1 if self._is_timed else SLOWNESS, highs.getRunTime()
        limits = {
            "simplex_iteration_limit": 2**30 if self._is_timed else 1 + max(0, work) // each,
            "time_limit": began + slowness * SECONDS_PER_WORK * max(work, WORK_PER_SOLVE),
            "objective_bound": most,
        }
        set_options(highs, limits)
        highs.run()
        status, iterations = highs.getModelStatus().name, highs.getInfo().simplex_iteration_count
        self.work += WORK_PER_SOLVE + WORK_PER_SOLVE_AND_TERM * self._terms
        if self._is_timed or status == "kTimeLimit":
            self.work += int((highs.getRunTime() - began) / SECONDS_PER_WORK)
        else:
            self.work += each * max(0, iterations)
        ending = ENDINGS.get(status, "failed")
        return "infeasible" if ending == "optimal" and self.cost > most else ending

    @property
    def cost(self) -> float:
        return float(self._highs.getObjectiveValue())

    def point(self) -> Vector:
        return np.array(self._highs.getSolution().col_value)

    def prices(self) -> Vector:
        """The multipliers of the rows."""
        return np.array(self._highs.getSolution().row_dual)
