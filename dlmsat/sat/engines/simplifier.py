"""Simplifying a weighted formula for all other engines, once it has proved not to be easy."""

from dlmsat.sat._core import Formula, Simplification
from dlmsat.sat.engine import Engine

ELIMINATION = 3  # the deepest level
WORK_PER_STEP = 2
WORTHWHILE_SIZE = 0.95  # the others start over, which only a clearly smaller formula is worth


def is_clearly_smaller(formula: Formula, other: Formula) -> bool:
    return (
        formula.variables < WORTHWHILE_SIZE * other.variables
        or formula.literals < WORTHWHILE_SIZE * other.literals
    )


class Simplifier(Engine):
    """Takes one turn. Later clauses could name what it removes, so it is for a single call only."""

    name = role = "simplifier"

    def has_work(self) -> bool:
        return self.task.settings.once and self.task.settings.simplify

    def run(self, work: int) -> int:
        task = self.task
        reduction = Simplification(task.formula, task.budget, ELIMINATION)
        if reduction.unsatisfiable:
            self.incumbent.refute(self.name)
        elif is_clearly_smaller(reduction.formula, task.formula):
            task.reduce(reduction)
        return WORK_PER_STEP * reduction.statistics["work"]
