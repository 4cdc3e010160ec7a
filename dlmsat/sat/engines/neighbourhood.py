"""Large-neighbourhood search (Shaw, 1998), guided by the multipliers of local search.

``csrc/sat/neighbourhood.h`` frees some variables. Unit propagation and core-guided search then
solve what is left of the formula over them, and the model moves to the result unless it is dearer.
"""

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, Index, Neighbourhood, Numbering, Simplification
from dlmsat.sat.engines.cores import Cores
from dlmsat.sat.engines.engine import LEAST_SHARE, Engine, Record
from dlmsat.sat.incumbent import Incumbent
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.settings import Settings

STARTING_WORK, WORK_PER_LITERAL = 30_000_000, 30
WORK_PER_MOVE = 40_000  # beside what is counted

# The size follows what can be solved in this much work.
EFFORT = 5_000_000
FIRST_SIZE, GROWTH, SHRINKAGE = 200, 1.05, 0.9


class Cutoff(Incumbent):
    """For a part of a formula, in which only models up to a given cost are of use."""

    def __init__(self, part: Formula, most: int) -> None:
        numbering, settings = Numbering(part), Settings()
        numbering.update(Budget(), keep_gaps=True)
        settings.once = True
        super().__init__(numbering, settings, Monitor())
        self.cost = most + 1


class QuickCores(Cores):
    most_goals_to_group = 0


class Lns(Engine):
    name = "lns"
    movable = True
    reads = ("multipliers",)
    growth = 1 / 16

    def reset(self) -> None:
        self._around: Neighbourhood | None = None
        self._size: float = FIRST_SIZE
        self._call = 0

    def share(self, record: Record) -> float:
        return 0 if self.incumbent.values is None else LEAST_SHARE + record.reward

    def backlog(self) -> int:
        literals = self.incumbent.formula.literals
        return 0 if self._around else STARTING_WORK + WORK_PER_LITERAL * literals

    def run(self, work: int) -> int:
        incumbent, around = self.incumbent, self._caught_up()
        done = offered_at = 0
        while done < work and around.cost > incumbent.bound and not incumbent.over:
            done += self._move(around)
            # Checking a model visits every clause, and is to stay a small part.
            if around.cost < incumbent.cost and done - offered_at > incumbent.formula.literals:
                incumbent.offer(around.values, self.name)
                offered_at = done
        if around.cost < incumbent.cost:
            incumbent.offer(around.values, self.name)
        return max(done, work)

    def _caught_up(self) -> Neighbourhood:
        incumbent, around = self.incumbent, self._around
        assert incumbent.values is not None
        if around is None or self._call != incumbent.call:
            index = Index(incumbent.formula, incumbent.budget)
            around = Neighbourhood(index, incumbent.values, incumbent.settings.seed)
            self._around, self._call = around, incumbent.call
        elif incumbent.cost < around.cost:
            around.adopt(incumbent.values)
        if incumbent.multipliers:
            around.guide(incumbent.multipliers)
        return around

    def _move(self, around: Neighbourhood) -> int:
        before = around.work
        if not (chosen := around.choose(int(self._size))):
            return EFFORT
        reduction = Simplification(chosen[0], Budget(), 1)
        cutoff = Cutoff(reduction.formula, most=chosen[1])
        solver = QuickCores(cutoff)
        work = WORK_PER_MOVE + 2 * reduction.statistics["work"] + solver.backlog()
        work += solver.run(EFFORT)
        solver.reset()
        if cutoff.values:
            around.move(reduction.restore(cutoff.values))
        work += around.work - before
        size = self._size * (GROWTH if work < EFFORT else SHRINKAGE) + 1
        self._size = min(size, self.incumbent.formula.variables)
        return work
