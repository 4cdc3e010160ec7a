"""Collects the expressions of a model, each distinct one once, and lays them out as a tape."""

import math
from collections.abc import Sequence

from dlmsat.common.errors import InputError
from dlmsat.optimize._core import OPERATIONS, Tape, apply_operation

MOST_NODES = 1_000_000
MOST_VARIABLES = MOST_ROWS = 200_000
MOST_EXPANDED_POWER = 16

SUMS = {OPERATIONS[name] for name in ("add", "subtract", "negate")}
SCALINGS = {OPERATIONS[name] for name in ("multiply", "divide")}
UNARY_FUNCTIONS = frozenset(
    {"abs", "sqrt", "exp", "log", "log10", "floor", "ceil"}
    | {f"{a}{name}{h}" for name in ("sin", "cos", "tan") for a in ("", "a") for h in ("", "h")}
)


def check_size(variables: int, rows: int) -> None:
    if variables > MOST_VARIABLES:
        raise InputError(f"the model has {variables} variables; the limit is {MOST_VARIABLES}")
    if rows > MOST_ROWS:
        raise InputError(f"the model has {rows} constraints; the limit is {MOST_ROWS}")


class Graph:
    """Expressions as numbered nodes. The first ones are the variables."""

    def __init__(self, variables: int) -> None:
        check_size(variables, 0)
        self.variables = variables
        self.constants: dict[int, float] = {}
        self.nodes: dict[str | tuple[int, int, int], int] = {}

    def node(self, key: str | tuple[int, int, int]) -> int:
        if len(self.nodes) >= MOST_NODES:
            raise InputError(f"the model has more than {MOST_NODES} operations")
        return self.nodes.setdefault(key, self.variables + len(self.nodes))

    def constant(self, value: float) -> int:
        node = self.node(float(value).hex())
        self.constants[node] = float(value)
        return node

    def apply(self, name: str, a: int, b: int | None = None) -> int:
        """The node of an operation in ``OPERATIONS``, simplified where that is exact."""
        b = a if b is None else b
        left, right = self.constants.get(a), self.constants.get(b)
        if left is not None and right is not None:
            return self.constant(apply_operation(OPERATIONS[name], left, right))
        if (name, right) in (("add", 0), ("subtract", 0), ("multiply", 1), ("divide", 1)):
            return a
        if (name, left) in (("add", 0), ("multiply", 1)):
            return b
        if name == "pow" and right is not None and right in range(1, MOST_EXPANDED_POWER + 1):
            return self.whole_power(a, int(right))
        return self.node((OPERATIONS[name], a, b))

    def whole_power(self, base: int, exponent: int) -> int:
        """By squaring, which is many times quicker than the C library's ``pow``."""
        if exponent == 1:
            return base
        half = self.whole_power(base, exponent // 2)
        square = self.apply("multiply", half, half)
        return self.apply("multiply", square, base) if exponent % 2 else square

    def combine(self, name: str, operands: Sequence[int]) -> int:
        """A balanced tree, in which a change of one operand passes through few nodes."""
        if len(operands) == 1:
            return operands[0]
        half = len(operands) // 2
        first, second = self.combine(name, operands[:half]), self.combine(name, operands[half:])
        return self.apply(name, first, second)

    def negation(self, truth: int) -> int:
        return self.apply("equal", truth, self.constant(0))

    def compare(self, relation: str, a: int, b: int) -> int:
        """1 where ``a`` and ``b`` stand in ``relation``, and 0 elsewhere."""
        if relation in ("==", "!="):
            truth = self.apply("equal", a, b)
        else:
            truth = self.apply("less", *((a, b) if relation in ("<", ">=") else (b, a)))
        return self.negation(truth) if relation in ("!=", "<=", ">=") else truth

    def choose(self, condition: int, if_true: int, if_false: int) -> int:
        otherwise = self.apply("gate", self.negation(condition), if_false)
        return self.apply("add", self.apply("gate", condition, if_true), otherwise)

    def tape(self, outputs: list[int], limits: list[tuple[float, float]]) -> Tape:
        """The program that computes ``outputs``: the objective, then one row for each limit."""
        check_size(self.variables, len(limits))
        needed = set(outputs)
        steps = []
        for key, node in reversed(self.nodes.items()):
            if node in needed and isinstance(key, tuple):
                needed.update(key[1:])
                steps.append((*key, node))
        steps.reverse()
        constants = [node for node in self.constants if node in needed]
        order = [*range(self.variables), *constants, *(step[3] for step in steps)]
        slot = {node: index for index, node in enumerate(order)}
        linear = self.linear_nodes(steps)
        return Tape(
            self.variables,
            [self.constants[node] for node in constants],
            [(operation, slot[a], slot[b], slot[node]) for operation, a, b, node in steps],
            [slot[node] for node in outputs],
            limits,
            [node in linear for node in outputs],
        )

    def linear_nodes(self, steps: list[tuple[int, int, int, int]]) -> set[int]:
        linear = {*range(self.variables), *self.constants}
        for operation, a, b, node in steps:
            scales = (operation in SCALINGS and b in self.constants) or (
                operation == OPERATIONS["multiply"] and a in self.constants
            )
            if a in linear and b in linear and (operation in SUMS or scales):
                linear.add(node)
        return linear

    def is_finite_constant(self, node: int) -> bool:
        return math.isfinite(self.constants.get(node, math.nan))
