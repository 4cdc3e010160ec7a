"""Moves that the relaxation guides, for clauses and rows alike.

A move fixes most variables, and hands the rest to an engine. Each kind of move keeps its own size,
and is made the more often the more it has paid.
"""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

import numpy as np

from dlmsat.arrays import Vector
from dlmsat.sat._core import Restriction, Tree, is_partition
from dlmsat.sat.engines.moves.integers import Integers
from dlmsat.sat.engines.moves.orders import Flags, Orders
from dlmsat.sat.engines.moves.parts import Part
from dlmsat.sat.engines.moves.solvers import Outcome, by_dlm, by_highs, by_perturbation
from dlmsat.sat.engines.moves.vertex import Vertex
from dlmsat.sat.hints import Guide
from dlmsat.sat.policy import Account, move_effort
from dlmsat.sat.task import Task

BACKTRACKING = 50  # the work for each literal after which the fixing is given up
WORK_PER_VARIABLE, WORK_PER_LITERAL = 100, 10  # to choose a part

FIRST_SIZE = 400
LEAST_FIRST_PART, FIRST_PART, LARGEST_PART = 0.02, 0.2, 0.7  # of all variables
SIZE_FACTORS = {"easy": 2, "solved": 1.25, "unsolved": 0.7}
SWEEP = 2.5  # local search never finishes, so its size grows like this and then starts over
FINEST_DIGIT = 8  # rounding leaves the digits up to some size below this to local search
NEAR_BOUND = 0.999  # with this part of the simplex method's bound, the other guide is as good


class Move(NamedTuple):
    """``start`` is the assignment whose values are fixed, in the order of ``urges``.

    Without those two, the move rounds the integers that are written in binary. ``hope`` is its
    record of success before it is made.
    """

    start: Literal["best", "closest"] | None
    urges: Callable[[Orders, Flags, int], Vector] | None
    solver: Callable[[Part, int], Outcome]
    hope: float


MOVES = {
    "region": Move("best", Orders.by_region, by_perturbation, 0.3),
    "core": Move("best", Orders.by_price, by_dlm, 0.2),
    "support": Move("best", Orders.by_support, by_highs, 0.3),
    "connection": Move("best", Orders.by_connection, by_highs, 0.3),
    "price": Move("best", Orders.by_price, by_highs, 0.2),
    "repair": Move("closest", Orders.by_violation, by_highs, 0.2),
    "digits": Move(None, None, by_dlm, 0.1),
}
VERTEX = "vertex"  # takes its turns among the moves
VERTEX_HOPE = 0.3  # without a model; its plunges seldom beat one


