"""Moves that the relaxation guides, for every kind of variable.

A move fixes most integers, narrows the bounds of the others, and hands what is left to a solver.
Each kind of move keeps its own size, and is made the more often the more it has paid.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from dlmsat._core import Propagator, Rota, is_plain
from dlmsat.common.arrays import Vector
from dlmsat.common.highs import Range
from dlmsat.engines.backends.counted import take_point
from dlmsat.engines.moves.orders import Orders
from dlmsat.engines.moves.solvers import Outcome, Region, by_dlm, by_highs, by_perturbation
from dlmsat.engines.moves.vertex import Vertex
from dlmsat.task.hints import Guide
from dlmsat.task.task import Task

TRIAL = 1_000_000_000
LEAST_EFFORT = 80_000_000  # of the solver of a part,
EFFORT_PART = 1 / 30  # or this part of the work of all moves so far, as the small parts are used up
BACKTRACKING = 100  # the work for each term after which the fixing is given up
WORK_PER_MOVE, WORK_PER_VARIABLE, WORK_PER_TERM = 1_000_000, 100, 10  # to choose a part

FIRST_SIZE = 400
LEAST_FIRST_PART, FIRST_PART, LARGEST_PART = 0.02, 0.2, 0.7  # of all variables
SIZE_FACTORS = {"easy": 2, "solved": 1.25, "unsolved": 0.7}
SWEEP = 2.5  # local search never finishes, so its size grows like this and then starts over
WIDEST_WINDOW = 100  # on either side of an integer that stays free
NEAR_BOUND = 0.999  # with this part of the simplex method's bound, the other guide is as good


class Move(NamedTuple):
    """``start`` is the assignment whose values are fixed, in the order of ``urges``."""

    start: Literal["best", "closest"]
    urges: Callable[[Orders, Vector, int], Vector]
    solver: Callable[[Region, int], Outcome]


MOVES = {
    "region": Move("best", Orders.by_region, by_perturbation),
    "kernel": Move("best", Orders.by_price, by_dlm),
    "support": Move("best", Orders.by_support, by_highs),
    "connection": Move("best", Orders.by_connection, by_highs),
    "price": Move("best", Orders.by_price, by_highs),
    "repair": Move("closest", Orders.by_violation, by_highs),
}
VERTEX = "vertex"  # takes its turns among the moves


class Guided:
    """It keeps a solution of its own, which moves to each result that is no dearer."""

    def __init__(self, task: Task, credit: str) -> None:
        self._task, self._credit, matrix = task, credit, task.matrix
        self._random = np.random.default_rng(task.settings.seed)
        self._orders, self._vertex = Orders(matrix, self._random), Vertex(task, credit)
        self._integers = np.flatnonzero(matrix.program.whole[: matrix.variables])
        self._point: Vector | None = None
        self._cost = np.inf
        self._restate()
        count = len(self._integers)
        self._first_size = max(LEAST_FIRST_PART * count, min(FIRST_SIZE, 1 + FIRST_PART * count))
        self._sizes = dict.fromkeys(MOVES, self._first_size)
        self._work = 0
        suits = {"region": task.traits.is_partition, "kernel": is_plain(task.formula)}
        kept = (name for name in (VERTEX, *MOVES) if name not in task.settings.without)
        self._names = [name for name in kept if suits.get(name, True)]
        self._rota = Rota(TRIAL)

    @property
    def _effort(self) -> int:
        return max(LEAST_EFFORT, int(EFFORT_PART * self._work))

    def step(self) -> int:
        """Make the move whose turn it is. Gives the work."""
        incumbent = self._task.incumbent
        if incumbent.values and incumbent.cost < self._cost:
            self._point, self._cost = self._task.matrix.point_of(incumbent.values), incumbent.cost
            if self._is_loose:
                self._restate()
        place = self._rota.next([1.0 * self._is_possible(name) for name in self._names])
        if place is None:
            return self._effort  # the turn passes to the other engines
        name, known = self._names[place], self._vertex.guide
        work = self._vertex.step() if name == VERTEX else self._make(name)
        plunges_follow = self._vertex.guide is not known and not incumbent.values
        if not plunges_follow:
            self._rota.book(place, work, self._cost, incumbent.cost if incumbent.values else np.inf)
        self._work += work
        self._vertex.use_best_cost()
        return work

    def _restate(self) -> None:
        """The best cost may bound the sums of conditional rows."""
        matrix = self._task.matrix
        program, loose = matrix.unconditional((), self._cost, guesses=True)
        self._program, self._is_loose = program, bool(loose)
        self._propagator = Propagator(program._replace(limits=matrix.widened(program.limits)))

    def _is_possible(self, name: str) -> bool:
        if name == VERTEX:
            return self._vertex.has_work
        if MOVES[name].start == "closest":
            return self._point is None and self._task.hints.closest is not None
        return self._point is not None

    def _guide(self) -> Guide | None:
        """That of the gradient method, or that of the simplex method."""
        one, other = self._task.hints.guide, self._vertex.guide
        is_as_good = one and other and one.bound >= NEAR_BOUND * other.bound
        if is_as_good and self._random.random() < 1 / 2:
            return one
        return other or one

    def _make(self, name: str) -> int:
        task, move, size, start = self._task, MOVES[name], self._sizes[name], self._point
        if start is None:
            start = task.matrix.point_of(task.hints.closest or b"")
        (bounds, work), outcome = self._narrow(move, start, int(size)), Outcome("easy", 0)
        if bounds and self._program.least_cost(bounds) <= self._cost + task.incumbent.slack / 2:
            region = Region(task, self._program, bounds, start, int(self._random.integers(2**31)))
            outcome = move.solver(region, self._effort)
        if outcome.point is not None and not np.array_equal(outcome.point, start):
            self._adopt(outcome.point)
        self._sizes[name] = self._resized(move, size, outcome)
        return work + outcome.work

    def _narrow(self, move: Move, start: Vector, size: int) -> tuple[Range | None, int]:
        """The bounds of a neighbourhood, or None if the fixing has failed; and the work."""
        program, propagator, before = self._program, self._propagator, self._propagator.work
        variables, terms = self._task.formula.variables, program.matrix.nnz + 1
        self._orders.follow(self._guide(), start)
        urges = move.urges(self._orders, start[:variables], size)
        order = self._integers[np.argsort(urges[self._integers])]
        has_room = propagator.dive(order, start[order], size, BACKTRACKING * terms)
        work = WORK_PER_MOVE + WORK_PER_VARIABLE * variables + WORK_PER_TERM * terms
        work += propagator.work - before
        if not has_room:
            return None, work
        lower, upper = (
            np.where(program.whole, *each)
            for each in zip(propagator.bounds, program.bounds, strict=True)
        )
        reach = np.where(program.whole, np.ceil(WIDEST_WINDOW ** self._random.random()), np.inf)
        centre = start.clip(lower, upper)
        return (np.maximum(lower, centre - reach), np.minimum(upper, centre + reach)), work

    def _adopt(self, point: Vector) -> None:
        """A point that ties with the best is not checked, as it is only a place to go on from."""
        task, cost = self._task, self._program.cost_at(point)
        if cost < self._cost - (task.incumbent.slack / 1000 if task.incumbent.values else 0):
            take_point(task, self._program, point, self._credit)
        elif cost <= self._cost + task.incumbent.slack / 1000:
            self._point = np.where(self._program.whole, np.rint(point), point)

    def _resized(self, move: Move, size: float, outcome: Outcome) -> float:
        count = len(self._integers)
        if move.solver is not by_highs:
            return SWEEP * size if size < FIRST_PART * count else self._first_size
        return 1 + min(SIZE_FACTORS[outcome.ending] * size, LARGEST_PART * count)
