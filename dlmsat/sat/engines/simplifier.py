"""Simplifying a weighted formula for all other engines, once it has proved not to be easy."""

from dlmsat.sat._core import Formula, Simplification
from dlmsat.sat.engines.engine import Engine, Record

ELIMINATION = 3  # the deepest level
PATIENCE, PATIENCE_PER_LITERAL = 3_000_000, 30
WORK_PER_STEP = 2
WORTHWHILE_SIZE = 0.95  # the others start over, which only a clearly smaller formula is worth


def is_clearly_smaller(formula: Formula, other: Formula) -> bool:
    return (
        formula.variables < WORTHWHILE_SIZE * other.variables
        or formula.literals < WORTHWHILE_SIZE * other.literals
    )


class Simplifier(Engine):
    """Takes one turn. Later clauses could name what it removes, so it is for a single call only."""

    name = "simplifier"

    def share(self, record: Record) -> float:
        incumbent, settings = self.incumbent, self.incumbent.settings
        is_due = incumbent.work > PATIENCE + PATIENCE_PER_LITERAL * incumbent.formula.literals
        return float(settings.once and settings.simplify and is_due and not record.turns)

    def run(self, work: int) -> int:
        incumbent = self.incumbent
        reduction = Simplification(incumbent.formula, incumbent.budget, ELIMINATION)
        if reduction.unsatisfiable:
            incumbent.refute(self.name)
        elif is_clearly_smaller(reduction.formula, incumbent.formula):
            incumbent.reduce(reduction)
        return WORK_PER_STEP * reduction.statistics["work"]
