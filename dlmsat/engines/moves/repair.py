"""Makes a solution of a near miss, as in the alternating search of Munguía et al. (2018).

Each broken row gets a slack. HiGHS minimises their sum over all reals and the integers near some of
those rows, and no further row may break.
"""

import numpy as np
from scipy.sparse import csr_array, hstack

from dlmsat.common.arrays import Indices, Vector
from dlmsat.common.highs import Program
from dlmsat.engines.backends.counted import take_point
from dlmsat.engines.moves.orders import Orders
from dlmsat.engines.moves.solvers import Outcome, Region, by_highs
from dlmsat.model.matrix import TOLERANCE
from dlmsat.task.task import Task

IMPATIENCE = 1.5  # after each idle step, it would move to a point with this many times the rows


class Repair:
    """``broken`` is the number of rows that its point breaks."""

    def __init__(self, task: Task, program: Program, credit: str) -> None:
        self._task, self._program, self._credit = task, program, credit
        self._random = np.random.default_rng(task.settings.seed)
        self._orders = Orders(task.matrix, self._random)
        sizes = abs(program.matrix).sum(axis=1)
        self._charges = np.diff(program.matrix.indptr) / np.where(sizes > 0, sizes, 1)
        self._point, self.broken, self._idle = 0 * program.costs, 0, 0

    def choose_start(self) -> int:
        """Its own point, unless another engine has a more promising one. Gives ``broken``."""
        assert self._task.hints.closest is not None
        other = self._task.matrix.point_of(self._task.hints.closest).clip(*self._program.bounds)
        count = int(np.count_nonzero(self._misses(other)))
        if count < self.broken * IMPATIENCE**self._idle or not self.broken:
            self._point, self.broken, self._idle = other, count, 0
        return self.broken

    def step(self, size: int, effort: int) -> Outcome:
        """Free about this many integers."""
        task, program, point = self._task, self._program, self._point
        misses = self._misses(point)
        rows, variables = np.flatnonzero(misses), task.formula.variables
        elastic = self._with_slacks(rows, np.sign(misses[rows]))
        some = self._random.permutation(rows)[: 1 + int(len(rows) ** self._random.random())]
        urges = self._orders.by_rows(some, point[:variables], size)
        integers = np.flatnonzero(program.whole[:variables])
        fixed = integers[np.argsort(-urges[integers])[size:]]
        lower, upper = (bound.copy() for bound in elastic.bounds)
        lower[fixed] = upper[fixed] = point[fixed]
        start, seed = np.r_[point, abs(misses[rows])], int(self._random.integers(2**31))
        outcome = by_highs(Region(task, elastic, (lower, upper), start, seed), effort)
        if outcome.point is not None:
            point = outcome.point[: len(point)]
            point = self._point = np.where(program.whole, np.rint(point), point)
        self.broken = int(np.count_nonzero(self._misses(point)))
        self._idle = 0 if self.broken < len(rows) else self._idle + 1
        checking = 0 if self.broken else take_point(task, program, point, self._credit)[1]
        return outcome._replace(work=outcome.work + checking)

    def _misses(self, point: Vector) -> Vector:
        """What each row's sum lacks, or less than 0 if it is too great."""
        sums = self._program.matrix @ point
        misses: Vector = sums.clip(*self._program.limits) - sums
        return misses * (abs(misses) > TOLERANCE)

    def _with_slacks(self, rows: Indices, signs: Vector) -> Program:
        """A slack costs 1 for each mean coefficient of its row."""
        program, count = self._program, len(rows)
        slacks = csr_array((signs, (rows, np.arange(count))), (program.matrix.shape[0], count))
        lower, upper = program.bounds
        return Program(
            np.r_[0 * program.costs, self._charges[rows]],
            (np.r_[lower, np.zeros(count)], np.r_[upper, np.full(count, np.inf)]),
            np.r_[program.whole, np.zeros(count, bool)],
            hstack([program.matrix, slacks], format="csr"),
            program.limits,
        )
