"""The lines and the expressions of an AMPL ``.nl`` file (Gay, "Writing .nl Files", 2005)."""

import io
import math
from collections.abc import Callable, Mapping
from typing import NoReturn

from dlmsat.common.errors import InputError
from dlmsat.optimize.models.graph import Graph

Builder = Callable[[Graph, list[int]], int]
LISTED = None  # the number of operands stands on the next line


class Lines:
    """The file's lines as words, without comments."""

    def __init__(self, text: str) -> None:
        self.lines = enumerate(io.StringIO(text), 1)
        self.number = 0

    def fail(self, problem: str, kind: type[InputError] = InputError) -> NoReturn:
        raise kind(f"line {self.number}: {problem}")

    def next(self) -> list[str] | None:
        for number, line in self.lines:
            if words := line.partition("#")[0].split():
                self.number = number
                return words
        return None

    def words(self, count: int, what: str) -> list[str]:
        """The next line, which has at least ``count`` words."""
        words = self.next()
        if words is None:
            self.fail(f"the file ends where {what} should follow")
        if len(words) < count:
            self.fail(f"{what} needs {count} fields, not {len(words)}")
        return words

    def whole(self, word: str, what: str, end: int = 2**31) -> int:
        """``word`` as a number from 0 up to but not including ``end``."""
        if not (word.isascii() and word.isdigit() and len(word) < 12):
            self.fail(f"expected {what}, not {word!r:.40}")
        if int(word) >= end:
            self.fail(f"{word} is out of range for {what}")
        return int(word)

    def real(self, word: str) -> float:
        try:
            if not math.isnan(number := float(word)):
                return number
        except ValueError:
            pass
        self.fail(f"expected a number, not {word!r:.40}")


def plain(name: str) -> Builder:
    return lambda graph, operands: graph.apply(name, *operands)


def combined(name: str) -> Builder:
    return lambda graph, operands: graph.combine(name, operands)


def compared(relation: str) -> Builder:
    return lambda graph, operands: graph.compare(relation, *operands)


def logical(name: str) -> Builder:
    def build(graph: Graph, operands: list[int]) -> int:
        return graph.combine(name, [graph.negation(graph.negation(node)) for node in operands])

    return build


def positive_difference(graph: Graph, operands: list[int]) -> int:
    return graph.apply("max", graph.apply("subtract", *operands), graph.constant(0))


def truncated(graph: Graph, node: int) -> int:
    return graph.apply("subtract", node, graph.apply("fmod", node, graph.constant(1)))


def whole_quotient(graph: Graph, operands: list[int]) -> int:
    return truncated(graph, graph.apply("divide", *operands))


def to_decimals(rounds: bool) -> Builder:
    """The first operand, cut or rounded to as many decimals as the second says."""

    def build(graph: Graph, operands: list[int]) -> int:
        scale = graph.apply("pow", graph.constant(10), operands[1])
        scaled = graph.apply("multiply", operands[0], scale)
        whole = truncated(graph, scaled)
        if rounds:  # a rest of a half or more moves it away from 0
            whole = graph.apply(
                "subtract", truncated(graph, graph.apply("add", scaled, scaled)), whole
            )
        return graph.apply("divide", whole, scale)

    return build


def equivalence(graph: Graph, operands: list[int]) -> int:
    return graph.apply("equal", *map(graph.negation, operands))


BINARY = {0: "add", 1: "subtract", 2: "multiply", 3: "divide", 4: "fmod", 5: "pow", 48: "atan2"}
UNARY = {
    **{13: "floor", 14: "ceil", 15: "abs", 16: "negate", 37: "tanh", 38: "tan", 39: "sqrt"},
    **{40: "sinh", 41: "sin", 42: "log10", 43: "log", 44: "exp", 45: "cosh", 46: "cos"},
    **{47: "atanh", 49: "atan", 50: "asinh", 51: "asin", 52: "acosh", 53: "acos"},
}
RELATIONS = {22: "<", 23: "<=", 24: "==", 28: ">=", 29: ">", 30: "!="}
OPERATORS: dict[int, tuple[int | None, Builder]] = {
    **{code: (1, plain(name)) for code, name in UNARY.items()},
    **{code: (2, plain(name)) for code, name in BINARY.items()},
    **{code: (2, compared(relation)) for code, relation in RELATIONS.items()},
    6: (2, positive_difference),
    11: (LISTED, combined("min")),
    12: (LISTED, combined("max")),
    20: (2, logical("max")),
    21: (2, logical("min")),
    34: (1, lambda graph, operands: graph.negation(*operands)),
    35: (3, lambda graph, operands: graph.choose(*operands)),
    54: (LISTED, combined("add")),
    55: (2, whole_quotient),
    57: (2, to_decimals(rounds=True)),
    58: (2, to_decimals(rounds=False)),
    59: (LISTED, logical("add")),
    70: (LISTED, logical("min")),
    71: (LISTED, logical("max")),
    72: (3, lambda graph, operands: graph.choose(*operands)),
    73: (2, equivalence),
    76: (2, plain("pow")),
    77: (1, lambda graph, operands: graph.whole_power(operands[0], 2)),
    78: (2, plain("pow")),
}


def read_operator(lines: Lines, word: str) -> tuple[int, Builder, list[int]]:
    code = lines.whole(word, "an operator's code")
    if code not in OPERATORS:
        lines.fail(f"operator o{code} is not supported")
    count, build = OPERATORS[code]
    if count is LISTED:
        count = lines.whole(lines.words(1, "a count of operands")[0], "a count of operands")
    if not count:
        lines.fail(f"operator o{code} has no operands")
    return count, build, []


def read_leaf(lines: Lines, word: str, graph: Graph, variables: Mapping[int, int]) -> int:
    if word[0] in "nsl":
        return graph.constant(lines.real(word[1:]))
    if word[0] in "fh":
        lines.fail("imported functions and strings are not supported")
    if word[0] != "v":
        lines.fail(f"expected an operator, a number or a variable, not {word!r:.40}")
    index = lines.whole(word[1:], "a variable's number")
    if index not in variables:
        lines.fail(f"variable {index} is not defined")
    return variables[index]


def read_expression(lines: Lines, graph: Graph, variables: Mapping[int, int]) -> int:
    """Read one expression in prefix form. A stack takes the place of recursion, so any depth
    will do."""
    waiting: list[tuple[int, Builder, list[int]]] = []
    while True:
        word = lines.words(1, "an expression")[0]
        if word[0] == "o":
            waiting.append(read_operator(lines, word[1:]))
            continue
        node = read_leaf(lines, word, graph, variables)
        while waiting:
            count, build, operands = waiting[-1]
            operands.append(node)
            if len(operands) < count:
                break
            waiting.pop()
            node = build(graph, operands)
        else:
            return node
