"""Moves that the relaxation guides, for every kind of variable.

A move fixes most integers, narrows the bounds of the others, and hands what is left to a solver.
Each kind of move keeps its own size, and is made the more often the more it has paid.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from dlmsat._core import Rota, is_plain
from dlmsat.common.arrays import Vector
from dlmsat.common.highs import Range
from dlmsat.engines.backends.counted import take_point
from dlmsat.engines.moves.orders import Orders
from dlmsat.engines.moves.solvers import Outcome, Region, by_dlm, by_highs, by_perturbation, by_propagation
from dlmsat.engines.moves.vertex import Vertex
from dlmsat.task.hints import Guide
from dlmsat.task.task import Task

import os, time
LOG = open(os.environ["LNSLOG"], "a") if os.environ.get("LNSLOG") else None
TRIAL = 400_000_000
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
    """``start`` is the point whose values are fixed, in the order of ``urges``.

    With ``keeps_numbers`` only the columns that are 0 or 1 are fixed, where there are any.
    """

    start: Literal["best", "closest", "relaxed"]
    urges: Callable[[Orders, Vector, int], Vector]
    solver: Callable[[Region, int], Outcome]
    keeps_numbers: bool = False


MOVES = {
    "region": Move("best", Orders.by_region, by_perturbation),
    "kernel": Move("best", Orders.by_price, by_dlm),
    "support": Move("best", Orders.by_support, by_highs),
    "connection": Move("best", Orders.by_connection, by_highs),
    "price": Move("best", Orders.by_price, by_highs),
    "repair": Move("closest", Orders.by_violation, by_highs),
    "rounding": Move("relaxed", Orders.by_price, by_highs),
    "tight": Move("best", Orders.by_tightness, by_highs, keeps_numbers=True),
    "sequence": Move("best", Orders.by_tightness, by_propagation, keeps_numbers=True),
}
FIRST_SHARES = {"sequence": 12}  # where it suits, the others seldom gain
VERTEX = "vertex"  # takes its turns among the moves


class Guided:
    """It keeps a solution of its own, which moves to each result that is no dearer."""

    def __init__(self, task: Task, credit: str) -> None:
        self._task, self._credit, matrix = task, credit, task.matrix
        self._random = np.random.default_rng(task.settings.seed)
        self._orders, self._vertex = Orders(matrix, self._random), Vertex(task, credit)
        self._integers = np.flatnonzero(matrix.program.whole[: matrix.variables])
        self._switches = np.flatnonzero(matrix.is_switch[: matrix.variables])
        self._propagator = matrix.propagator()
        self._point: Vector | None = None
        self._cost = np.inf
        self._restate()
        count = len(self._integers)
        self._first_size = max(LEAST_FIRST_PART * count, min(FIRST_SIZE, 1 + FIRST_PART * count))
        self._sizes = dict.fromkeys(MOVES, self._first_size)
        self._work = 0
        suits = {"region": task.traits.is_partition, "kernel": is_plain(task.formula)}
        is_mixed, has_numbers = not is_plain(task.formula), 0 < len(self._switches) < count
        is_logical = matrix.conditions.nnz > 0 and matrix.program.whole.all() and has_numbers
        suits |= {"rounding": is_mixed, "tight": is_mixed and not is_logical, "sequence": is_logical}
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
            if incumbent.finder == "dlm" and not self._program.whole.all():
                return 1 + take_point(self._task, self._program, self._point, self._credit, self._effort)[1]
        place = self._rota.next([FIRST_SHARES.get(name, 1) * self._is_possible(name) for name in self._names])
        if place is None:
            return self._effort  # the turn passes to the other engines
        name, known = self._names[place], self._vertex.guide
        self._t = time.process_time()
        work = self._vertex.step() if name == VERTEX else self._make(name)
        plunges_follow = self._vertex.guide is not known and not incumbent.values
        if not plunges_follow:
            self._rota.book(place, work, self._cost, incumbent.cost if incumbent.values else np.inf)
        self._work += work
        LOG and name == VERTEX and print(f"   vertex {work/1e6:6.0f}M {time.process_time()-self._t:.2f}s {incumbent.cost} {self._vertex.guide and self._vertex.guide.bound}", file=LOG, flush=True)
        self._vertex.use_best_cost()
        return work

    def _restate(self) -> None:
        """The best cost may bound the sums of conditional rows."""
        matrix = self._task.matrix
        program, loose = matrix.unconditional((), self._cost, guesses=True)
        self._program, self._is_loose = program, bool(loose)

    def _is_possible(self, name: str) -> bool:
        if name == VERTEX:
            return self._vertex.has_work
        if MOVES[name].start == "closest":
            return self._point is None and self._task.hints.closest is not None
        if MOVES[name].start == "relaxed":
            return self._guide() is not None
        return self._point is not None

    def _guide(self) -> Guide | None:
        """That of the gradient method, or that of the simplex method."""
        one, other = self._task.hints.guide, self._vertex.guide
        is_as_good = one and other and one.bound >= NEAR_BOUND * other.bound
        if is_as_good and self._random.random() < 1 / 2:
            return one
        return other or one

    def _make(self, name: str) -> int:
        task, move, size = self._task, MOVES[name], self._sizes[name]
        guide, start, matrix = self._guide(), self._point, task.matrix
        if move.start == "relaxed" and guide:
            start = matrix.rounded(guide.point)
        elif start is None:
            start = matrix.point_of(task.hints.closest or b"")
        columns = self._switches if move.keeps_numbers and len(self._switches) else self._integers
        self._orders.follow(guide, start)
        urges = move.urges(self._orders, start[: matrix.variables], int(size))
        order, before = columns[np.argsort(urges[columns])], self._propagator.work
        terms, outcome = self._program.matrix.nnz + 1, Outcome("easy", 0)
        batch = max(1, (len(order) - 4 * int(size)) * move.keeps_numbers) * (move.start == "best")
        effort = BACKTRACKING * terms * (10 if batch else 1)
        if self._propagator.dive(order, start, task.budget, effort, left=int(size), first_batch=batch):
            bounds = self._bounds(move, start, urges, size)
            if self._program.least_cost(bounds) <= self._cost + task.incumbent.slack / 2:
                seed = int(self._random.integers(2**31))
                region = Region(task, self._program, bounds, start, seed, self._propagator, order[::-1])
                outcome = move.solver(region, self._effort)
        elif move.start != "best":
            outcome = Outcome("solved", 0)
        work = WORK_PER_MOVE + WORK_PER_VARIABLE * matrix.variables + WORK_PER_TERM * terms
        work += outcome.work + self._propagator.work - before
        if outcome.point is not None and not np.array_equal(outcome.point, start):
            work += self._adopt(outcome.point)
        self._sizes[name] = self._resized(move, size, outcome, len(columns))
        LOG and print(f"   {name:10} size {size:6.0f} {outcome.ending:8} {work/1e6:6.0f}M {time.process_time()-self._t:.2f}s {task.incumbent.cost} {self._cost}", file=LOG, flush=True)
        return work

    def _bounds(self, move: Move, start: Vector, urges: Vector, size: float) -> Range:
        """Those after the fixing, with a window around each integer that is still free."""
        program = self._program
        lower, upper = program.whole_from(self._propagator.bounds, program.bounds)
        window = np.inf if move.keeps_numbers else np.ceil(WIDEST_WINDOW ** self._random.random())
        reach, centre = np.where(program.whole, window, np.inf), start.clip(lower, upper)
        return np.maximum(lower, centre - reach), np.minimum(upper, centre + reach)

    def _adopt(self, point: Vector) -> int:
        """A point that ties with the best is not checked, as it is only a place to go on from."""
        task, cost = self._task, self._program.cost_at(point)
        if cost < self._cost - (task.incumbent.slack / 1000 if task.incumbent.values else 0):
            return take_point(task, self._program, point, self._credit)[1]
        if cost <= self._cost + task.incumbent.slack / 1000:
            self._point = np.where(self._program.whole, np.rint(point), point)
        return 0

    def _resized(self, move: Move, size: float, outcome: Outcome, count: int) -> float:
        if move.solver in (by_dlm, by_perturbation):
            return SWEEP * size if size < FIRST_PART * count else self._first_size
        return 1 + min(SIZE_FACTORS[outcome.ending] * size, LARGEST_PART * count)
