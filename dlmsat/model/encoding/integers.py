"""The literals that stand for integers, and the constraints that keep them consistent."""

from itertools import combinations, pairwise
from typing import NamedTuple

from dlmsat._core import Formula
from dlmsat.model.rows import Terms, append_sum

BINARY, DIRECT, ORDER = KINDS = "binary", "direct", "order"  # as they suit sums, the best first
SMALL_DOMAIN = 8  # which costs little in any encoding
MOST_VALUES_BY_PAIRS = 40

Choice = tuple[int, str]
"""A variable and a kind of encoding."""


class Code(NamedTuple):
    """One encoding of an integer from ``least`` to ``most``."""

    kind: str
    least: int
    most: int
    literals: range

    def terms(self, factor: int = 1) -> Terms:
        """Their sum is the factor times the integer's distance from ``least``."""
        if self.kind == BINARY:
            return [(factor << place, x) for place, x in enumerate(self.literals)]
        if self.kind == ORDER:
            return [(factor, x) for x in self.literals]
        return [(factor * place, x) for place, x in enumerate(self.literals) if place]

    def value(self, bits: bytes) -> int:
        """It is within the range even if the bits break the encoding's constraints."""
        own = bits[self.literals.start : self.literals.stop]
        if self.kind == BINARY:
            return min(self.least + sum(bit << place for place, bit in enumerate(own)), self.most)
        return self.least + (own.count(1) if self.kind == ORDER else max(own.find(1), 0))

    def literals_at(self, value: int) -> list[int]:
        """Each literal with the sign that it has when the integer has this value."""
        step = value - self.least
        if self.kind == BINARY:
            return [x if step >> place & 1 else -x for place, x in enumerate(self.literals)]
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
            return [*below, *(-x for x in self.literals[step : step + 1])]
        return [self.literals[step]]


class Integers:
    """An integer may have several encodings.

    Attributes:
        ranges: The least and the greatest value of each.
        values: How many literals the direct and order encodings have together.
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.ranges: dict[int, tuple[int, int]] = {}
        self.codes: dict[Choice, Code] = {}
        self.values = 0

    def copy_for(self, formula: Formula) -> "Integers":
        other = Integers(formula)
        other.ranges, other.codes, other.values = dict(self.ranges), dict(self.codes), self.values
        return other

    def size_of(self, variable: int) -> int:
        least, most = self.ranges[variable]
        return most - least + 1

    def codes_of(self, variable: int) -> list[Code]:
        return [found for kind in KINDS if (found := self.codes.get((variable, kind)))]

    def any_code(self, variable: int) -> Code:
        """The one that suits sums best. It is made if there is none."""
        for kind in KINDS:
            if found := self.codes.get((variable, kind)):
                return found
        return self.code(variable, ORDER if self.size_of(variable) <= SMALL_DOMAIN else BINARY)

    def code(self, variable: int, kind: str) -> Code:
        """It is made if it is new. A direct one then needs :meth:`require_one_value`."""
        if (variable, kind) in self.codes:
            return self.codes[variable, kind]
        formula, (least, most) = self.formula, self.ranges[variable]
        count = (most - least).bit_length() if kind == BINARY else most - least + (kind == DIRECT)
        formula.declare((first := formula.variables + 1) + count - 1)
        new = Code(kind, least, most, range(first, first + count))
        if kind == ORDER:
            formula.extend([(lower, -higher) for lower, higher in pairwise(new.literals)])
        if kind == BINARY:
            append_sum(formula, new.terms(), None, most - least, ())
        else:
            self.values += count
        if others := self.codes_of(variable):
            self._link(new, others[-1])
        self.codes[variable, kind] = new
        return new

    def require_one_value(self, variable: int) -> None:
        """For a direct encoding. Without other rows it takes clauses, whose engines are faster."""
        formula, literals = self.formula, self.codes[variable, DIRECT].literals
        if (variable, ORDER) in self.codes:  # the link between the two says it
            return
        if formula.rows or len(literals) > MOST_VALUES_BY_PAIRS:
            append_sum(formula, [(1, x) for x in literals], 1, 1, ())
        else:
            formula.extend([literals, *((-x, -y) for x, y in combinations(literals, 2))])

    def _link(self, one: Code, other: Code) -> None:
        if BINARY in (one.kind, other.kind):
            append_sum(self.formula, one.terms() + other.terms(-1), 0, 0, ())
            return
        direct, order = (one, other) if one.kind == DIRECT else (other, one)
        clauses = []
        for value, equal in enumerate(direct.literals, direct.least):
            steps = order.literals_fixing(value)
            clauses += [[equal, *[-x for x in steps]], *[[-equal, x] for x in steps]]
        self.formula.extend(clauses)
