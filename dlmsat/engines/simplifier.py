"""Simplifying a weighted formula for all other engines, once it has proved not to be easy."""

from dlmsat._core import Formula, Reduction, Simplification, count_heavier
from dlmsat.engines.bases.engine import Engine
from dlmsat.task.traits import Traits

ELIMINATION = 3  # the deepest level
WORK_PER_STEP = 2
WORTHWHILE_PART = 0.05  # the others start over, which only a clear change is worth
LARGE = 100_000  # literals


def is_clearly_smaller(formula: Formula, other: Formula) -> bool:
    most = 1 - WORTHWHILE_PART
    return formula.variables < most * other.variables or formula.literals < most * other.literals


class Simplifier(Engine):
    """Takes one turn, and another if a cheaper model shows many soft clauses to be hard in effect.

    Later clauses could name what it removes, and then all engines have to start over. So where
    there may be more calls, it works only in the first, and only on a large formula.
    """

    name = "simplifier"

    _known_cost: int | None = None  # at its last turn

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return True

    def has_work(self) -> bool:
        task, cost = self.task, self.incumbent.cost
        if not (task.settings.simplify and (task.settings.once or self._is_first_and_large())):
            return False
        if self._known_cost is None:
            return True
        return cost < self._known_cost // 2 and not task.formula.rows

    def run(self, work: int) -> int:
        formula, cost = self.task.formula, self.incumbent.cost
        is_first, self._known_cost = self._known_cost is None, cost
        if not is_first and count_heavier(formula, cost) <= WORTHWHILE_PART * len(formula):
            return len(formula)
        steps = 0 if formula.rows else self._reduce()
        if (self.incumbent.values is None or self.task.traits.propagates) and not self.task.over:
            steps += self._simplify()
        return WORK_PER_STEP * steps

    def _is_first_and_large(self) -> bool:
        task, formula = self.task, self.task.formula
        is_large = formula.literals >= LARGE and not formula.rows
        return is_large and task.is_first_call and not task.assumptions

    def _reduce(self) -> int:
        """A large cover is worth taking for its new numbering alone, which suits the cache.

        No reduction is worth the loss of the search that is made for the formula's shape.
        """
        task, formula = self.task, self.task.formula
        reduction = Reduction(formula, task.budget, self.incumbent.cost)
        reduced, statistics = reduction.formula, reduction.statistics
        is_worthwhile = reduced is not formula and (
            is_clearly_smaller(reduced, formula)
            or statistics["hardened"] > WORTHWHILE_PART * len(formula)
            or (formula.literals >= LARGE and not task.traits.propagates)
        )
        if is_worthwhile and (not task.traits.specialist or Traits(reduced).specialist):
            task.reduce(reduction, self.name)
        return statistics["work"]

    def _simplify(self) -> int:
        task = self.task
        simplification = Simplification(task.formula, task.budget, ELIMINATION)
        if simplification.unsatisfiable:
            self.incumbent.refute(self.name)
        elif is_clearly_smaller(simplification.formula, task.formula) or (
            task.formula.rows and simplification.statistics["equivalent"]  # they hamper every flip
        ):
            task.reduce(simplification, self.name)
        return simplification.statistics["work"]
