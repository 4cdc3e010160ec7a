"""A formula's linear relaxation in HiGHS's simplex method, which keeps its basis between solves."""

from typing import Literal

import numpy as np

from dlmsat.arrays import Vector
from dlmsat.highs import new_highs, pass_model, set_options
from dlmsat.sat._core import Formula
from dlmsat.sat.backends.program import ZeroOneProgram
from dlmsat.sat.policy import SECONDS_PER_WORK

LOADING_PER_LITERAL = 100
WORK_PER_SOLVE, WORK_PER_SOLVE_AND_LITERAL = 100_000, 20
WORK_PER_ITERATION, WORK_PER_ITERATION_AND_LITERAL = 10_000, 0.3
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
        program: The formula as HiGHS has it.
        work: An estimate of what it has done so far.
    """

    def __init__(self, formula: Formula) -> None:
        self.program, self._literals = ZeroOneProgram(formula), formula.literals
        self.work = LOADING_PER_LITERAL * formula.literals
        self._partial = np.full(formula.variables, 2, np.uint8)
        self._highs, whole = new_highs({"presolve": "off"}), self.program.under([])
        status = pass_model(self._highs, whole._replace(whole=~whole.whole))
        self._is_refused = status.name == "kError"

    def fix(self, partial: bytes) -> None:
        """Fix exactly those variables whose value is not 2."""
        values = np.frombuffer(partial, np.uint8)[1:]
        changed = np.flatnonzero(values != self._partial).astype(np.int32)
        lower, upper = values[changed] == 1, values[changed] != 0
        self._highs.changeColsBounds(len(changed), changed, 1.0 * lower, 1.0 * upper)
        self._partial = values

    def solve(self, work: int, most: float = np.inf) -> Ending:
        """Go on for about this much work. A cost above ``most`` counts as infeasible."""
        if self._is_refused:
            return "failed"
        highs = self._highs
        each = WORK_PER_ITERATION + int(WORK_PER_ITERATION_AND_LITERAL * self._literals)
        limits = {
            "simplex_iteration_limit": 1 + max(0, work) // each,
            "time_limit": highs.getRunTime()
            + SLOWNESS * SECONDS_PER_WORK * max(work, WORK_PER_SOLVE),
            "objective_bound": most - self.program.constant,
        }
        set_options(highs, limits)
        highs.run()
        status, iterations = highs.getModelStatus().name, highs.getInfo().simplex_iteration_count
        self.work += WORK_PER_SOLVE + WORK_PER_SOLVE_AND_LITERAL * self._literals
        self.work += SLOWNESS * work if status == "kTimeLimit" else each * max(0, iterations)
        ending = ENDINGS.get(status, "failed")
        return "infeasible" if ending == "optimal" and self.cost > most else ending

    @property
    def cost(self) -> float:
        return float(self._highs.getObjectiveValue()) + self.program.constant

    def point(self) -> Vector:
        """The values from variable 1 on."""
        return np.array(self._highs.getSolution().col_value[: len(self._partial)])

    def prices(self) -> Vector:
        """The multipliers of the clauses and then of the rows."""
        return self.program.prices_of(np.array(self._highs.getSolution().row_dual))
