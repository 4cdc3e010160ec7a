"""A bound on the weight of the false goals: the dynamic polynomial watchdog (Paxian et al., 2018).

Each bit of the weights has a totalizer, and every second output carries into the next. A tare is
added so that the bound falls just below an output of the last. With equal weights it is one
totalizer.
"""

from typing import Protocol

from dlmsat.engines.backends.oracle import Totalizer

Weights = dict[int, int]
"""By goal."""


class Builder(Protocol):
    """Adds variables and totalizers to a solver."""

    def new_variable(self) -> int: ...

    def count(self, inputs: list[int], limit: int) -> Totalizer: ...


def columns_of(weights: Weights) -> list[list[int]]:
    """For each bit, the negations of the goals that have it in their weights."""
    bits = max(weights.values(), default=0).bit_length()
    return [[-goal for goal, weight in weights.items() if weight >> bit & 1] for bit in range(bits)]


def size_of(weights: Weights, most: int) -> int:
    """About how many clauses the watchdog takes."""
    clauses = carries = 0
    for bit, column in enumerate(columns_of(weights)):
        inputs = len(column) + carries
        counted = min(inputs, (most >> bit) + 2)
        clauses += inputs * (counted + counted.bit_length()) - counted * counted // 2
        carries = counted // 2
    return clauses


class Watchdog:
    """Imposes any bound up to ``most`` by assumptions alone, so its clauses rule out no model."""

    def __init__(self, engine: Builder, weights: Weights, most: int) -> None:
        self.weights, columns = weights, columns_of(weights)
        self._tare = [engine.new_variable() for _ in columns[1:]]
        self._outputs: list[int] = []
        self._overflows: list[int] = []
        for bit, column in enumerate(columns):
            inputs = column + self._outputs[1::2] + self._tare[bit : bit + 1]
            limit = (most >> bit) + 2
            self._outputs = engine.count(inputs, min(limit, len(inputs) - 1)).outputs
            self._overflows += self._outputs[limit:]

    def at_most(self, bound: int) -> list[int]:
        place = bound >> len(self._tare)
        tare = [-tare if bound >> bit & 1 else tare for bit, tare in enumerate(self._tare)]
        return [-output for output in self._outputs[place:] + self._overflows] + tare
