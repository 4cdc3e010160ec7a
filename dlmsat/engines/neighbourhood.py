"""Large-neighbourhood search (Shaw, 1998).

Each move frees some variables of the best model, and solves what is left of the formula over them.
Clauses have a move of their own. Where the relaxation gives a guide there are others, which take
rows too, and which can round the relaxation to a first model.
"""

from typing import TYPE_CHECKING

from dlmsat._core import Formula, is_plain
from dlmsat.engines.bases.engine import Engine
from dlmsat.engines.moves.chains import Chains
from dlmsat.portfolio.policy import Account

if TYPE_CHECKING:
    from dlmsat.engines.moves.guided import Guided

STARTING_WORK, WORK_PER_LITERAL = 30_000_000, 30
STARTING_WORK_IF_GUIDED = 100_000_000  # to import HiGHS and SciPy


class Lns(Engine):
    name = role = "lns"
    view = "matrix"
    movable = follows_guide = True

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return (
            is_plain(formula)
            or sum(own.kind == "real" for own in formula.columns().values()) < formula.variables
        )

    def reset(self) -> None:
        self._chains: Chains | None = None
        self.pause()

    def pause(self) -> None:
        self._guided: Guided | None = None  # the next call may have more constraints
        self._accounts = Account(), Account()  # of the move for clauses, and of the guided ones

    def has_work(self) -> bool:
        return self._can_follow_chains() or self._can_be_guided()

    def backlog(self) -> int:
        if self._chains or self._guided:
            return 0
        starting = STARTING_WORK if self._can_follow_chains() else STARTING_WORK_IF_GUIDED
        return starting + WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        task, (chains, guided), done = self.task, self._accounts, 0
        while done < work and not task.over:
            cost, guide = self.incumbent.cost, self._can_be_guided()
            if guide and (guided.clock <= chains.clock or not self._can_follow_chains()):
                account, step = guided, self._make_guided_move()
            else:
                self._chains = self._chains or Chains(task, self.name)
                account, step = chains, self._chains.run(work - done)
            if guide:
                account.book(step, self.incumbent.cost < cost)
            done += step
        return done

    def _can_follow_chains(self) -> bool:
        formula = self.task.formula
        return self.incumbent.values is not None and is_plain(formula) and not formula.rows

    def _can_be_guided(self) -> bool:
        return self.task.hints.guide is not None or not is_plain(self.task.formula)

    def _make_guided_move(self) -> int:
        from dlmsat.engines.moves.guided import Guided

        self._guided = self._guided or Guided(self.task, self.name)
        return self._guided.step()
