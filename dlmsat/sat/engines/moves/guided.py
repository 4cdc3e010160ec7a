"""Moves that the relaxation guides, for clauses and rows alike.

A move fixes most variables, and hands the rest to an engine. Each kind of move keeps its own size,
and is made the more often the more it has paid.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dlmsat.arrays import Vector
from dlmsat.sat._core import Tree, restricted
from dlmsat.sat.engines.moves.diving import FREE, dived
from dlmsat.sat.engines.moves.orders import Flags, Orders
from dlmsat.sat.engines.moves.parts import Part
from dlmsat.sat.engines.moves.solvers import Outcome, by_dlm, by_highs
from dlmsat.sat.hints import Guide
from dlmsat.sat.policy import Account
from dlmsat.sat.task import Task

BACKTRACKING = 50  # the work for each literal after which the fixing is given up
WORK_PER_VARIABLE, WORK_PER_LITERAL = 100, 10  # to choose a part

FIRST_SIZE = 400
FIRST_PART, LARGEST_PART = 0.2, 0.7  # of all variables
SIZE_FACTORS = {"easy": 2, "solved": 1.25, "unsolved": 0.7}
SWEEP = 2.5  # local search never finishes, so its size grows like this and then starts over


@dataclass
class Move:
    """``start`` is the assignment whose values are fixed. With None, the move is a dive."""

    start: Literal["best", "closest"] | None
    urges: Callable[[Orders, Flags, int], Vector] | None
    solver: Callable[[Part], Outcome]
    size: float


class Guided:
    """It keeps a model of its own, which moves to each result that is no dearer."""

    def __init__(self, task: Task, credit: str) -> None:
        self._task, self._credit = task, credit
        self._random = np.random.default_rng(task.settings.seed)
        self._orders = Orders(task.formula, self._random)
        self._tree = Tree(task.formula, task.budget)
        self._model, self._cost = task.incumbent.values, task.incumbent.cost
        size = self._first_size = min(FIRST_SIZE, 1 + FIRST_PART * task.formula.variables)
        moves = [
            Move("best", Orders.by_price, by_dlm, size),
            Move("best", Orders.by_price, by_highs, size),
            Move("best", Orders.by_support, by_highs, size),
            Move("best", Orders.by_connection, by_highs, size),
            Move("closest", Orders.by_violation, by_highs, size),
            Move(None, None, by_highs, size),
        ]
        self._moves = [(move, Account()) for move in moves]

    def step(self, guide: Guide) -> int:
        """Make the move that is furthest behind its share. Gives the work."""
        task, incumbent = self._task, self._task.incumbent
        if incumbent.cost < self._cost:
            self._model, self._cost = incumbent.values, incumbent.cost
        starts = {"best": self._model, "closest": None if self._model else task.hints.closest}
        possible = [each for each in self._moves if not each[0].start or starts[each[0].start]]
        move, account = min(possible, key=lambda each: each[1].clock)
        for _, other in self._moves:  # one that had to wait does not catch up
            other.clock = max(other.clock, account.clock)

        start, cost = starts[move.start] if move.start else None, self._cost
        partial, work = self._fix(move, start, guide)
        outcome = self._complete(partial, start, move) if partial else Outcome("easy", 0)
        self._resize(move, outcome)
        account.book(work + outcome.work, self._cost < cost)
        return work + outcome.work

    def _fix(self, move: Move, start: bytes | None, guide: Guide) -> tuple[bytes | None, int]:
        """A partial assignment, or None if the fixing has failed; and the work."""
        formula, tree, size = self._task.formula, self._tree, int(move.size)
        if start is None or move.urges is None:
            return dived(self._task, guide, size, self._cost, self._random)
        self._orders.follow(guide)
        values = np.frombuffer(start, np.bool_)[1:]
        order = np.argsort(move.urges(self._orders, values, size), kind="stable")
        literals, before = (2 * (order + 1) + ~values[order]).astype(np.uint32), tree.work
        partial = tree.dive(literals, size, BACKTRACKING * formula.literals)
        choosing = WORK_PER_VARIABLE * formula.variables + WORK_PER_LITERAL * formula.literals
        return partial, choosing + tree.work - before

    def _complete(self, partial: bytes, start: bytes | None, move: Move) -> Outcome:
        formula, fixed_cost = restricted(self._task.formula, partial)
        if fixed_cost > self._cost:
            return Outcome("easy", 0)
        values = np.frombuffer(partial, np.uint8).copy()
        free = values == FREE
        part = Part(formula, self._task, int(self._random.integers(2**31)))
        known = np.frombuffer(start or bytes(len(values)), np.uint8)[free]
        part.incumbent.consider(b"\0" + known.tobytes(), "start")
        outcome = move.solver(part) if formula.literals and not part.settled else Outcome("easy", 0)
        if part.incumbent.values:
            values[free] = np.frombuffer(part.incumbent.values, np.uint8)[1:]
            self._adopt(values.tobytes(), fixed_cost + part.incumbent.cost)
        return outcome

    def _adopt(self, values: bytes, cost: int) -> None:
        if cost <= self._cost:
            self._model, self._cost = values, cost
        if cost < self._task.incumbent.cost:
            self._task.incumbent.offer(values, self._credit)

    def _resize(self, move: Move, outcome: Outcome) -> None:
        variables = self._task.formula.variables
        if move.solver is by_dlm:
            move.size = (
                SWEEP * move.size if move.size < FIRST_PART * variables else self._first_size
            )
        else:
            move.size = 1 + min(SIZE_FACTORS[outcome.ending] * move.size, LARGEST_PART * variables)
