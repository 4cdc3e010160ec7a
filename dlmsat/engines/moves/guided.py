"""Moves that the relaxation guides, for every kind of variable.

A move fixes most integers, narrows the bounds of the others, and hands what is left to a solver.
Each kind of move keeps its own size, and is made the more often the more it has paid.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dlmsat._core import Rota, is_plain
from dlmsat.common.arrays import Indices, Vector
from dlmsat.common.highs import Range
from dlmsat.engines.backends.counted import take_point
from dlmsat.engines.moves.orders import Orders
from dlmsat.engines.moves.repair import Repair
from dlmsat.engines.moves.solvers import Outcome, Region, by_dlm, by_highs, by_propagation
from dlmsat.engines.moves.vertex import Vertex
from dlmsat.task.hints import Guide
from dlmsat.task.task import Task

TRIAL = 400_000_000
LEAST_EFFORT = 80_000_000  # of the solver of a part,
EFFORT_PART = 1 / 30  # or this part of the work of all moves so far, as the small parts are used up
FIXING_PER_TERM = 1000  # work after which the fixing is given up
WORK_PER_MOVE, WORK_PER_VARIABLE, WORK_PER_TERM = 1_000_000, 100, 10  # to choose a part

FIRST_SIZE = 400
LEAST_FIRST_PART, FIRST_PART, LARGEST_PART = 0.02, 0.2, 0.7  # of all variables
SIZE_FACTORS = {"easy": 2, "solved": 1.25, "unsolved": 0.7}
SWEEP = 2.5  # local search never finishes, so its size grows like this and then starts over
WIDEST_WINDOW = 100  # on either side of an integer that stays free
NEAR_BOUND = 0.999  # with this part of the simplex method's bound, the other guide is as good


class Move(NamedTuple):
    """It fixes values in the order of ``urges``.

    If it ``keeps_numbers``, it fixes only the columns that are 0 or 1, if there are any.
    """

    urges: Callable[[Orders, Vector, int], Vector]
    solver: Callable[[Region, int], Outcome]
    keeps_numbers: bool = False
    share: float = 1


MOVES = {
    "kernel": Move(Orders.by_price, by_dlm),
    "support": Move(Orders.by_support, by_highs),
    "price": Move(Orders.by_price, by_highs),
    "tight": Move(Orders.by_tightness, by_highs, keeps_numbers=True),
    "sequence": Move(Orders.by_tightness, by_propagation, keeps_numbers=True, share=12),
}
VERTEX, REPAIR = "vertex", "repair"  # take their turns among the moves


def names_for(task: Task) -> list[str]:
    """HiGHS is slow on conditional rows over wide integers, as in scheduling."""
    matrix, is_mixed = task.matrix, not is_plain(task.formula)
    is_logical = is_mixed and matrix.conditions.nnz > 0 and matrix.program.whole.all()
    suits = {
        "kernel": not is_mixed,
        REPAIR: is_mixed,
        "tight": is_mixed and not is_logical,
        "sequence": is_logical,
    }
    kept = (name for name in (VERTEX, REPAIR, *MOVES) if name not in task.settings.without)
    return [name for name in kept if suits.get(name, True)]


class Guided:
    """It keeps a solution of its own, which moves to each result that is no dearer."""

    def __init__(self, task: Task, credit: str) -> None:
        self._task, self._credit, matrix = task, credit, task.matrix
        self._random = np.random.default_rng(task.settings.seed)
        self._orders, self._vertex = Orders(matrix, self._random), Vertex(task, credit)
        self._integers = np.flatnonzero(matrix.program.whole[: matrix.variables])
        self._switches = np.flatnonzero(matrix.is_switch[: matrix.variables])
        self._propagator = matrix.propagator()
        self._program, self._loose = matrix.unconditional(guesses=True)
        self._repair: Repair | None = None
        self._point: Vector | None = None
        self._cost, self._work, count = np.inf, 0, len(self._integers)
        self._first_size = max(LEAST_FIRST_PART * count, min(FIRST_SIZE, 1 + FIRST_PART * count))
        self._sizes = dict.fromkeys([REPAIR, *MOVES], self._first_size)
        self._names, self._rota = names_for(task), Rota(TRIAL)

    @property
    def _effort(self) -> int:
        return max(LEAST_EFFORT, int(EFFORT_PART * self._work))

    def step(self) -> int:
        """Make the move whose turn it is. Gives the work."""
        incumbent = self._task.incumbent
        if incumbent.values and incumbent.cost < self._cost and (work := self._follow_best()):
            return work
        if self._task.hints.rivals and self._point is not None:
            return self._cross(self._task.matrix.point_of(self._task.hints.rivals.pop()))
        if (place := self._rota.next([self._share_of(name) for name in self._names])) is None:
            return self._effort  # the turn passes to the other engines
        if (name := self._names[place]) == REPAIR:
            return self._mend(place)
        known = self._vertex.guide
        work = self._vertex.step() if name == VERTEX else self._make(name)
        plunges_follow = self._vertex.guide is not known and not incumbent.values
        if not plunges_follow:
            self._rota.book(place, work, self._cost, incumbent.cost if incumbent.values else np.inf)
        self._work += work
        self._vertex.use_best_cost()
        return work

    def _follow_best(self) -> int:
        """The reals of a solution from local search get their best values. Gives that work."""
        task, incumbent, matrix = self._task, self._task.incumbent, self._task.matrix
        assert incumbent.values is not None
        self._point, self._cost = matrix.point_of(incumbent.values), incumbent.cost
        if self._loose:  # the best cost may bound the sums of conditional rows
            self._program, self._loose = matrix.unconditional((), self._cost, guesses=True)
        if incumbent.finder != "dlm" or self._program.whole.all():
            return 0
        return take_point(task, self._program, self._point, self._credit, self._effort)[1]

    def _cross(self, rival: Vector) -> int:
        """Keep the integers on which the two agree, and let the others lie between their values."""
        task, program, start = self._task, self._program, self._point
        assert start is not None
        work: int = WORK_PER_MOVE + WORK_PER_TERM * program.matrix.nnz
        if "crossover" in task.settings.without or (start == rival)[self._integers].all():
            return work
        between = np.minimum(start, rival), np.maximum(start, rival)
        bounds = program.whole_from(between, program.bounds)
        seed = int(self._random.integers(2**31))
        outcome = by_highs(Region(task, program, bounds, start, seed), self._effort)
        return work + outcome.work + (0 if outcome.point is None else self._adopt(outcome.point))

    def _share_of(self, name: str) -> float:
        if name == VERTEX:
            return self._vertex.has_work
        if name == REPAIR:
            return self._task.incumbent.values is None and self._task.hints.closest is not None
        return MOVES[name].share * (self._point is not None)

    def _guide(self) -> Guide | None:
        """That of the gradient method, or that of the simplex method."""
        one, other = self._task.hints.guide, self._vertex.guide
        is_as_good = one and other and one.bound >= NEAR_BOUND * other.bound
        return one if is_as_good and self._random.random() < 1 / 2 else other or one

    def _mend(self, place: int) -> int:
        """Its gain is in broken rows."""
        repair = self._repair = self._repair or Repair(self._task, self._program, self._credit)
        size, before = self._sizes[REPAIR], repair.choose_start()
        outcome = repair.step(int(size), self._effort)
        self._sizes[REPAIR] = 1 + min(SIZE_FACTORS[outcome.ending] * size, len(self._integers))
        work: int = WORK_PER_MOVE + WORK_PER_TERM * self._program.matrix.nnz + outcome.work
        self._rota.book(place, work, before, repair.broken)
        self._work += work
        return work

    def _make(self, name: str) -> int:
        task, move, size, start = self._task, MOVES[name], self._sizes[name], self._point
        assert start is not None
        columns = self._switches if move.keeps_numbers and len(self._switches) else self._integers
        self._orders.follow(self._guide(), start)
        urges = move.urges(self._orders, start[: task.formula.variables], int(size))
        order, before = columns[np.argsort(urges[columns])], self._propagator.work
        bounds, outcome = self._narrow(move, order, start, int(size)), Outcome("easy", 0)
        if bounds and self._program.least_cost(bounds) <= self._cost + task.incumbent.slack / 2:
            seed = int(self._random.integers(2**31))
            region = Region(task, self._program, bounds, start, seed, self._propagator, order[::-1])
            outcome = move.solver(region, self._effort)
        work = WORK_PER_MOVE + WORK_PER_VARIABLE * len(urges) + outcome.work
        work += WORK_PER_TERM * int(self._program.matrix.nnz) + self._propagator.work - before
        if outcome.point is not None and not np.array_equal(outcome.point, start):
            work += self._adopt(outcome.point)
        self._sizes[name] = self._resized(move, size, outcome, len(columns))
        return work

    def _narrow(self, move: Move, order: Indices, start: Vector, size: int) -> Range | None:
        """The bounds of a neighbourhood, or None if the fixing has failed."""
        program, propagator, budget = self._program, self._propagator, self._task.budget
        batch = max(1, (len(order) - 4 * size) * move.keeps_numbers)
        effort = FIXING_PER_TERM * (program.matrix.nnz + len(start))
        if not propagator.dive(order, start, budget, effort, left=size, first_batch=batch):
            return None
        lower, upper = program.whole_from(propagator.bounds, program.bounds)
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
        if move.solver is by_dlm:
            return SWEEP * size if size < FIRST_PART * count else self._first_size
        return 1 + min(SIZE_FACTORS[outcome.ending] * size, LARGEST_PART * count)
