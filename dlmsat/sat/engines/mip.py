"""Branch and bound by HiGHS, through SciPy. Its linear relaxation counts where clauses cannot.

SciPy's ``milp`` cannot be resumed, so each turn starts over with three times the nodes. It computes
in floating point. So its models are checked like any other, and its bounds and refutations are
passed on only where the numbers are small enough for its tolerances.
"""

from math import ceil, isfinite
from typing import TYPE_CHECKING, Any

from dlmsat.sat._core import Formula, has_chains
from dlmsat.sat.engines.engine import LEAST_SHARE, Engine, Record

if TYPE_CHECKING:
    from dlmsat.sat.programme import Programme

MOST_LITERALS = 5_000_000  # HiGHS takes some hundreds of bytes for each

STARTING_WORK = 150_000_000  # to import SciPy
WORK_PER_LITERAL = 3000  # before the first node
WORK_PER_NODE, WORK_PER_NODE_AND_LITERAL = 300_000, 100
MOST_NODES = 2**31 - 1

# Nothing counts the work within a node, and the first can take any time. Only the clock ends that.
SECONDS_PER_WORK = 4e-9

OPTIMAL, INFEASIBLE = 0, 2


class Mip(Engine):
    """For formulas with rows, and for covering and packing problems written as weighted CNF."""

    name = "highs"
    movable = True
    shortest_turn = 300_000_000
    growth = 2

    UNTRIED = 0.4  # its share before its first turn

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        if not 0 < formula.literals <= MOST_LITERALS:
            return False
        if formula.rows:
            return True
        return formula.weighted and None in formula.weights() and not has_chains(formula)

    def reset(self) -> None:
        self._programme: Programme | None = None
        self._literals = self._done_in = 0

    def share(self, record: Record) -> float:
        return LEAST_SHARE + record.reward if record.work else self.UNTRIED

    def backlog(self) -> int:
        unseen = self.incumbent.formula.literals - self._literals
        return WORK_PER_LITERAL * unseen + (0 if self._programme else STARTING_WORK)

    def run(self, work: int) -> int:
        from dlmsat.sat.programme import Programme

        incumbent, formula = self.incumbent, self.incumbent.formula
        if self._done_in == incumbent.call:
            return work
        programme = self._programme = Programme(formula)
        self._literals = formula.literals
        nodes = 1 + work // (WORK_PER_NODE + WORK_PER_NODE_AND_LITERAL * formula.literals)
        seconds = SECONDS_PER_WORK * (work + WORK_PER_LITERAL * formula.literals)
        outcome = programme.solve(incumbent.assumptions, min(nodes, MOST_NODES), seconds)
        if outcome.status in (OPTIMAL, INFEASIBLE):
            self._done_in = incumbent.call
        self._report(programme, outcome)
        return work

    def _report(self, programme: "Programme", outcome: Any) -> None:
        incumbent = self.incumbent
        if outcome.x is not None:
            values = programme.values_in(outcome.x)
            if incumbent.numbering.checked(values, incumbent.assumptions):
                incumbent.offer(values, self.name)
        if not programme.is_well_scaled:
            return
        if outcome.status == INFEASIBLE and incumbent.values is None:
            incumbent.refute(self.name, incumbent.assumptions)
        elif isfinite(dual := outcome.get("mip_dual_bound") or 0) and outcome.x is not None:
            bound = programme.constant + ceil(dual - programme.tolerance)
            if bound <= incumbent.cost and not incumbent.assumptions:
                incumbent.raise_bound(bound, self.name)
