"""The hard constraints of a formula, grouped by label."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from dlmsat._core import (
    Formula,
    Numbering,
    append_clause,
    append_constraint,
    append_linear,
    extent_of,
    is_plain,
    whole_weights,
    with_same_variables,
)
from dlmsat.common._base import Budget
from dlmsat.common.budgets import within
from dlmsat.common.errors import InputError
from dlmsat.model.encoding.encoder import Encoder
from dlmsat.model.lowering import Lowering

AT_ONCE = 1000  # constraints
WORDS = {"clause": "clause", "row": "linear constraint", "general": "general constraint"}

Key = tuple[str, int]
"""A constraint, as ``Formula.labels`` names it."""


class Group(NamedTuple):
    """Each member has its kind, and is as ``Formula`` gives those of that kind."""

    label: Any
    members: list[tuple[str, Any]]


def hard_members(formula: Formula, budget: Budget) -> Iterator[tuple[Key, Any]]:
    weights = whole_weights(formula)
    readers: Any = formula.clauses, formula.linear_constraints, formula.general_constraints
    for kind, read, count in zip(WORDS, readers, extent_of(formula)[1:], strict=True):
        for start in within(budget, range(0, count, AT_ONCE)):
            for index, member in enumerate(read(start, start + AT_ONCE), start):
                if kind != "clause" or weights[index] is None:
                    yield (kind, index), member


def without_gaps(formula: Formula, budget: Budget) -> Formula:
    """The same constraints in their order, numbered so that a solver wastes no memory."""
    numbering = Numbering(formula)
    if not numbering.update(budget):
        numbering = Numbering(formula, compact=True)
        numbering.update(budget)
    return numbering.formula


def encoder_of(formula: Formula, budget: Budget) -> Encoder | None:
    """The clause view by the variables' own bounds, which hold whatever constraints are dropped."""
    encoder = Encoder(formula)
    encoder.sources = {}
    try:
        for _ in within(budget, encoder.steps()):
            pass
    except InputError:
        return None
    return encoder


class Groups:
    """Group 0 has the constraints that only define variables, and is part of every test.

    Attributes:
        formula, groups: The lowered formula, and its constraints.
        plain, plain_groups: The same with only clauses and rows, or None and no groups.
    """

    def __init__(self, given: Formula, budget: Budget) -> None:
        lowered, self._budget = Lowering(given, budget, with_soft=False).formula, budget
        self.formula = without_gaps(lowered, budget)
        self.groups, places, owners = [Group(None, [])], dict[Any, int](), {}
        own = dict(zip(WORDS, extent_of(given)[1:], strict=True))
        own["general"] *= lowered is given  # lowering labels each that it keeps
        for (kind, index), member in hard_members(self.formula, budget):
            label = lowered.labels.get((kind, index))
            if label is None and index < own[kind]:
                label = f"{WORDS[kind]} {index + 1}"
            key = label if getattr(label, "__hash__", None) else id(label)
            place = 0 if label is None else places.setdefault(key, len(self.groups))
            self.groups += [Group(label, [])] * (place == len(self.groups))
            self.groups[place].members.append((kind, member))
            owners[kind, index] = place
        self.plain: Formula | None = self.formula if is_plain(lowered) else None
        self.plain_groups = self.groups if is_plain(lowered) else []
        if not is_plain(lowered) and (encoder := encoder_of(lowered, budget)):
            self.plain, sources = encoder.formula, encoder.sources or {}
            self.plain_groups = [Group(group.label, []) for group in self.groups]
            for key, member in hard_members(self.plain, budget):
                place = owners[sources[key]] if key in sources else 0
                self.plain_groups[place].members.append((key[0], member))

    def part(self, chosen: list[int], only_linear: bool = False) -> tuple[Formula, list[int]]:
        """The formula of these groups, and the group of each clause, row and general constraint."""
        part, owners = with_same_variables(self.formula), {kind: list[int]() for kind in WORDS}
        for place in 0, *chosen:
            for kind, member in within(self._budget, self.groups[place].members):
                before = extent_of(part)
                if kind == "clause":
                    append_clause(part, member)
                elif kind == "row":
                    append_linear(part, *member)
                elif not (only_linear and (member.only_if or member.demand != "within")):
                    append_constraint(part, member)
                for each, old, new in zip(WORDS, before[1:], extent_of(part)[1:], strict=True):
                    owners[each] += [place] * (new - old)
        return part, [place for each in owners.values() for place in each]