class Guided:
    """It keeps a model of its own, which moves to each result that is no dearer."""

    def __init__(self, task: Task, credit: str, names: Iterable[str] = (VERTEX, *MOVES)) -> None:
        self._task, self._credit = task, credit
        self._random = np.random.default_rng(task.settings.seed)
        self._orders = Orders(task.formula, self._random)
        self._integers = Integers(task.formula)
        self._tree = Tree(task.formula, task.budget)
        self._vertex = Vertex(task, credit)
        self._model, self._cost = task.incumbent.values, task.incumbent.cost
        variables = task.formula.variables
        size = max(LEAST_FIRST_PART * variables, min(FIRST_SIZE, 1 + FIRST_PART * variables))
        self._first_size = size
        self._sizes = dict.fromkeys(MOVES, size)
        self._work = 0
        hopes = {name: move.hope for name, move in MOVES.items()}
        hopes[VERTEX] = 0 if self._model else VERTEX_HOPE
        suits = {"region": is_partition(task.formula), "digits": self._integers.count > 0}
        kept = (name for name in names if name != task.settings.without and suits.get(name, True))
        self._accounts = {name: Account(hopes[name]) for name in kept}

    def step(self, guide: Guide) -> int:
        """Make the move that is furthest behind its share. Gives the work."""
        incumbent, accounts = self._task.incumbent, self._accounts
        if incumbent.cost < self._cost:
            self._model, self._cost = incumbent.values, incumbent.cost
        if not (possible := [name for name in accounts if self._is_possible(name)]):
            return move_effort(self._work)  # the turn passes to the other engines
        name = min(possible, key=lambda name: accounts[name].clock)
        for other in accounts.values():  # one that had to wait does not catch up
            other.clock = max(other.clock, accounts[name].clock)

        cost, known = self._cost, self._vertex.guide
        work = self._vertex.step() if name == VERTEX else self._make(name, self._either(guide))
        if self._vertex.guide is known or self._model:  # else its plunges are to follow at once
            accounts[name].book(work, incumbent.cost < cost)
        self._work += work
        self._vertex.fix_variables()
        return work

    def _is_possible(self, name: str) -> bool:
        if name == VERTEX:
            return self._vertex.has_work
        if MOVES[name].start == "closest":
            return self._model is None and self._task.hints.closest is not None
        return self._model is not None or MOVES[name].start is None

    def _either(self, guide: Guide) -> Guide:
        """This guide from the gradient method, or that of the simplex method."""
        other = self._vertex.guide
        if other and (guide.bound < NEAR_BOUND * other.bound or self._random.random() < 1 / 2):
            return other
        return guide

    def _make(self, name: str, guide: Guide) -> int:
        move, size = MOVES[name], self._sizes[name]
        starts = {"best": self._model, "closest": self._task.hints.closest, None: None}
        start = starts[move.start] or bytes(self._task.formula.variables + 1)
        partial, work = self._fix(move, start, guide, int(size))
        outcome = self._complete(partial, start, move) if partial else Outcome("easy", 0)
        self._sizes[name] = self._resized(move, size, outcome)
        return work + outcome.work

    def _fix(self, move: Move, start: bytes, guide: Guide, size: int) -> tuple[bytes | None, int]:
        """A partial assignment, or None if the fixing has failed; and the work."""
        formula, tree = self._task.formula, self._tree
        if move.urges is None:
            return self._integers.rounded(FINEST_DIGIT ** self._random.random())
        self._orders.follow(guide)
        values = np.frombuffer(start, np.bool_)[1:]
        urges = move.urges(self._orders, values, size)
        order = np.argsort(
            urges if self._task.settings.without == "integers" else self._integers.joined(urges)
        )
        literals, before = (2 * (order + 1) + ~values[order]).astype(np.uint32), tree.work
        partial = tree.dive(literals, size, BACKTRACKING * formula.literals)
        choosing = WORK_PER_VARIABLE * formula.variables + WORK_PER_LITERAL * formula.literals
        return partial, choosing + tree.work - before

    def _complete(self, partial: bytes, start: bytes, move: Move) -> Outcome:
        restriction = Restriction(self._task.formula, partial)
        if restriction.paid > self._cost:
            return Outcome("easy", 0)
        part = Part(restriction.formula, self._task, int(self._random.integers(2**31)))
        part.incumbent.raise_bound(restriction.paid, "start")
        part.incumbent.consider(restriction.project(start), "start")
        is_open = part.formula.literals and not part.settled
        outcome = move.solver(part, move_effort(self._work)) if is_open else Outcome("easy", 0)
        if part.incumbent.values:
            self._adopt(restriction.restore(part.incumbent.values), part.incumbent.cost)
        return outcome

    def _adopt(self, values: bytes, cost: int) -> None:
        if cost <= self._cost:
            self._model, self._cost = values, cost
        if cost < self._task.incumbent.cost:
            self._task.incumbent.offer(values, self._credit)

    def _resized(self, move: Move, size: float, outcome: Outcome) -> float:
        variables = self._task.formula.variables
        if move.solver is not by_highs:
            return SWEEP * size if size < FIRST_PART * variables else self._first_size
        return 1 + min(SIZE_FACTORS[outcome.ending] * size, LARGEST_PART * variables)
