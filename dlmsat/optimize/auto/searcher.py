"""The steps that the searches of ``auto`` share, and the effort that each step is charged."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from dlmsat.common.arrays import Mask, Vector
from dlmsat.optimize import _core
from dlmsat.optimize._core import Point, Problem, Run, Tape
from dlmsat.optimize.auto.linear_rows import LinearRows
from dlmsat.optimize.common.slopes import Slopes
from dlmsat.optimize.domain import Box
from dlmsat.optimize.local.descent import LocalSearch
from dlmsat.optimize.local.iterate import Found

CAUTIOUS = 0.01  # the first step of a local search, as a share of the range
PYTHON_WORK = 50_000  # of some dozens of calls into NumPy
REPAIR_PROBES_PER_VARIABLE = 100


class Prices(NamedTuple):
    """Rough costs in work units, by which effort is shared out. The clock would make runs
    unrepeatable."""

    probe: float
    move: float  # a probe that changes one variable
    factorisation: float  # of the dense Jacobian

    @classmethod
    def of(cls, problem: Problem) -> "Prices":
        n, m, kernel = problem.variables, problem.constraints, problem.kernel
        move = probe = 25 + n + m + (kernel.cost if problem.is_sparse else min(kernel.cost, 4000))
        if isinstance(kernel, Tape) and problem.is_sparse:
            move = min(probe, 40 + 3 * kernel.entries // n)
        return cls(probe, move, n * n * (n + m))

    def iteration(self, search: LocalSearch) -> float:
        n, m = search.free.size, search.live.size
        if search.has_sparse_solver:
            return 3 * PYTHON_WORK + 1000 * (n + m) + 20 * self.probe
        return PYTHON_WORK + (2 * n * n * (n + m) if search.engine == "slsqp" else 100 * n)


class Searcher:
    """One thread's means in one turn. Effort is counted in evaluations of the whole problem.

    A ``chooser`` is the search that chose the discrete variables. It shares the credit for what a
    local search makes of them.
    """

    def __init__(self, run: Run, prices: Prices, linear: LinearRows) -> None:
        self.run, self.problem, self.prices = run, run.problem, prices
        self.linear, self.slopes = linear, Slopes(run)
        self.random = np.random.default_rng(run.new_seed())
        self.movable = self.problem.lower < self.problem.upper
        self.discrete = self.movable & (self.problem.counts > 0)
        self.continuous = self.movable & ~self.discrete
        self.overhead = -float(run.evaluations)

    @property
    def effort(self) -> float:
        return self.run.evaluations + self.overhead

    def goes_on(self, effort: float) -> bool:
        """Without an objective, one feasible point is enough."""
        return self.effort < effort and (self.problem.has_objective or not self.run.feasible)

    def spend(self, work: float) -> None:
        self.overhead += work / self.prices.probe

    @contextmanager
    def probing(self, engine: str, price: float) -> Iterator[None]:
        """Credits ``engine``, and books its probes at ``price``."""
        self.run.engine, before = engine, self.run.evaluations
        yield
        self.spend((self.run.evaluations - before) * (price - self.prices.probe))

    def descend(
        self, x: Vector, free: Mask, stride: float | None, box: Box | None = None, chooser: str = ""
    ) -> Found:
        idle = None if box is None else self.linear.redundant(*box)
        search = LocalSearch(self.slopes, x, free, box, idle)
        shared = f"{chooser} + {search.engine}" if free.any() else chooser
        self.run.engine = shared if chooser else search.engine
        size = search.free.size
        most_iterations = 100 + (size // 2 if search.has_sparse_solver else 10 * size)
        found = search.descend(stride, 30 if search.interpolates else most_iterations)
        self.spend((search.iterations + 2) * self.prices.iteration(search))
        return found

    def polish(self, x: Vector, stride: float | None = CAUTIOUS, chooser: str = "") -> Found:
        """Descend in the continuous variables, with the discrete ones as they are. The linear
        rows then fix many of the others, or show that no descent can succeed."""
        x, domain, free = self.problem.snap(x), self.problem.domain, self.problem.counts == 0
        if not (self.discrete.any() and free.any() and self.linear.marks.any()):
            return self.descend(x, self.continuous, stride, None, chooser)
        self.spend(4 * PYTHON_WORK + 100 * self.linear.matrix.nnz)
        box = self.linear.tighten(np.where(free, domain.lower, x), np.where(free, domain.upper, x))
        if box is None:
            return self.descend(x, np.zeros_like(free), stride, None, chooser)
        free = self.continuous & (box[0] < box[1])
        return self.descend(np.clip(x, *box), free, stride, box, chooser)

    def relax(self, x: Vector, stride: float | None = None) -> Vector:
        """A local minimum of the problem without its grids."""
        return self.descend(x, self.movable, stride).x

    def repair(
        self, point: Point, probes: float, goal: float, gain: float, held: int | None = None
    ) -> str:
        """Run DLM's search by violated rows. Returns the chooser: DLM only if it changed any."""
        before = point.x[self.discrete]
        with self.probing("dlm", self.prices.move):
            _core.repair(self.run, point, int(probes), goal, gain, self.linear.bounds, held)
        self.spend(PYTHON_WORK)
        return "dlm" if (point.x[self.discrete] != before).any() else ""

    def round_and_repair(self, x: Vector) -> Found:
        """For a sparse problem. The rounded point is the last search's, and not DLM's."""
        point = Point(self.problem, self.problem.snap(x))
        self.run.probe(point.x)
        probes = REPAIR_PROBES_PER_VARIABLE * self.problem.variables
        chooser = self.repair(point, probes, goal=math.inf, gain=1)
        return self.polish(point.x, chooser=chooser)
