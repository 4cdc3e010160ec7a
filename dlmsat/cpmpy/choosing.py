"""Which of CPMpy's encodings each integer gets, judged by the rules that it is in.

The direct encoding has a literal for each ``x == v``, and the order encoding one for each
``x >= v``. With them a rule on one or two integers becomes clauses that propagate fully. They grow
with the domain, so an integer that is large, or is only in longer sums, is encoded in binary.
"""

from collections import Counter
from collections.abc import Container, Sequence
from typing import Any

from dlmsat.cpmpy.rules import Rule

DIRECT, ORDER, BINARY = "direct", "order", "binary"

MOST_VALUES = 150_000  # in all direct and order encodings; CPMpy makes an object for each
MOST_CLAUSES = 6_000_000  # for all rules on two integers
LARGEST_DOMAIN = {DIRECT: 512, ORDER: 4096}
SMALL_DOMAIN = 8  # which costs little in any encoding
VALUES_PER_USE = 16  # how many literals one comparison with a constant is worth


def size_of(variable: Any) -> int:
    return int(variable.ub) - int(variable.lb) + 1


def default_encoding(variable: Any) -> str:
    """For an integer that is only in sums."""
    return ORDER if size_of(variable) <= SMALL_DOMAIN else BINARY


def is_short(rule: Rule) -> bool:
    """Whether the rule is on one or two integers, and on nothing else."""
    return 0 < len(rule.terms) <= 2 and not any(each.is_bool() for _, each in rule.terms)


class Wishes:
    """The encodings that some short rules would like, beside those that are ``made``."""

    def __init__(self, rules: Sequence[Rule], made: Container[tuple[str, str]]) -> None:
        self._made = made
        self.wanted: dict[tuple[str, str], Any] = {}
        uses: Counter[tuple[str, str]] = Counter()
        pairs = [rule for rule in rules if len(rule.terms) == 2]
        for rule in rules:
            if len(rule.terms) == 1 and (rule.condition is not None or rule.relation == "!="):
                variable, kind = rule.terms[0][1], ORDER if rule.relation == "<=" else DIRECT
                uses[variable.name, kind] += 1
                if size_of(variable) <= VALUES_PER_USE * uses[variable.name, kind]:
                    self._want(kind, variable)
        for rule in pairs:
            if rule.relation == "!=" or (rule.relation == "==" and rule.reified):
                self._want(DIRECT, *(variable for _, variable in rule.terms))
        for rule in pairs:
            both = [variable for _, variable in rule.terms]
            if rule.relation == "<=" or not all(self._has(DIRECT, each) for each in both):
                self._want(ORDER, *both)

    def _has(self, kind: str, variable: Any) -> bool:
        return (variable.name, kind) in self.wanted or (variable.name, kind) in self._made

    def _want(self, kind: str, *variables: Any) -> None:
        if max(map(size_of, variables)) <= LARGEST_DOMAIN[kind]:
            self.wanted |= {(x.name, kind): x for x in variables if not self._has(kind, x)}


def chosen_encodings(
    rules: Sequence[Rule], made: Container[tuple[str, str]], values: int, clauses: int
) -> list[tuple[Any, str]]:
    """The encodings to add for short rules, given how many values and clauses there are already.

    If all that are wanted would be too many, those of the largest domains are left out.
    """
    wanted = Wishes(rules, made).wanted
    sizes = [size_of(variable) for variable in wanted.values()]
    pairs = [
        (sorted(size_of(variable) for _, variable in rule.terms), 1 + rule.reified)
        for rule in rules
        if len(rule.terms) == 2
    ]
    limit = max(LARGEST_DOMAIN.values())
    while limit > SMALL_DOMAIN and (
        values + sum(size for size in sizes if size <= limit) > MOST_VALUES
        or clauses + sum(small * sides for (small, large), sides in pairs if large <= limit)
        > MOST_CLAUSES
    ):
        limit //= 2
    return [(each, kind) for (_, kind), each in wanted.items() if size_of(each) <= limit]
