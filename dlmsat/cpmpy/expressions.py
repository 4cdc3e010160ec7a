"""More kinds of expressions: a flat sum, a rule on it, and one that is made as it is read.

An expression is flat if it is an ``int``, a variable or a :class:`Linear`. A literal is a ``bool``,
a Boolean variable or the negation of one.
"""

from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Expression, Operator
from cpmpy.expressions.globalfunctions import Multiplication
from cpmpy.expressions.variables import NegBoolView

MOST_VALUES = 2**63

Sum = list[tuple[int, Any]]
"""Coefficients, none of them 0, with distinct variables of CPMpy's that are not fixed."""


class Rule(NamedTuple):
    """A comparison by ``<=``, ``==`` or ``!=``, which holds where all of ``only_if`` are true."""

    terms: Sum
    relation: str
    bound: int
    only_if: tuple[Any, ...] = ()

    def negated(self, only_if: tuple[Any, ...] = ()) -> "Rule":
        if self.relation == "<=":
            return Rule(opposite(self.terms), "<=", -self.bound - 1, only_if)
        return Rule(self.terms, "!=" if self.relation == "==" else "==", self.bound, only_if)


class Linear(Expression):  # type: ignore[misc]
    """A sum of multiples of variables, and a constant. It is always from ``lb`` to ``ub``."""

    name = "linear"

    def __init__(self) -> None:
        self.terms: dict[str, tuple[int, Any]] = {}  # by the variable's name
        self.constant = self.lb = self.ub = 0

    def is_bool(self) -> bool:
        return False

    def get_bounds(self) -> tuple[int, int]:
        return self.lb, self.ub

    def add(self, factor: int, flat: Any) -> None:
        lb, ub = bounds(flat)
        self.lb += factor * (lb if factor > 0 else ub)
        self.ub += factor * (ub if factor > 0 else lb)
        if lb == ub:
            self.constant += factor * lb
        elif isinstance(flat, Linear):
            self.constant += factor * flat.constant
            for coefficient, variable in flat.terms.values():
                self._add_term(factor * coefficient, variable)
        elif isinstance(flat, NegBoolView):
            self.constant += factor
            self._add_term(-factor, flat._bv)
        else:
            self._add_term(factor, flat)

    def _add_term(self, coefficient: int, variable: Any) -> None:
        if variable.name in self.terms:
            coefficient += self.terms.pop(variable.name)[0]
        if coefficient:
            self.terms[variable.name] = coefficient, variable

    def compared(self, relation: str) -> Rule | bool:
        """The comparison with 0, or its truth if the bounds decide that."""
        terms, constant = list(self.terms.values()), self.constant
        lb, ub = self.get_bounds() if terms else (constant, constant)
        if relation in ("==", "!="):
            if lb == ub or not lb <= 0 <= ub:
                return (lb == ub == 0) == (relation == "==")
            return Rule(terms, relation, -constant)
        if relation in (">=", ">"):
            terms, constant, lb, ub = opposite(terms), -constant, -ub, -lb
        most = -1 if relation in ("<", ">") else 0
        return Rule(terms, "<=", most - constant) if lb <= most < ub else ub <= most


class Lazy(Expression):  # type: ignore[misc]
    """An operator whose arguments may be a generator, which is read once, and only as needed.

    CPMpy's own operators make all their arguments at once, which no time limit can interrupt.
    Unlike them, these also take constants anywhere.
    """

    def __init__(self, name: str, arguments: Iterable[Any]) -> None:
        self.name, self._args = name, arguments

    def is_bool(self) -> bool:
        return self.name not in ("terms", "partial")


def any_of(conditions: Iterable[Any]) -> Lazy:
    return Lazy("or", conditions)


def all_of(conditions: Iterable[Any]) -> Lazy:
    return Lazy("and", conditions)


def implies(condition: Any, consequence: Any) -> Lazy:
    return Lazy("->", (condition, consequence))


def negation(condition: Any) -> Lazy:
    return Lazy("not", (condition,))


def sum_of(items: Iterable[Any]) -> Lazy:
    return weighted_sum((1, item) for item in items)


def weighted_sum(terms: Iterable[tuple[int, Any]]) -> Lazy:
    return Lazy("terms", terms)


def defined_if(value: Any, condition: Any) -> Lazy:
    """Where a value is undefined, the nearest Boolean expression around it is false."""
    return Lazy("partial", (value, condition))


def operator_of(expression: Any) -> str | None:
    """A variable has a name too, and that may be "or"."""
    return str(expression.name) if isinstance(expression, (Operator, Lazy)) else None


def terms_of(expression: Any) -> Iterable[tuple[int, Any]] | None:
    """The multiples that the expression adds up, or None if it is no sum."""
    terms: Iterable[tuple[int, Any]] | None = None
    match operator_of(expression):
        case "terms":
            terms = expression.args
        case "sum":
            terms = ((1, item) for item in expression.args)
        case "wsum":
            terms = zip(map(whole, expression.args[0]), expression.args[1], strict=True)
        case "sub":
            terms = zip((1, -1), expression.args, strict=True)
        case "-":
            terms = [(-1, expression.args[0])]
        case None if type(expression) is Multiplication and expression.is_lhs_num:
            terms = [expression.args]
    return terms


def whole(number: Any) -> int:
    if isinstance(number, (int, np.integer, np.bool_, BoolVal)) or (
        isinstance(number, Real) and number % 1 == 0
    ):
        return int(number)  # type: ignore[arg-type]
    raise NotSupportedError(f"dlmsat needs an integer or an integer expression, not {number}")


def require_range(name: str, least: int, most: int) -> None:
    if max(most - least, most, -least) >= MOST_VALUES:
        raise NotSupportedError(f"the bounds of {name}, or their distance, pass the limit of 2**63")


def opposite(terms: Sum) -> Sum:
    return [(-coefficient, variable) for coefficient, variable in terms]


def bounds(flat: Any) -> tuple[int, int]:
    return (flat, flat) if isinstance(flat, int) else (flat.lb, flat.ub)


def inverse(literal: Any) -> Any:
    return not literal if isinstance(literal, bool) else ~literal


def variable_of(literal: Any) -> Any:
    return literal._bv if isinstance(literal, NegBoolView) else literal


def key_of(flat: Any) -> Hashable:
    """The same for equal flat expressions, or lists of them.

    CPMpy compares expressions by how they print, which may be alike for different ones.
    """
    if isinstance(flat, list):
        return tuple(map(key_of, flat))
    if isinstance(flat, Linear):
        return frozenset([flat.constant, *((a, name) for name, (a, _) in flat.terms.items())])
    return flat.name if isinstance(flat, Expression) else flat  # type: ignore[no-any-return]
