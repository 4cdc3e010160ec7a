"""Large-neighbourhood search on clauses: free the variables around a false soft clause, and solve
them by cores.

It keeps a model of its own, so a move costs the same however large the formula is.
"""

from dlmsat._core import Index, Neighbourhood, Simplification
from dlmsat.common._base import Budget
from dlmsat.engines.bases.engine import Engine
from dlmsat.engines.cores import Cores
from dlmsat.task.parts import Part

STARTING_WORK, WORK_PER_LITERAL = 30_000_000, 30
WORK_PER_MOVE = 40_000  # beside what is counted

# The size follows what can be solved in this much work.
EFFORT = 5_000_000
FIRST_SIZE, GROWTH, SHRINKAGE = 200, 1.05, 0.9


class QuickCores(Cores):
    most_goals_to_group = 0


class ClauseLns(Engine):
    """The model moves to each result that is no dearer."""

    name = "lns"
    movable = True

    def reset(self) -> None:
        self._around: Neighbourhood | None = None
        self._size: float = FIRST_SIZE
        self._call = 0

    def has_work(self) -> bool:
        return self.incumbent.values is not None

    def backlog(self) -> int:
        return 0 if self._around else STARTING_WORK + WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        task, incumbent, around = self.task, self.incumbent, self._caught_up()
        done = offered_at = 0
        while done < work and around.cost > incumbent.bound and not task.over:
            done += self._move(around)
            # Checking a model visits every clause, and is to stay a small part.
            if around.cost < incumbent.cost and done - offered_at > task.formula.literals:
                incumbent.offer(around.values, self.name)
                offered_at = done
        if around.cost < incumbent.cost:
            incumbent.offer(around.values, self.name)
        return max(done, work)

    def _caught_up(self) -> Neighbourhood:
        task, incumbent, around = self.task, self.incumbent, self._around
        assert incumbent.values is not None
        if around is None or self._call != task.call:
            index = Index(task.formula, task.budget)
            around = Neighbourhood(index, incumbent.values, task.settings.seed)
            self._around, self._call = around, task.call
        elif incumbent.cost < around.cost:
            around.adopt(incumbent.values)
        return around

    def _move(self, around: Neighbourhood) -> int:
        before = around.work
        if not (chosen := around.choose(int(self._size))):
            return EFFORT
        reduction = Simplification(chosen[0], Budget(), 1)
        part = Part(reduction.formula, self.task)
        part.incumbent.cost = chosen[1] + 1
        solver = QuickCores(part)
        work = WORK_PER_MOVE + 2 * reduction.statistics["work"] + solver.backlog()
        work += solver.run(EFFORT)
        solver.reset()
        if values := part.incumbent.values:
            around.move(reduction.restore(values))
        work += around.work - before
        size = self._size * (GROWTH if work < EFFORT else SHRINKAGE) + 1
        self._size = min(size, self.task.formula.variables)
        return work
