"""Constraints that go along a list: orders, and parity."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from dlmsat.common.budgets import Steps
from dlmsat.cpmpy.expressions import all_of, any_of, implies, negation
from dlmsat.cpmpy.flattening import Flattener


def monotone(relation: Callable[[Any, Any], Any], f: Flattener, *items: Any) -> Any:
    return all_of(relation(x, y) for x, y in pairwise(items))


def lexicographic(may_be_equal: bool, f: Flattener, *rows: list[Any]) -> Steps[Any]:
    rules = []
    for one, other in pairwise(rows):
        rest = may_be_equal  # whether the two rows are in order from this place on
        for x, y in zip(reversed(one), reversed(other), strict=True):
            rest = yield from f.literal(all_of([x <= y, any_of([x < y, rest])]))
        rules.append(rest)
    return all_of(rules)


def parity(f: Flattener, *literals: Any) -> Steps[Any]:
    is_odd: Any = False
    for literal in literals:
        is_odd = (yield from f.literal(is_odd)) != literal
        yield
    return is_odd


def if_then_else(f: Flattener, condition: Any, then: Any, otherwise: Any) -> Any:
    return all_of([implies(condition, then), implies(negation(condition), otherwise)])
