"""A formula as the views take it: hard linear constraints, soft clauses, and costs.

Soft general constraints, products, semi-continuous variables and special ordered sets need
variables of their own. Those follow the user's, and are made only when the formula is solved. So
they can never clash with variables that the user adds later.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from typing import Any

from dlmsat._core import (
    Constraint,
    Formula,
    append_clause,
    append_constraint,
    append_linear,
    column_of,
    linear_part,
    make_slack,
    numbers_in,
    unlowered,
    values_from,
)
from dlmsat.common._base import Budget
from dlmsat.common.budgets import within

LARGEST_SLACK = 2**53

Product = tuple[int, ...]


class Lowering:
    """The clauses of ``formula`` keep their indices and weights, so costs and labels mean the same.

    It is the given formula itself if that needs nothing. A caller that ignores costs may have the
    soft constraints left out.
    """

    def __init__(self, given: Formula, budget: Budget, with_soft: bool = True) -> None:
        indices = unlowered(given)
        self.given, self.formula = given, linear_part(given) if indices else given
        self._products: dict[Product, int] = {}
        self._nonzero: dict[int, int] = {}  # the switch that lets each variable be other than 0
        self._weights = given.weights() if indices else []
        self._last_soft = given.variables
        for index in within(budget, indices):
            (constraint,) = given.general_constraints(index, index + 1)
            self._label = given.labels.get(("general", index), f"general constraint {index + 1}")
            if with_soft or constraint.clause is None:
                self._lower(constraint._replace(terms=list(self._linear(constraint, budget))))

    def completed(self, values: bytes) -> bytes:
        """Values of the given formula, with those of the new variables but for excuses and slacks.

        The check of a solution sets those.
        """
        if self.formula is self.given:
            return values
        numbers = numbers_in(self.given, values)
        numbers += [0] * (self.formula.variables - self.given.variables)
        for product, own in self._products.items():
            numbers[own] = int(all(numbers[abs(x)] == (x > 0) for x in product))
        for variable, switch in self._nonzero.items():
            numbers[switch] = int(numbers[variable] != 0)
        return values_from(self.formula, numbers)

    def _linear(self, constraint: Constraint, budget: Budget) -> Iterator[tuple[Any, Product]]:
        """Each product gets a variable that equals it."""
        for coefficient, factors in within(budget, constraint.terms):
            product = tuple(sorted(set(factors)))
            if len(product) > 1 and product not in self._products:
                own = self._products[product] = int(self.formula.variable())
                append_clause(self.formula, [own, *(-x for x in product)])
                for literal in within(budget, product):
                    append_clause(self.formula, (-own, literal))
            yield coefficient, (self._products[product],) if len(product) > 1 else product

    def _lower(self, constraint: Constraint) -> None:
        variables = [variable for _, (variable,) in constraint.terms]
        if constraint.demand == "one nonzero":
            switches = [(1, self._switch_of(variable)) for variable in variables]
            append_linear(self.formula, switches, None, 1, label=self._label)
        elif constraint.demand == "within or zero":
            self._add(constraint._replace(only_if=(self._switch_of(*variables),)))
        elif constraint.clause is None:
            self._add(constraint)
        else:
            self._last_soft, self._label = self._last_soft + 1, None
            self._soften(constraint, self._last_soft, self._weights[constraint.clause])

    def _soften(self, constraint: Constraint, own: int, weight: Any) -> None:
        if not constraint.scale:
            self._add(constraint._replace(only_if=(*constraint.only_if, -own)))
            return
        from fractions import Fraction

        cost = Fraction(weight) / constraint.scale
        make_slack(self.formula, own, constraint.is_exact, cost, self._most_miss(constraint))
        if constraint.lower is not None:
            self._add(constraint._replace(terms=[*constraint.terms, (1, (own,))], upper=None))
        if constraint.upper is not None:
            self._add(constraint._replace(terms=[*constraint.terms, (-1, (own,))], lower=None))

    def _most_miss(self, constraint: Constraint) -> int | None:
        """By how much an exact constraint can be missed, if bounds limit that."""
        terms, lower, upper = constraint[:3]
        ranges = [(column_of(self.formula, abs(x)) or ("", 0, 1))[1:] for _, (x,) in terms]
        if not constraint.is_exact or any(None in each for each in ranges):
            return None
        ends = [sorted(a * end for end in own) for (a, _), own in zip(terms, ranges, strict=True)]
        below = 0 if lower is None else lower - sum(least for least, _ in ends)
        above = 0 if upper is None else sum(most for _, most in ends) - upper
        miss: int = max(below, above, 0)
        return miss if miss < LARGEST_SLACK else None

    def _switch_of(self, variable: int) -> int:
        if column_of(self.formula, variable) is None:
            return variable
        if variable not in self._nonzero:
            switch = self._nonzero[variable] = int(self.formula.variable())
            append_linear(self.formula, [(1, variable)], 0, 0, [-switch])
        return self._nonzero[variable]

    def _add(self, constraint: Constraint) -> None:
        terms, lower, upper, only_if = constraint[:4]
        if constraint.is_exact:
            append_linear(self.formula, terms, lower, upper, only_if, label=self._label)
        else:
            hard = constraint._replace(demand="within", clause=None, scale=0)
            append_constraint(self.formula, hard, self._label)


def assuming(formula: Formula, assumptions: Sequence[int]) -> Formula:
    """A copy with a unit clause for each assumption."""
    result = copy(formula)
    for literal in assumptions:
        append_clause(result, (literal,))
    return result
