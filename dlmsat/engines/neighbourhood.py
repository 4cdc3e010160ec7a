"""Large-neighbourhood search (Shaw, 1998) on the matrix view, guided by the relaxation.

Each move frees some variables of the best solution, and solves what is left of the formula over
them. Plunges can round the relaxation to a first solution.
"""

from typing import TYPE_CHECKING

from dlmsat._core import Formula, is_plain
from dlmsat.engines.bases.engine import Engine

if TYPE_CHECKING:
    from dlmsat.engines.moves.guided import Guided

STARTING_WORK = 100_000_000  # to import HiGHS and SciPy, which a plain formula may do without
WORK_PER_LITERAL = 300
QUICK_SEARCHES = 500_000_000  # dives and jumps seldom find a first solution after this work


class Lns(Engine):
    name = "lns"
    movable = merges = follows_guide = True

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return sum(own.kind == "real" for own in formula.columns().values()) < formula.variables

    def reset(self) -> None:
        self.pause()

    def pause(self) -> None:
        self._guided: Guided | None = None  # the next call may have more constraints

    def has_work(self) -> bool:
        return self.task.hints.guide is not None or not is_plain(self.task.formula)

    def is_promising(self) -> bool:
        """With a bound of 0, the guide says little. Once HiGHS has finished, little is left."""
        task, incumbent = self.task, self.incumbent
        if task.hints.advice:
            return False
        if is_plain(task.formula):
            return bool(incumbent.bound > 0)
        return incumbent.values is not None or task.limits.work > QUICK_SEARCHES

    def backlog(self) -> int:
        formula = self.task.formula
        loading = STARTING_WORK * is_plain(formula) + WORK_PER_LITERAL * formula.literals
        return 0 if self._guided else loading

    def run(self, work: int) -> int:
        from dlmsat.engines.moves.guided import Guided

        self._guided, done = self._guided or Guided(self.task, self.name), 0
        while done < work and not self.task.over:
            done += self._guided.step()
        return done
