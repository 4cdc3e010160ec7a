"""The literals that stand for integers, and the constraints that keep them consistent."""

from itertools import combinations, pairwise
from typing import NamedTuple

from dlmsat._core import Formula, append_linear
from dlmsat.model.encoding.choosing import BINARY, DIRECT, ORDER, Choice, default_encoding

Terms = list[tuple[int, int]]

KINDS = BINARY, DIRECT, ORDER  # in the order in which they suit sums
MOST_VALUES_BY_PAIRS = 40


class Code(NamedTuple):
    """An integer from ``least`` to ``most``, which is ``least`` plus the sum of the terms."""

    kind: str
    least: int
    most: int
    terms: Terms
    literals: list[int]

    def literals_at(self, value: int) -> list[int]:
        """Each literal with the sign that it has when the integer has this value."""
        step = value - self.least
        if self.kind == BINARY:
            return [x if step & weight else -x for weight, x in self.terms]
        if self.kind == ORDER:
            return [x if place < step else -x for place, x in enumerate(self.literals)]
        return [x if place == step else -x for place, x in enumerate(self.literals)]

    def literals_fixing(self, value: int) -> list[int]:
        """The fewest literals that together give the integer this value, which it can have."""
        step = value - self.least
        if self.kind == BINARY:
            return self.literals_at(value)
        if self.kind == ORDER:
            below = self.literals[max(step - 1, 0) : step]
            return below + [-x for x in self.literals[step : step + 1]]
        return [self.literals[step]]


class Integers:
    """An integer may have several encodings.

    Attributes:
        ranges: The least and the greatest value of each.
        values: How many literals the direct and order encodings have together.
    """

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self.ranges: dict[int, tuple[int, int]] = {}
        self.codes: dict[Choice, Code] = {}
        self.values = 0

    def codes_of(self, variable: int) -> list[Code]:
        return [found for kind in KINDS if (found := self.codes.get((variable, kind)))]

    def any_code(self, variable: int) -> Code:
        """The one that suits sums best. It is made if there is none."""
        if known := self.codes_of(variable):
            return known[0]
        least, most = self.ranges[variable]
        return self.encode(variable, default_encoding(most - least + 1))

    def encode(self, variable: int, kind: str) -> Code:
        """Add an encoding. A direct one also needs :meth:`require_one_value`."""
        formula, others, (least, most) = (
            self._formula,
            self.codes_of(variable),
            self.ranges[variable],
        )
        if kind == BINARY:
            weights = [2**place for place in range((most - least).bit_length())]
        else:
            weights = list(range(most - least + 1)) if kind == DIRECT else [1] * (most - least)
            self.values += len(weights)
        terms = list(zip(weights, range(formula.variables + 1, 2**31), strict=False))
        formula.declare(formula.variables + len(terms))
        new = Code(kind, least, most, terms, [x for _, x in terms])
        if kind == ORDER:
            formula.extend([[lower, -higher] for lower, higher in pairwise(new.literals)])
        elif kind == BINARY:
            append_linear(formula, terms, None, most - least)
        if others:
            self._link(new, others[-1])
        self.codes[variable, kind] = new
        return new

    def require_one_value(self, variable: int) -> None:
        """For a direct encoding. Without other rows it takes clauses, whose engines are faster."""
        formula, literals = self._formula, self.codes[variable, DIRECT].literals
        if (variable, ORDER) in self.codes:  # the link between the two says it
            return
        if formula.rows or len(literals) > MOST_VALUES_BY_PAIRS:
            append_linear(formula, [(1, x) for x in literals], 1, 1)
        else:
            formula.extend([literals, *([-x, -y] for x, y in combinations(literals, 2))])

    def _link(self, one: Code, other: Code) -> None:
        if BINARY in (one.kind, other.kind):
            append_linear(self._formula, one.terms + [(-a, x) for a, x in other.terms], 0, 0)
            return
        direct, order = (one, other) if one.kind == DIRECT else (other, one)
        for value, equal in enumerate(direct.literals, direct.least):
            steps = order.literals_fixing(value)
            self._formula.extend([[equal, *(-x for x in steps)], *([-equal, x] for x in steps)])
