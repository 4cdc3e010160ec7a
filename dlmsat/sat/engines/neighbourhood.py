"""Large-neighbourhood search (Shaw, 1998).

Each move frees some variables of the best model, and solves what is left of the formula over them.
Clauses have a move of their own. Where the relaxation gives a guide there are others, which take
rows too, and which can round the relaxation to a first model.
"""

from typing import TYPE_CHECKING

from dlmsat.sat._core import Formula
from dlmsat.sat.engine import Engine
from dlmsat.sat.engines.moves.chains import Chains
from dlmsat.sat.hints import Guide
from dlmsat.sat.policy import Account

if TYPE_CHECKING:
    from dlmsat.sat.engines.moves.guided import Guided

STARTING_WORK, WORK_PER_LITERAL = 30_000_000, 30
STARTING_WORK_IF_GUIDED = 100_000_000  # to import HiGHS and SciPy


class Lns(Engine):
    name = role = "lns"
    movable = follows_guide = True

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return True

    def reset(self) -> None:
        self._chains: Chains | None = None
        self.pause()

    def pause(self) -> None:
        self._guided: Guided | None = None  # the next call may have more constraints
        self._accounts = Account(), Account()  # of the move for clauses, and of the guided ones

    def has_work(self) -> bool:
        return self._can_follow_chains() or self.task.hints.guide is not None

    def backlog(self) -> int:
        if self._chains or self._guided:
            return 0
        starting = STARTING_WORK_IF_GUIDED if self.task.formula.rows else STARTING_WORK
        return starting + WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        task, (chains, guided), done = self.task, self._accounts, 0
        while done < work and not task.over:
            cost, guide = self.incumbent.cost, task.hints.guide
            if guide and (guided.clock <= chains.clock or not self._can_follow_chains()):
                account, step = guided, self._make_guided_move(guide)
            else:
                self._chains = self._chains or Chains(task, self.name)
                account, step = chains, self._chains.run(work - done)
            if guide:
                account.book(step, self.incumbent.cost < cost)
            done += step
        return done

    def _can_follow_chains(self) -> bool:
        return self.incumbent.values is not None and not self.task.formula.rows

    def _make_guided_move(self, guide: Guide) -> int:
        from dlmsat.sat.engines.moves.guided import Guided

        self._guided = self._guided or Guided(self.task, self.name)
        return self._guided.step(guide)
