"""Removing, for all other engines, the variables whose values are known."""

from array import array

from dlmsat._core import Formula, Restriction, Tree
from dlmsat.engines.bases.engine import Engine
from dlmsat.engines.simplifier import is_clearly_smaller

WORK_PER_LITERAL = 60
WORTHWHILE_PART = 2 / 3  # of the variables; the other engines start over, and HiGHS loses its tree
WORTHWHILE_ROWS = 0.05  # the part of them that is to turn into clauses


class Fixing(Engine):
    """Knows values from propagation on the rows, and later from the units of the other engines.

    The first matters where integers are written in binary. Without the high digits that can never
    be set, the other coefficients shrink, and the relaxation converges. Rows that a few clauses can
    replace become those clauses, for the simplifier to see.
    """

    name = "fixing"

    _has_propagated = False
    _known_units: tuple[int, ...] = ()

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return True

    def has_work(self) -> bool:
        """What it removes is gone for good, so it is for a solver that has only one call."""
        task, units = self.task, self.task.hints.units
        if not (task.settings.once and task.settings.simplify) or task.assumptions:
            return False
        if task.formula.rows and not self._has_propagated:
            return True
        return units is not self._known_units and self._is_worthwhile(len(units))

    def run(self, work: int) -> int:
        task, formula = self.task, self.task.formula
        is_first = not self._has_propagated
        self._has_propagated, self._known_units = True, task.hints.units
        literals = array("I", {2 * abs(unit) + (unit < 0) for unit in task.hints.units})
        partial = Tree(formula, task.budget).dive(literals, 0, 2**63)
        if partial is None:
            self.incumbent.refute("simplifier")
        elif is_first or self._is_worthwhile(formula.variables - partial.count(2)):
            restriction = Restriction(formula, partial)
            has_fewer_rows = restriction.formula.rows < (1 - WORTHWHILE_ROWS) * formula.rows
            if has_fewer_rows or is_clearly_smaller(restriction.formula, formula):
                task.reduce(restriction, "simplifier")
        return WORK_PER_LITERAL * formula.literals

    def _is_worthwhile(self, fixed: int) -> bool:
        return fixed > WORTHWHILE_PART * self.task.formula.variables
