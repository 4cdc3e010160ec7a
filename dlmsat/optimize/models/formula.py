"""Parses formulas such as ``x^2 + sin(pi*y) <= 1`` into a graph. Nothing is ever executed."""

import difflib
import math
import re
from collections.abc import Mapping
from typing import NamedTuple, NoReturn

from dlmsat.common.errors import InputError
from dlmsat.optimize.models.graph import UNARY_FUNCTIONS, Graph

MOST_CHARACTERS = 1_000_000
MOST_NESTING = 100

NAME = r"[^\W\d]\w*"
TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME})|(?P<sign>\*\*|[<>=!]=|\S)"
)
RELATIONS = ("<=", ">=", "==", "<", ">", "!=")
CONSTANTS = {"pi": math.pi, "e": math.e}
# The fewest and the most arguments of each function.
FUNCTIONS: dict[str, tuple[int, float]] = {
    **dict.fromkeys(UNARY_FUNCTIONS, (1, 1)),
    **dict.fromkeys(("pow", "atan2", "fmod"), (2, 2)),
    **dict.fromkeys(("min", "max"), (2, math.inf)),
    "where": (3, 3),
}


class Token(NamedTuple):
    kind: str | None
    text: str
    offset: int

    def __str__(self) -> str:
        return f"{self.text!r:.40}" if self.text else "the end"


class Row(NamedTuple):
    """A constraint: ``lower <= node <= upper``."""

    node: int
    lower: float
    upper: float


class Parser:
    """A recursive descent over one formula. ``place`` names it in errors."""

    def __init__(self, graph: Graph, names: Mapping[str, int], text: object, place: str) -> None:
        if not isinstance(text, str):
            raise InputError(f"{place} must be a formula in quotes, not {text!r:.40}")
        if len(text) > MOST_CHARACTERS:
            raise InputError(f"{place} is longer than {MOST_CHARACTERS} characters")
        self.graph, self.names, self.text, self.place = graph, names, text, place
        self.matches = TOKEN.finditer(text)
        self.depth = 0
        self.token = Token(None, "", 0)
        self.advance()

    def fail(self, problem: str, token: Token) -> NoReturn:
        line = self.text.count("\n", 0, token.offset) + 1
        column = token.offset - self.text.rfind("\n", 0, token.offset)
        position = f"line {line}, column {column}" if "\n" in self.text else f"column {column}"
        raise InputError(f"{self.place}, {position}: {problem}")

    def advance(self) -> Token:
        taken = self.token
        match = next(self.matches, None)
        end = Token(None, "", len(self.text))
        self.token = Token(match.lastgroup, match.group(), match.start()) if match else end
        return taken

    def expect(self, text: str, wanted: str) -> None:
        if self.token.text != text:
            self.fail(f"expected {wanted}, not {self.token}", self.token)
        self.advance()

    def expression(self) -> int:
        """The whole text as a number."""
        node = self.sum()
        self.expect("", "an operator")
        return node

    def constraint(self) -> Row:
        """The whole text as ``a <= b``, ``a >= b``, ``a == b`` or ``number <= a <= number``."""
        left = self.sum()
        relation = self.relation()
        right = self.sum()
        if relation != "==" and self.token.text == relation:
            second, last = self.advance(), self.sum()
            lowest, highest = (left, last) if relation == "<=" else (last, left)
            row = self.between(lowest, right, highest, second)
        else:
            limit = 0.0
            if self.graph.is_finite_constant(right):
                limit = self.graph.constants[right]
            else:
                left = self.graph.apply("subtract", left, right)
            lower = -math.inf if relation == "<=" else limit
            row = Row(left, lower, math.inf if relation == ">=" else limit)
        self.expect("", "an operator")
        return row

    def relation(self) -> str:
        if self.token.text not in ("<=", ">=", "=="):
            self.fail(f"expected an operator or one of <=, >= and ==, not {self.token}", self.token)
        return self.advance().text

    def between(self, lower: int, node: int, upper: int, token: Token) -> Row:
        if not (self.graph.is_finite_constant(lower) and self.graph.is_finite_constant(upper)):
            self.fail("both ends of a range must be numbers", token)
        row = Row(node, self.graph.constants[lower], self.graph.constants[upper])
        if row.lower > row.upper:
            self.fail("the range is empty", token)
        return row

    def comparison(self) -> int:
        node = self.sum()
        if self.token.text in RELATIONS:
            return self.graph.compare(self.advance().text, node, self.sum())
        return node

    def sum(self) -> int:
        terms: dict[str, list[int]] = {"+": [self.product()], "-": []}
        while self.token.text in terms:
            terms[self.advance().text].append(self.product())
        added = self.graph.combine("add", terms["+"])
        if not terms["-"]:
            return added
        return self.graph.apply("subtract", added, self.graph.combine("add", terms["-"]))

    def product(self) -> int:
        factors = [self.signed()]
        while self.token.text in ("*", "/"):
            if self.advance().text == "*":
                factors.append(self.signed())
            else:
                dividend = self.graph.combine("multiply", factors)
                factors = [self.graph.apply("divide", dividend, self.signed())]
        return self.graph.combine("multiply", factors)

    def signed(self) -> int:
        """As in Python, ``-x^2`` is ``-(x^2)`` and ``x^y^z`` is ``x^(y^z)``."""
        self.depth += 1
        if self.depth > MOST_NESTING:
            self.fail(f"the formula is nested more than {MOST_NESTING} deep", self.token)
        if self.token.text in ("+", "-"):
            negative = self.advance().text == "-"
            node = self.graph.apply("negate", self.signed()) if negative else self.signed()
        else:
            node = self.atom()
            if self.token.text in ("^", "**"):
                self.advance()
                node = self.graph.apply("pow", node, self.signed())
        self.depth -= 1
        return node

    def atom(self) -> int:
        token = self.advance()
        if token.kind == "number":
            if math.isinf(number := float(token.text)):
                self.fail(f"the number {token} is too large", token)
            return self.graph.constant(number)
        if token.kind == "name":
            return self.call(token) if self.token.text == "(" else self.named(token)
        if token.text != "(":
            self.fail(f"expected a number, a name or '(', not {token}", token)
        node = self.comparison()
        self.expect(")", "an operator or ')'")
        return node

    def named(self, token: Token) -> int:
        if token.text in self.names:
            return self.names[token.text]
        if token.text in CONSTANTS:
            return self.graph.constant(CONSTANTS[token.text])
        self.unknown("name", token, [*self.names, *CONSTANTS])

    def unknown(self, kind: str, token: Token, known: list[str]) -> NoReturn:
        similar = difflib.get_close_matches(token.text[:40], known, n=1)
        hint = f"; did you mean {similar[0]!r}?" if similar else ""
        self.fail(f"unknown {kind} {token}{hint}", token)

    def call(self, token: Token) -> int:
        if token.text not in FUNCTIONS:
            self.unknown("function", token, list(FUNCTIONS))
        self.advance()
        arguments = [self.comparison()]
        while self.token.text == ",":
            self.advance()
            arguments.append(self.comparison())
        self.expect(")", "an operator, ',' or ')'")
        fewest, most = FUNCTIONS[token.text]
        if not fewest <= len(arguments) <= most:
            wanted = f"{fewest}{'' if fewest == most else ' or more'} argument{'s' * (most > 1)}"
            self.fail(f"{token.text} takes {wanted}, not {len(arguments)}", token)
        if token.text == "where":
            return self.graph.choose(*arguments)
        if most == 1:
            return self.graph.apply(token.text, arguments[0])
        return self.graph.combine(token.text, arguments)
