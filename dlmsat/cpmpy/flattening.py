"""Turning CPMpy's nested expressions into rules, in steps that a time limit can come between.

An inner expression gets a new variable. The rules that define it can hold whatever the values of
the other variables are, so they rule out nothing, and later constraints may use the variable too.
"""

from collections.abc import Callable, Container, Hashable, Iterable
from itertools import count
from typing import Any

import numpy as np
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.core import BoolVal, Comparison, Expression, Operator
from cpmpy.expressions.globalconstraints import GlobalConstraint
from cpmpy.expressions.globalfunctions import GlobalFunction
from cpmpy.expressions.utils import is_boolexpr
from cpmpy.expressions.variables import _BoolVarImpl, _IntVarImpl

from dlmsat.common.budgets import Steps
from dlmsat.cpmpy.expressions import (
    Linear,
    Rule,
    all_of,
    bounds,
    inverse,
    key_of,
    negation,
    operator_of,
    require_range,
    terms_of,
    whole,
)

MOST_PREMISES = 3  # a longer conjunction gets one literal, since each rule under it repeats it

# CPMpy keeps the names that begin with BV and IV for itself, and continues them only with digits.
SERIAL_NUMBERS = count()

Literals = tuple[Any, ...]

Guards = list[Any]
"""Literals that are all true exactly where the partial functions in an expression are defined."""


