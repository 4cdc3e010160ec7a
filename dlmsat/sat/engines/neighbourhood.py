"""Large-neighbourhood search (Shaw, 1998).

Each move frees some variables. Unit propagation and core-guided search then solve what is left of
the formula over them, and the model moves to the result unless that is dearer.
"""

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, Index, Neighbourhood, Numbering, Simplification
from dlmsat.sat.engine import Engine
from dlmsat.sat.engines.cores import Cores
from dlmsat.sat.incumbent import Incumbent
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.settings import Settings
from dlmsat.sat.task import Task

STARTING_WORK, WORK_PER_LITERAL = 30_000_000, 30
WORK_PER_MOVE = 40_000  # beside what is counted

# The size follows what can be solved in this much work.
EFFORT = 5_000_000
FIRST_SIZE, GROWTH, SHRINKAGE = 200, 1.05, 0.9


def part_below(part: Formula, cost: int) -> Task:
    """The task of solving a part of a formula, in which only models below a cost are of use."""
    numbering, settings = Numbering(part), Settings()
    numbering.update(Budget(), keep_gaps=True)
    settings.once = True
    task = Task(Incumbent(numbering), settings, Monitor())
    task.incumbent.cost = cost
    return task


class QuickCores(Cores):
    most_goals_to_group = 0


class Lns(Engine):
    name = role = "lns"
    movable = True

    def reset(self) -> None:
        self._around: Neighbourhood | None = None
        self._size: float = FIRST_SIZE
        self._call = 0

    def has_work(self) -> bool:
        return self.incumbent.values is not None

    def backlog(self) -> int:
        literals = self.task.formula.literals
        return 0 if self._around else STARTING_WORK + WORK_PER_LITERAL * literals

    def run(self, work: int) -> int:
        task, around = self.task, self._caught_up()
        done = offered_at = 0
        while done < work and around.cost > self.incumbent.bound and not task.over:
            done += self._move(around)
            # Checking a model visits every clause, and is to stay a small part.
            if around.cost < self.incumbent.cost and done - offered_at > task.formula.literals:
                self.incumbent.offer(around.values, self.name)
                offered_at = done
        if around.cost < self.incumbent.cost:
            self.incumbent.offer(around.values, self.name)
        return max(done, work)

    def _caught_up(self) -> Neighbourhood:
        task, around = self.task, self._around
        assert self.incumbent.values is not None
        if around is None or self._call != task.call:
            index = Index(task.formula, task.budget)
            around = Neighbourhood(index, self.incumbent.values, task.settings.seed)
            self._around, self._call = around, task.call
        elif self.incumbent.cost < around.cost:
            around.adopt(self.incumbent.values)
        return around

    def _move(self, around: Neighbourhood) -> int:
        before = around.work
        if not (chosen := around.choose(int(self._size))):
            return EFFORT
        reduction = Simplification(chosen[0], Budget(), 1)
        solver = QuickCores(part_below(reduction.formula, chosen[1] + 1))
        work = WORK_PER_MOVE + 2 * reduction.statistics["work"] + solver.backlog()
        work += solver.run(EFFORT)
        solver.reset()
        if values := solver.incumbent.values:
            around.move(reduction.restore(values))
        work += around.work - before
        size = self._size * (GROWTH if work < EFFORT else SHRINKAGE) + 1
        self._size = min(size, self.task.formula.variables)
        return work
