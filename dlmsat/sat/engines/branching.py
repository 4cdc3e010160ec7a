"""Depth-first search on the rows as they are, for few variables or rows too large to encode."""

from dlmsat.sat._core import Formula, Tree
from dlmsat.sat.encoding import fits
from dlmsat.sat.engines.engine import Engine, Record

FEW_VARIABLES = 100
WORK_PER_LITERAL = 30


class Branching(Engine):
    """It is exact for any coefficients. It gets most while it is on course to finish."""

    name = "branching"
    proves = True

    EAGER, IDLE = 1.5, 0.05
    QUICK_TRY = 2_000_000
    OUTLOOK = 300  # it is on course if this many times its work would finish the tree

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return formula.rows > 0 and (formula.variables <= FEW_VARIABLES or not fits(formula))

    def reset(self) -> None:
        self._tree: Tree | None = None

    def pause(self) -> None:
        self._tree = None  # the next call may have more constraints, and a dearer best model

    def share(self, record: Record) -> float:
        if self.incumbent.assumptions:
            return 0
        is_on_course = self._tree and self.OUTLOOK * self._tree.progress >= 1
        return self.EAGER if is_on_course or record.work < self.QUICK_TRY else self.IDLE

    def backlog(self) -> int:
        return 0 if self._tree else WORK_PER_LITERAL * self.incumbent.formula.literals

    def run(self, work: int) -> int:
        incumbent = self.incumbent
        tree = self._tree = self._tree or Tree(incumbent.formula, incumbent.budget)
        before = tree.work
        while not (tree.exhausted or incumbent.over) and (left := before + work - tree.work) > 0:
            if model := tree.next_model(incumbent.budget, left, incumbent.cost):
                incumbent.offer(model, self.name)
        if tree.exhausted and incumbent.values is None:
            incumbent.refute(self.name)
        elif tree.exhausted:
            incumbent.raise_bound(incumbent.cost, self.name)
        return tree.work - before
