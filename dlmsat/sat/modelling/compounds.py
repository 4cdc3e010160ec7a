"""Constraints that the engines can take only with variables of their own."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from dlmsat.sat._core import Formula


class Compound(NamedTuple):
    """A sum of products between two bounds, which applies where all of ``only_if`` are true.

    ``clause`` is None if it is hard. Otherwise it is the index of the clause that has its weight.
    """

    terms: list[tuple[int, tuple[int, ...]]]
    lower: int | None
    upper: int | None
    only_if: tuple[int, ...]
    clause: int | None

    def holds(self, values: bytes) -> bool:
        def are_true(literals: tuple[int, ...]) -> bool:
            return all(values[abs(literal)] == (literal > 0) for literal in literals)

        total = sum(coefficient for coefficient, product in self.terms if are_true(product))
        is_low = self.lower is not None and total < self.lower
        is_high = self.upper is not None and total > self.upper
        return not ((is_low or is_high) and are_true(self.only_if))

    def shifted(self, clauses: int) -> "Compound":
        """The same constraint, in a formula that has so many clauses before its own."""
        return self if self.clause is None else self._replace(clause=self.clause + clauses)


def cost_with_compounds(formula: "Formula", values: bytes, cost: int) -> int | None:
    """What ``formula.evaluate`` gives, if the clauses and rows hold and cost this much."""
    from dlmsat.sat.costs import ceiling_of

    for compound in formula.compounds:
        if not compound.holds(values):
            if compound.clause is None:
                return None
            cost += formula.weights(compound.clause, compound.clause + 1)[0] or 0
    return cost if cost < ceiling_of(formula) else None