class Flattener:
    """Collects the ``rules`` for one list of constraints.

    Args:
        known: What stands for each inner expression so far, by its structure. It is added to.
        shared: The ids of the expressions that occur more than once. Each is flattened only once.
        decomposed: Makes a simpler expression of a global one. Its last argument says whether a
            constraint is required, perhaps under a condition, so that its negation is not needed.
    """

    def __init__(
        self,
        known: dict[Hashable, Any],
        shared: Container[int],
        decomposed: Callable[["Flattener", Any, Guards, bool], Steps[Any]],
    ) -> None:
        self.rules: list[Rule] = []
        self.known, self._shared, self._decomposed = known, shared, decomposed
        self._by_id: dict[int, tuple[Any, Guards]] = {}

    # New variables

    @staticmethod
    def boolean() -> Any:
        return _BoolVarImpl(name=f"BV:{next(SERIAL_NUMBERS)}")

    def integer(self, least: int, most: int) -> Any:
        require_range("an expression", least, most)
        return _IntVarImpl(least, most, name=f"IV:{next(SERIAL_NUMBERS)}")

    def variable(self, flat: Any) -> Steps[Any]:
        """A variable that equals the flat expression."""
        if isinstance(flat, _IntVarImpl):
            return flat
        if (key := ("variable", key_of(flat))) not in self.known:
            self.known[key] = self.integer(*bounds(flat))
            yield from self.require(self.known[key] == flat)
        return self.known[key]

    # Constraints

    def require(self, constraint: Any, only_if: Literals = (), truth: bool = True) -> Steps[None]:
        """Have the constraint be true, or false, wherever all of ``only_if`` are true."""
        yield
        if isinstance(constraint, Rule):  # from the decomposition of a required constraint
            self._add(constraint, only_if + constraint.only_if)
            return
        operator = None if id(constraint) in self._shared else operator_of(constraint)
        guards: Guards = []
        if operator == "not" or is_conjunction(operator, truth):
            for operand, sign in operands_of(constraint, truth):
                yield from self.require(operand, only_if, sign)
        elif operator == "->" and not isinstance(constraint.args[1], _BoolVarImpl):
            premise, consequence = constraint.args
            for part in premises_in(premise):
                if (literal := (yield from self.literal(part))) is False:
                    return
                only_if = only_if if literal is True else (*only_if, literal)
            yield from self.require(consequence, only_if)
        elif isinstance(constraint, GlobalConstraint):
            simpler = yield from self._decomposed(self, constraint, guards, truth)
            yield from self.require(guarded(simpler, guards), only_if, truth)
        elif isinstance(constraint, Comparison):
            rule = yield from self._comparison(constraint, guards)
            if truth:
                for guard in guards:
                    yield from self.require(guard, only_if)
                self._add(rule, only_if)
            elif guards:
                yield from self.require(guarded(self.reified(rule), guards), only_if, False)
            else:
                self._add(not rule if isinstance(rule, bool) else rule.negated(), only_if)
        else:
            self._add((yield from self._clause([(constraint, truth)])), only_if)

    def _add(self, rule: Rule | bool, only_if: Literals) -> None:
        if rule is not True:
            terms, relation, bound = ([], "<=", -1) if rule is False else rule[:3]
            self.rules.append(Rule(terms, relation, bound, only_if))

    def literal(self, constraint: Any) -> Steps[Any]:
        """A literal that is true exactly where the constraint holds."""
        if isinstance(constraint, _BoolVarImpl):
            return constraint
        if isinstance(constraint, (bool, np.bool_, BoolVal)):
            return bool(constraint)
        if id(constraint) in self._by_id:
            return self._by_id[id(constraint)][0]
        operator = operator_of(constraint)
        guards: Guards = []
        if operator == "not":
            literal = inverse((yield from self.literal(constraint.args[0])))
        elif operator in ("and", "or", "->"):
            truth = operator != "and"  # a conjunction is false if one of its operands is
            clause = yield from self._clause(operands_of(constraint, truth))
            literal = self.reified(clause) if truth else inverse(self.reified(clause))
        elif isinstance(constraint, GlobalConstraint):
            simpler = yield from self._decomposed(self, constraint, guards, False)
            literal = yield from self.literal(simpler)
        elif isinstance(constraint, Comparison):
            literal = self.reified((yield from self._comparison(constraint, guards)))
        else:
            raise NotSupportedError(f"dlmsat cannot take the constraint {constraint}")
        if guards:
            literal = yield from self.literal(guarded(literal, guards))
        if id(constraint) in self._shared:
            self._by_id[id(constraint)] = literal, []
        return literal

    def _clause(self, operands: Iterable[tuple[Any, bool]]) -> Steps[Rule | bool]:
        """That at least one operand has the truth value beside it."""
        true, pending = Linear(), [iter(operands)]
        while pending and not true.lb:
            yield
            operand, truth = next(pending[-1], (None, None))
            operator = None if id(operand) in self._shared else operator_of(operand)
            if truth is None:
                pending.pop()
            elif operator in ("not", "and", "or", "->") and not is_conjunction(operator, truth):
                pending.append(iter(operands_of(operand, truth)))
            else:
                true.add(1 if truth else -1, (yield from self.literal(operand)))
                true.add(1, not truth)
        return true.compared(">")

    def _comparison(self, comparison: Any, guards: Guards) -> Steps[Rule | bool]:
        (left, right), relation = comparison.args, comparison.name
        if relation == "!=" and is_boolexpr(left) and is_boolexpr(right):
            right, relation = negation(right), "=="
        return (yield from self.linear([(1, left), (-1, right)], guards)).compared(relation)

    def reified(self, rule: Rule | bool) -> Any:
        """The literal for a rule. The rule's negation gets the inverse of that literal."""
        if isinstance(rule, bool):
            return rule
        terms, relation, bound = rule[:3]
        if relation == "!=" or (relation == "<=" and min(terms, key=name_in)[0] < 0):
            return inverse(self.reified(rule.negated()))
        if len(terms) == 1 and terms[0][1].is_bool():
            coefficient, boolean = terms[0]
            at_0, at_1 = (x <= bound if relation == "<=" else x == bound for x in (0, coefficient))
            return at_0 if at_0 == at_1 else boolean if at_1 else ~boolean
        if (key := key_of_rule(rule)) not in self.known:
            holds = self.known[key] = self.boolean()
            self.rules += Rule(terms, relation, bound, (holds,)), rule.negated((~holds,))
        return self.known[key]

    def implying(self, rule: Rule | bool) -> Any:
        """A literal that can be true exactly where the rule holds, and can always be false."""
        if isinstance(rule, bool):
            return rule
        if (key := ("implying", key_of_rule(rule))) not in self.known:
            self.known[key] = self.boolean()
            self._add(rule, (self.known[key],))
        return self.known[key]

    # Numbers

    def linear(self, terms: Iterable[tuple[int, Any]], guards: Guards) -> Steps[Linear]:
        """Multiples of expressions as one flat sum. This adds to the guards."""
        total, pending = Linear(), [(1, iter(terms))]
        while pending:
            factor, items = pending[-1]
            for weight, item in items:
                yield
                if not isinstance(item, (int, _IntVarImpl, Linear)):
                    if id(item) not in self._shared and (inner := terms_of(item)) is not None:
                        pending.append((factor * weight, iter(inner)))
                        break
                    item = yield from self.number(item, guards)
                total.add(factor * weight, item)
            else:
                pending.pop()
        return total

    def number(self, expression: Any, guards: Guards) -> Steps[Any]:
        """The expression in flat form. This adds to the guards."""
        if isinstance(expression, (int, _IntVarImpl, Linear)):
            return expression
        if not isinstance(expression, Expression):
            return whole(expression)
        if expression.is_bool():
            return (yield from self.literal(expression))
        flat, own = self._by_id.get(id(expression)) or (yield from self._flattened(expression))
        if id(expression) in self._shared:
            self._by_id[id(expression)] = flat, own
        guards += own
        return flat

    def _flattened(self, expression: Any) -> Steps[tuple[Any, Guards]]:
        guards: Guards = []
        if (terms := terms_of(expression)) is not None:
            flat = yield from self.linear(terms, guards)
        elif operator_of(expression) == "partial":
            flat = yield from self.number(expression.args[0], guards)
            guards.append((yield from self.literal(expression.args[1])))
        elif isinstance(expression, GlobalFunction):
            simpler = yield from self._decomposed(self, expression, guards, False)
            flat = yield from self.number(simpler, guards)
        else:
            raise NotSupportedError(f"dlmsat cannot take the expression {expression}")
        defined = (yield from self.literal(all_of(guards))) if guards else True
        return flat, [] if defined is True else [defined]


def is_conjunction(operator: str | None, truth: bool) -> bool:
    """Whether an expression has this truth value only if all its operands have theirs."""
    return operator == "and" if truth else operator in ("or", "->")


def operands_of(expression: Any, truth: bool) -> Iterable[tuple[Any, bool]]:
    """Each operand with the truth value that helps to give the expression this one."""
    if expression.name in ("not", "->"):
        return zip(expression.args, (not truth, truth), strict=False)
    return ((operand, truth) for operand in expression.args)


def premises_in(premise: Any) -> Iterable[Any]:
    is_split = isinstance(premise, Operator) and premise.name == "and"
    return premise.args if is_split and len(premise.args) <= MOST_PREMISES else [premise]


def guarded(constraint: Any, guards: Guards) -> Any:
    return all_of([*guards, constraint]) if guards else constraint


def key_of_rule(rule: Rule) -> Hashable:
    return rule.relation, rule.bound, frozenset((a, variable.name) for a, variable in rule.terms)


def name_in(term: tuple[int, Any]) -> str:
    return str(term[1].name)
