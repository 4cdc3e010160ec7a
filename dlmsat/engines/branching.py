"""Depth-first search on the rows as they are, for few variables or rows too large to encode."""

from dlmsat._core import Formula, Tree
from dlmsat.engines.backends.encoding import fits
from dlmsat.engines.bases.engine import Engine

FEW_VARIABLES = 100
WORK_PER_LITERAL = 30


class Branching(Engine):
    """It is exact for any coefficients."""

    name = "branching"
    proves = True

    OUTLOOK = 300  # it is promising once it has ruled out one in this many assignments

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return formula.rows > 0 and (formula.variables <= FEW_VARIABLES or not fits(formula))

    def reset(self) -> None:
        self._tree: Tree | None = None

    def pause(self) -> None:
        self._tree = None  # the next call may have more constraints, and a dearer best model

    def has_work(self) -> bool:
        return not self.task.assumptions

    def is_promising(self) -> bool:
        return self._tree is None or self.OUTLOOK * self._tree.progress >= 1

    def backlog(self) -> int:
        return 0 if self._tree else WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        task = self.task
        tree = self._tree = self._tree or Tree(task.formula, task.budget)
        before = tree.work
        while not (tree.exhausted or task.over) and (left := before + work - tree.work) > 0:
            if model := tree.next_model(task.budget, left, self.incumbent.cost):
                self.incumbent.offer(model, self.name)
        if tree.exhausted and self.incumbent.values is None:
            self.incumbent.refute(self.name)
        elif tree.exhausted:
            self.incumbent.raise_bound(self.incumbent.cost, self.name)
        return tree.work - before
