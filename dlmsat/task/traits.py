"""A formula's shape and its matrix. Each is worked out once, when it is asked for."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from dlmsat._core import (
    Formula,
    count_heavier,
    count_terms,
    extent_of,
    hardened,
    has_chains,
    is_plain,
    specialist_for,
    with_value_rows,
)

if TYPE_CHECKING:
    from dlmsat.model.matrix import Matrix

KINDS = ("sat", "counting", "clauses", "cover", "large", "rows", "integers", "mixed")
"""Without an objective: clauses alone, or with rows. With one: clauses through which propagation
spreads, or those of a cover or cut, which may be large; or rows. Last, integers with few
values each, and any others or reals."""

FEW_TERMS = 0.01  # of the literals; with so few in rows, a formula behaves like clauses
LARGE_LITERALS, LARGE_VARIABLES = 30_000, 2000
FEW_VALUES = 200


def is_wide(column: Any) -> bool:
    return column.kind == "real" or None in column or column.upper - column.lower > FEW_VALUES


class Traits:
    """They hold while the formula has this ``extent``."""

    def __init__(self, formula: Formula) -> None:
        self.formula, self.extent = formula, extent_of(formula)

    @cached_property
    def kind(self) -> str:
        formula = self.formula
        if not is_plain(formula):
            return "mixed" if any(map(is_wide, formula.columns().values())) else "integers"
        if not formula.weighted:
            return "counting" if formula.rows else "sat"
        if formula.rows:
            return "rows" if count_terms(formula) >= FEW_TERMS * formula.literals else "clauses"
        if self.propagates:
            return "clauses"
        is_large = formula.literals >= LARGE_LITERALS and formula.variables >= LARGE_VARIABLES
        return "large" if is_large and self.specialist else "cover"

    @cached_property
    def matrix(self) -> "Matrix":
        from dlmsat.model.matrix import Matrix

        return Matrix(with_value_rows(self.formula))

    @cached_property
    def propagates(self) -> bool:
        """Whether propagation can spread through the formula, as it cannot in covers and cuts."""
        return not is_plain(self.formula) or has_chains(self.formula)

    @cached_property
    def specialist(self) -> str | None:
        """``"cover"`` or ``"cut"``, if a weighted formula has the shape that this search needs."""
        formula = self.formula
        if self.propagates:
            return None
        return specialist_for(hardened(formula)) or specialist_for(formula)

    @cached_property
    def soft_clauses(self) -> int:
        return count_heavier(self.formula, 0)

    @cached_property
    def may_have_counters(self) -> bool:
        """Where counters matter they are most of the formula. Their clauses have two or three
        literals: a totalizer's nearly all three, but not all, as in 3-SAT."""
        mean_size = self.formula.literals / max(1, len(self.formula))
        return 2.2 < mean_size < 4 and mean_size != 3
