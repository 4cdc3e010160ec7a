"""The literals that stand for CPMpy's variables, and the constraints that keep them consistent."""

from collections.abc import Callable
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from cpmpy.expressions.variables import NegBoolView

from dlmsat._core import Formula
from dlmsat.cpmpy.choosing import BINARY, DIRECT, ORDER, default_encoding, size_of
from dlmsat.cpmpy.rows import Terms, add_at_most, add_equal
from dlmsat.cpmpy.rules import Steps, Sum, at_once, opposite

KINDS = BINARY, DIRECT, ORDER  # in the order in which they suit sums
MOST_VALUES_BY_PAIRS = 40


class Encoding(NamedTuple):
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


class Variables:
    """As in CPMpy, a variable is known by its name. An integer may have several encodings.

    Attributes:
        formula: Where new variables and constraints go.
        booleans: The literal of each Boolean.
        encodings: By an integer's name and the kind of encoding.
        values: How many literals the direct and order encodings have together.
    """

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.booleans: dict[str, int] = {}
        self.encodings: dict[tuple[str, str], Encoding] = {}
        self.values = 0

    def _new_variable(self) -> int:
        """As a plain integer, which is quicker to negate."""
        return int(self.formula.variable())

    def literal(self, boolean: Any) -> int:
        if isinstance(boolean, NegBoolView):
            return -self.literal(boolean._bv)
        if boolean.name not in self.booleans:
            self.booleans[boolean.name] = self._new_variable()
        return self.booleans[boolean.name]

    def alias(self, boolean: Any, literal: int) -> bool:
        """Let the literal stand for the Boolean, unless that has one already."""
        if isinstance(boolean, NegBoolView):
            return self.alias(boolean._bv, -literal)
        return self.booleans.setdefault(boolean.name, literal) == literal

    def encoding(self, integer: Any, kind: str) -> Encoding | None:
        return self.encodings.get((integer.name, kind))

    def encodings_of(self, integer: Any) -> list[Encoding]:
        return [found for kind in KINDS if (found := self.encoding(integer, kind))]

    def any_encoding(self, integer: Any) -> Encoding:
        """The one that suits sums best. It is made if there is none."""
        known = self.encodings_of(integer)
        return known[0] if known else self.encode(integer, default_encoding(integer))

    def encode(self, integer: Any, kind: str) -> Encoding:
        """Add an encoding. A direct one also needs :meth:`require_one_value`."""
        others, size = self.encodings_of(integer), size_of(integer)
        if kind == BINARY:
            weights = [2**place for place in range((size - 1).bit_length())]
        else:
            weights = list(range(size)) if kind == DIRECT else [1] * (size - 1)
            self.values += len(weights)
        terms = [(weight, self._new_variable()) for weight in weights]
        new = Encoding(kind, integer.lb, integer.ub, terms, [x for _, x in terms])
        if kind == ORDER:
            self.formula.extend([[lower, -higher] for lower, higher in pairwise(new.literals)])
        elif kind == BINARY:
            at_once(add_at_most(self.formula, terms, new.most - new.least, ()))
        if others:
            self._link(new, others[-1])
        self.encodings[integer.name, kind] = new
        return new

    def require_one_value(self, integer: Any, has_rows: bool) -> None:
        """For a direct encoding. Without other rows it takes clauses, whose engines are faster."""
        literals = self.encodings[integer.name, DIRECT].literals
        if self.encoding(integer, ORDER):  # the link between the two says it
            return
        if has_rows or len(literals) > MOST_VALUES_BY_PAIRS:
            at_once(add_equal(self.formula, [(1, x) for x in literals], 1, ()))
        else:
            self.formula.extend([literals, *([-x, -y] for x, y in combinations(literals, 2))])

    def _link(self, one: Encoding, other: Encoding) -> None:
        if BINARY in (one.kind, other.kind):
            at_once(add_equal(self.formula, one.terms + opposite(other.terms), 0, ()))
            return
        direct, order = (one, other) if one.kind == DIRECT else (other, one)
        for value, equal in enumerate(direct.literals, direct.least):
            steps = order.literals_fixing(value)
            self.formula.extend([[equal, *(-x for x in steps)], *([-equal, x] for x in steps)])

    def terms_of(self, linear: Sum) -> Steps[tuple[Terms, int]]:
        """A sum of variables as a sum of literals, and a constant."""
        terms, constant = [], 0
        for coefficient, variable in linear:
            if variable.is_bool():
                terms.append((coefficient, self.literal(variable)))
            else:
                encoding = self.any_encoding(variable)
                terms += [(coefficient * weight, x) for weight, x in encoding.terms]
                constant += coefficient * encoding.least
            yield
        return terms, constant

    def value(self, variable: Any, is_true: Callable[[int], object]) -> int:
        if variable.is_bool():
            return bool(is_true(self.literal(variable)))
        encoding = self.any_encoding(variable)
        return encoding.least + sum(weight for weight, x in encoding.terms if is_true(x))

    def literals_fixing(self, variable: Any, value: int) -> list[int]:
        if variable.is_bool():
            return [self.literal(variable) if value else -self.literal(variable)]
        return self.any_encoding(variable).literals_fixing(value)

    def literals_at(self, variable: Any, value: int) -> list[int]:
        if variable.is_bool():
            return self.literals_fixing(variable, value)
        return [x for each in self.encodings_of(variable) for x in each.literals_at(value)]
