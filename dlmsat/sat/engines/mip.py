"""Branch and bound by HiGHS. Its linear relaxation counts where clauses cannot.

HiGHS cannot be resumed, so each turn starts over from the best model with three times the work. It
computes in floating point. So its models are checked like any other, and its bounds and
refutations are passed on only where the numbers are small enough for its tolerances.
"""

from itertools import count
from math import ceil, inf, isfinite
from typing import TYPE_CHECKING, Any

from dlmsat.sat._core import Formula, has_chains
from dlmsat.sat.engines.engine import LEAST_SHARE, Engine, Record

if TYPE_CHECKING:
    from dlmsat.sat.program import ZeroOneProgram

MOST_LITERALS = 5_000_000  # HiGHS takes some hundreds of bytes for each

STARTING_WORK = 100_000_000  # to import it and SciPy
WORK_PER_LITERAL = 3000  # to presolve

# All that can be counted is how often HiGHS asks whether to stop. Beyond this size it may go for
# many seconds without asking, so the clock ends its turn too.
MOST_COUNTED_LITERALS = 50_000
WORK_PER_POLL, WORK_PER_POLL_AND_LITERAL = 200_000, 1000
SECONDS_PER_WORK = 4e-9

SEEDS = 2**31


class Mip(Engine):
    """For formulas with rows, and for small covering and packing problems in weighted CNF."""

    name = "highs"
    movable = True
    shortest_turn = 300_000_000
    growth = 2

    UNTRIED = 0.4  # its share before its first turn

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        if formula.rows:
            return 0 < formula.literals <= MOST_LITERALS
        is_small = formula.weighted and 0 < formula.literals <= MOST_COUNTED_LITERALS
        return is_small and None in formula.weights() and not has_chains(formula)

    def reset(self) -> None:
        self._literals = self._done_in = 0

    def share(self, record: Record) -> float:
        return LEAST_SHARE + record.reward if record.work else self.UNTRIED

    def backlog(self) -> int:
        unseen = self.incumbent.formula.literals - self._literals
        return WORK_PER_LITERAL * unseen + (0 if self._literals else STARTING_WORK)

    def run(self, work: int) -> int:
        from dlmsat.highs import best_point, ending_of, loaded
        from dlmsat.sat.program import ZeroOneProgram

        incumbent, formula = self.incumbent, self.incumbent.formula
        if self._done_in == incumbent.call:
            return work
        program, self._literals = ZeroOneProgram(formula), formula.literals
        polls, most_polls, seconds = count(), *self._limits(work)

        def poll(event: Any) -> None:
            event.interrupt(next(polls) >= most_polls or incumbent.over)

        def take(point: Any) -> None:
            incumbent.consider(program.values_in(point), self.name)

        seed = (incumbent.settings.seed + work) % SEEDS
        options = {"time_limit": seconds, "mip_rel_gap": 0.0, "random_seed": seed}
        with loaded(program.under(incumbent.assumptions), options) as highs:
            if incumbent.values:
                start = program.point_of(incumbent.values)
                highs.setSolution(len(start), range(len(start)), start)
            highs.cbMipInterrupt.subscribe(poll)
            highs.cbMipImprovingSolution.subscribe(lambda event: take(event.data_out.mip_solution))
            highs.run()
            ending, point = ending_of(highs), best_point(highs)
            dual = highs.getInfo().mip_dual_bound
        if ending != "stopped":
            self._done_in = incumbent.call
        if point is not None:
            take(point)
        if program.is_well_scaled:
            self._conclude(program, ending, -inf if point is None else dual)
        return work

    def _limits(self, work: int) -> tuple[float, float]:
        """The polls and the seconds that a turn may take."""
        if self._literals <= MOST_COUNTED_LITERALS:
            return work / (WORK_PER_POLL + WORK_PER_POLL_AND_LITERAL * self._literals), inf
        return inf, SECONDS_PER_WORK * (work + WORK_PER_LITERAL * self._literals)

    def _conclude(self, program: "ZeroOneProgram", ending: str, dual: float) -> None:
        incumbent = self.incumbent
        if ending == "infeasible" and incumbent.values is None:
            incumbent.refute(self.name, incumbent.assumptions)
        elif isfinite(dual) and not incumbent.assumptions:
            bound = program.constant + ceil(dual - program.tolerance)
            if bound <= incumbent.cost:
                incumbent.raise_bound(bound, self.name)
