"""Reading each of CPMpy's flat constraints as one comparison of a sum, perhaps with a condition."""

from collections.abc import Iterator
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Comparison, Operator
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl, _NumVarImpl

Sum = list[tuple[int, Any]]
"""Coefficients, none of them 0, with distinct variables of CPMpy's that are not fixed."""


class Rule(NamedTuple):
    """``terms relation bound``, where the relation is ``<=``, ``==`` or ``!=``.

    With a ``condition`` it must hold where that Boolean is true. If it is ``reified``, it must
    also fail where the Boolean is false.
    """

    terms: Sum
    relation: str
    bound: int
    condition: Any = None
    reified: bool = False

    def negated(self) -> "Rule":
        """The opposite comparison, without a condition."""
        if self.relation == "<=":
            return Rule(opposite(self.terms), "<=", -self.bound - 1)
        return Rule(self.terms, "!=" if self.relation == "==" else "==", self.bound)


def opposite(terms: Sum) -> Sum:
    return [(-coefficient, variable) for coefficient, variable in terms]


def whole(number: Any) -> int:
    if isinstance(number, BoolVal):
        return int(number.value())
    if isinstance(number, int | np.integer | np.bool_) or (
        isinstance(number, Real) and number % 1 == 0
    ):
        return int(number)  # type: ignore[arg-type]
    raise NotSupportedError(f"dlmsat needs an integer or a linear expression, not {number}")


def is_sum(expression: Any) -> bool:
    return isinstance(expression, Operator) and not expression.is_bool()


def summed(parts: list[tuple[int, Any]]) -> tuple[Sum, int]:
    """Multiples of linear expressions, as terms and a constant."""
    coefficients: dict[str, int] = {}
    variables, constant = {}, 0
    for factor, part in parts:  # the list grows as sums are opened
        if isinstance(part, NegBoolView):
            constant, factor, part = constant + factor, -factor, part._bv
        if isinstance(part, _NumVarImpl):
            if part.lb == part.ub:
                constant += factor * int(part.lb)
            else:
                variables[part.name] = part
                coefficients[part.name] = coefficients.get(part.name, 0) + factor
        elif is_sum(part):
            parts.extend((factor * weight, item) for weight, item in items_of(part))
        else:
            constant += factor * whole(part)
    return [(each, variables[name]) for name, each in coefficients.items() if each], constant


def items_of(operator: Any) -> Iterator[tuple[int, Any]]:
    if operator.name == "wsum":
        return zip(map(whole, operator.args[0]), operator.args[1], strict=True)
    signs = {"sum": [1] * len(operator.args), "sub": [1, -1], "-": [-1]}
    if operator.name not in signs:
        raise NotSupportedError(f"dlmsat cannot take the expression {operator}")
    return zip(signs[operator.name], operator.args, strict=True)


def compared(parts: list[tuple[int, Any]], relation: str) -> Rule:
    """The sum of the parts, compared with 0."""
    terms, constant = summed(parts)
    if relation in (">=", ">"):
        terms, constant = opposite(terms), -constant
    if relation in ("==", "!="):
        return Rule(terms, relation, -constant)
    return Rule(terms, "<=", -constant - (relation in ("<", ">")))


def is_compound(expression: Any) -> bool:
    return isinstance(expression, Comparison | Operator) and bool(expression.is_bool())


def rule_of(constraint: Any) -> Rule:
    """Raises NotSupportedError for whatever is not in flat normal form."""
    if isinstance(constraint, _BoolVarImpl | BoolVal | bool | np.bool_):
        return compared([(1, constraint), (-1, 1)], ">=")
    if not is_compound(constraint):
        raise NotSupportedError(f"dlmsat cannot take the constraint {constraint}")
    name, arguments = constraint.name, constraint.args
    if name in ("or", "and"):
        least = 1 if name == "or" else len(arguments)
        return compared([*((1, each) for each in arguments), (-1, least)], ">=")
    if name == "not":
        return compared([(1, arguments[0])], "<=")
    left, right = arguments
    if name == "->" and is_compound(right):
        return conditional(plain_rule_of(right), left)
    if name == "->" and is_compound(left):
        unless = ~right if isinstance(right, _BoolVarImpl) else not whole(right)
        return conditional(plain_rule_of(left).negated(), unless)
    if name == "==" and is_compound(left):
        rule = plain_rule_of(left)
        if isinstance(right, _BoolVarImpl):
            return rule._replace(condition=right, reified=True)
        return {0: rule.negated(), 1: rule}.get(whole(right), Rule([], "<=", -1))
    return compared([(1, left), (-1, right)], "<=" if name == "->" else name)


def plain_rule_of(constraint: Any) -> Rule:
    if (rule := rule_of(constraint)).condition is not None:
        raise NotSupportedError(f"dlmsat cannot take the nested constraint {constraint}")
    return rule


def conditional(rule: Rule, condition: Any) -> Rule:
    if isinstance(condition, _BoolVarImpl):
        return rule._replace(condition=condition)
    return rule if whole(condition) else Rule([], "<=", 0)
