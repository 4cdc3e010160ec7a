"""Equations that a pair of costly slacks can always meet, as in ``sum + under - over == goal``.

Local search does far better with two inequalities, ``sum + under >= goal`` and
``sum - over <= goal``. They have the same best solutions. In any other, the slacks are set anew.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from dlmsat._core import Formula, costs_of, count_general
from dlmsat.common.budgets import Steps
from dlmsat.model.encoding.comparisons import Comparison

AT_ONCE = 10  # constraints in a step


class SlackPair(NamedTuple):
    equation: Comparison
    under: int
    over: int

    def halves(self) -> Iterator[Comparison]:
        terms, goal = self.equation[:2]
        yield Comparison([term for term in terms if term[1] != self.over], goal, None, (), False)
        yield Comparison([term for term in terms if term[1] != self.under], None, goal, (), False)

    def settle(self, numbers: list[Any]) -> None:
        """Give the slacks the least values that meet the equation."""
        numbers[self.under] = numbers[self.over] = 0
        total = sum(a * (numbers[x] if x > 0 else 1 - numbers[-x]) for a, x in self.equation.terms)
        miss = (self.equation.lower or 0) - total
        numbers[self.under], numbers[self.over] = max(miss, 0), max(-miss, 0)


def may_have_pairs(model: Formula) -> Steps[bool]:
    """Only an encoder that is told of no later constraints can split them."""
    costly = {(x,) for x, cost in costs_of(model).items() if cost > 0}
    for start in range(0, count_general(model) if len(costly) > 1 else 0, AT_ONCE):
        for terms, lower, upper, only_if, *_ in model.general_constraints(start, start + AT_ONCE):
            if lower == upper and not only_if and {a for a, x in terms if x in costly} >= {1, -1}:
                return True
        yield
    return False


def slack_pairs(
    comparisons: dict[int, Comparison], costly: Collection[int]
) -> dict[int, SlackPair]:
    """By the equation's index. ``costly`` has the integers that start at 0 and have a cost."""
    uses = Counter(x for each in comparisons.values() for _, x in each.terms if x in costly)
    pairs = {}
    for index, each in comparisons.items():
        if each.lower == each.upper is not None and not (each.only_if or each.differs):
            slacks = {a: x for a, x in each.terms if uses[x] == 1}
            if 1 in slacks and -1 in slacks:
                pairs[index] = SlackPair(each, slacks[1], slacks[-1])
    return pairs
