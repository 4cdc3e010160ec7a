"""Local search over rows, on a core of the variables that the relaxation prices.

The core is chosen anew for each move, from the latest reduced costs (Caprara, Fischetti and Toth,
1999). On a partition it also perturbs the costs in one region at a time. Under ``auto`` the
neighbourhood search makes these moves among its others.
"""

from typing import TYPE_CHECKING

from dlmsat.sat._core import Formula
from dlmsat.sat.engine import Engine

if TYPE_CHECKING:
    from dlmsat.sat.engines.moves.guided import Guided

STARTING_WORK, WORK_PER_LITERAL = 100_000_000, 30  # the first is to import SciPy


class CoreSearch(Engine):
    name, role = "dlm", "core-search"

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return formula.rows > 0

    def reset(self) -> None:
        self.pause()

    def pause(self) -> None:
        self._guided: Guided | None = None  # the next call may have more constraints

    def has_work(self) -> bool:
        is_ready = self.task.hints.guide is not None and self.incumbent.values is not None
        return is_ready and self.task.settings.without != "core"

    def backlog(self) -> int:
        return 0 if self._guided else STARTING_WORK + WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        from dlmsat.sat.engines.moves.guided import Guided

        task, done = self.task, 0
        self._guided = self._guided or Guided(task, self.name, ["region", "core"])
        while done < work and task.hints.guide and not task.over:
            done += self._guided.step(task.hints.guide)
        return done
