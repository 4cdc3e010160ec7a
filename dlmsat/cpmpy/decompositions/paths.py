"""Tables, automata and circuits.

Most have two decompositions. One holds exactly where the constraint does, so it may be negated. The
other guesses a row, a path or an order, and checks it. That propagates better and has a tighter
relaxation, but a wrong guess fails where the constraint holds, so it serves only a required one.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from cpmpy.expressions.utils import is_star

from dlmsat.common.budgets import Steps
from dlmsat.cpmpy.decompositions.arithmetic import element
from dlmsat.cpmpy.decompositions.counting import count
from dlmsat.cpmpy.decompositions.sizes import check_size
from dlmsat.cpmpy.expressions import all_of, any_of, implies, negation, sum_of, whole
from dlmsat.cpmpy.flattening import Flattener

Transition = tuple[Hashable, int, Hashable]  # from a state, on a value, to a state


class Rows(NamedTuple):
    """A table of constants, which is passed on as it is, and not flattened."""

    table: np.ndarray[Any, Any]


class Automaton(NamedTuple):
    transitions: Iterable[Transition]
    start: Hashable
    accepting: Iterable[Hashable]

    def layers(self, length: int) -> Steps[list[list[Transition]]]:
        """For each place, the transitions that accepted words of this length take there.

        States with the same future are merged. Those of a layer are numbered from 0, so the start
        is 0, and so is the end.
        """
        leaving = defaultdict(list)
        for source, value, target in self.transitions:
            leaving[source].append((value, target))
            yield
        reached, size = [{self.start: None}], 0
        for _ in range(length):
            size += sum(len(leaving[x]) for x in reached[-1])
            check_size("Table, MDD or Regular", size)
            reached.append({target: None for x in reached[-1] for _, target in leaving[x]})
            yield
        layers: list[list[Transition]] = []
        later = dict.fromkeys(self.accepting, 0)
        for states in reversed(reached[:-1]):
            futures: dict[tuple[tuple[int, int], ...], int] = {}
            numbers = {}
            for state in states:
                if future := {(a, later[to]) for a, to in leaving[state] if to in later}:
                    numbers[state] = futures.setdefault(tuple(sorted(future)), len(futures))
                yield
            layers.append([(n, *step) for future, n in futures.items() for step in future])
            later = numbers
        return layers[::-1]


def table(f: Flattener, items: list[Any], rows: Rows) -> Any:
    return any_of(
        all_of(x == whole(a) for x, a in zip(items, row.tolist(), strict=True) if not is_star(a))
        for row in rows.table
    )


def negative_table(f: Flattener, items: list[Any], rows: Rows) -> Any:
    return negation(table(f, items, rows))


def guessed_row(f: Flattener, items: list[Any], rows: Rows) -> Steps[Any]:
    """A row is a path in the tree of the rows' prefixes."""
    children: dict[tuple[int, int], int] = {}
    leaves = []
    for row in rows.table:
        node = 0
        for value in row.tolist():
            node = children.setdefault((node, value), len(children) + 1)
        leaves.append(node)
        yield
    edges = ((node, value, child) for (node, value), child in children.items())
    return (yield from guessed_path(f, items, Automaton(edges, 0, leaves)))


def accepted(f: Flattener, items: list[Any], automaton: Automaton) -> Steps[Any]:
    if not items:
        return automaton.start in automaton.accepting
    reached: dict[Hashable, Any] = {0: True}
    for x, layer in zip(items, (yield from automaton.layers(len(items))), strict=True):
        ways = defaultdict(list)
        for source, value, target in layer:
            ways[target].append(all_of([reached[source], x == value]))
            yield
        reached = {}
        for target, each in ways.items():
            reached[target] = yield from f.literal(any_of(each))
    return reached.get(0, False)


def guessed_path(f: Flattener, items: list[Any], automaton: Automaton) -> Steps[Any]:
    """One unit flows from the start to the end."""
    if not items:
        return automaton.start in automaton.accepting
    rules = []
    entering: dict[Hashable, list[Any]] = {0: [True]}
    for x, layer in zip(items, (yield from automaton.layers(len(items))), strict=True):
        leaving, reading, following = (defaultdict[Hashable, list[Any]](list) for _ in range(3))
        for source, value, target in layer:
            is_taken = f.boolean()
            for group in leaving[source], reading[value], following[target]:
                group.append(is_taken)
            yield
        rules += [sum_of(each) == sum_of(leaving[state]) for state, each in entering.items()]
        rules += [sum_of(each) == (x == value) for value, each in reading.items()]
        entering = following
    return all_of(rules)


def circuit(f: Flattener, *successors: Any) -> Steps[Any]:
    """A walk from node 0 first comes back when it has taken as many steps as there are nodes."""
    check_size("Circuit", len(successors) ** 2)
    rules: list[Any] = []  # which get the guards too: the walk may not leave the nodes
    node = 0
    for step in range(1, len(successors) + 1):
        following = yield from element(f, list(successors), node)
        node = yield from f.variable((yield from f.number(following, rules)))
        rules.append(node == 0 if step == len(successors) else node != 0)
    return all_of(rules)


def guessed_ranks(f: Flattener, *successors: Any) -> Any:
    """As by Miller, Tucker and Zemlin: a rank grows along each arc that is not to node 0."""

    def rules() -> Iterator[Any]:
        for node, successor in enumerate(successors):
            yield from (count(f, list(successors), node) == 1, successor != node)
        for node, following in permutations(ranks, 2):
            yield implies(successors[node] == following, ranks[node] < ranks[following])

    check_size("Circuit", len(successors) ** 2)
    ranks = {node: f.integer(1, len(successors) - 1) for node in range(1, len(successors))}
    return all_of(rules())
