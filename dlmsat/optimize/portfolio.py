"""The turns of ``auto``. Each spends about a given effort, counted in evaluations."""

import itertools
import math
from functools import partial
from typing import NamedTuple

import numpy as np

from dlmsat.optimize import _core
from dlmsat.optimize._core import Point, Problem, Run
from dlmsat.optimize.deepening import Rank, Try, improves
from dlmsat.optimize.domain import Mask, Vector
from dlmsat.optimize.local import Found, LocalSearch, takes_slsqp
from dlmsat.optimize.methods import DEFAULT_RULES
from dlmsat.optimize.novel import starting_points

MOST_SLSQP_VARIABLES = 1000
MOST_WALK_VARIABLES = 200
OPENING_STARTS = 40
TRACE_STEPS = 200
TRACE_STARTS = 3
TRACE_SETUP = 10  # in iterations of SLSQP

# First steps of a local search, as shares of the range.
SCALED_STRIDES = (1.0, 0.1)
CAUTIOUS = 0.01


class Prices(NamedTuple):
    """Rough costs by which effort is shared out. The clock would make runs unrepeatable."""

    probe: float  # in work units
    iteration: float  # of SLSQP, in probes
    projection: float  # in probes

    @classmethod
    def of(cls, problem: Problem) -> "Prices":
        n, m = problem.variables, problem.constraints
        probe = 25 + n + m + min(problem.kernel.cost, 4000)
        factorisation = n * n * (n + m)
        iteration = 50_000 + (2 * factorisation if takes_slsqp(n, m) else 100 * n)
        return cls(probe, iteration / probe, factorisation / 8 / probe)


class Portfolio:
    """The searches of one thread in one turn.

    ``ends`` gathers the ranks that searches reached without knowing the best point.
    """

    def __init__(self, run: Run, prices: Prices) -> None:
        self.run, self.problem, self.prices = run, run.problem, prices
        self.random = np.random.default_rng(run.new_seed())
        self.movable = self.problem.lower < self.problem.upper
        self.discrete = self.movable & (self.problem.counts > 0)
        self.ends: list[Rank] = []
        self.overhead = -float(run.evaluations)

    @property
    def effort(self) -> float:
        return self.run.evaluations + self.overhead

    def slsqp(self, x: Vector, free: Mask, stride: float | None) -> Found:
        if self.problem.constraints and free.sum() > MOST_SLSQP_VARIABLES:
            free = np.zeros_like(free)
        self.run.engine = (
            "slsqp" if takes_slsqp(free.sum(), self.problem.constraints) else "l-bfgs-b"
        )
        search = LocalSearch(self.run, x, free)
        found = search.descend(stride, 30 if search.interpolates else 100 + 10 * int(free.sum()))
        self.overhead += (search.iterations + 2) * self.prices.iteration
        return found

    def in_c(self, engine: str, search: Try, x: Vector, probes: float) -> Found:
        self.run.engine = engine
        point = Point(self.problem, self.problem.snap(x))
        search(self.run, point, int(probes))
        return Found(self.run.rank(point.values), point.x)

    def walk_from(self, x: Vector, effort: float) -> Found:
        if self.problem.variables > MOST_WALK_VARIABLES:
            return self.in_c("csa", partial(_core.anneal, hottest=1e-9), x, effort)
        probes = effort / (1 + self.prices.projection)
        self.overhead += effort - probes
        return self.in_c("walk", _core.walk, x, probes)

    def polish(self, x: Vector, stride: float | None = CAUTIOUS) -> Found:
        """Descend in the continuous variables, with the discrete ones as they are."""
        return self.slsqp(self.problem.snap(x), self.movable & ~self.discrete, stride)

    def relax_and_round(self, x: Vector, stride: float | None, effort: float) -> Found:
        x = self.slsqp(x, self.movable, stride).x
        return self.polish(self.walk_from(x, effort).x)

    def local_search(self, x: Vector, stride: float | None) -> Found:
        if not self.discrete.any():
            return self.polish(x, stride)
        if self.discrete.sum() < self.movable.sum() and self.random.random() < 0.5:
            return self.polish(x, stride)
        return self.relax_and_round(
            x, stride, 10 * (self.problem.variables + self.prices.iteration)
        )

    def opening(self, effort: int) -> None:
        self.multistart(effort, OPENING_STARTS)

    def multistart(self, effort: int, most_starts: float = math.inf) -> None:
        """The first half of the starts keep the caller's units, which are quickest when they are
        well chosen. The others are scaled, and so reach other basins."""
        strides = itertools.cycle(SCALED_STRIDES)
        while self.effort < effort and len(self.ends) < most_starts:
            is_early = self.effort < effort / 2 and len(self.ends) < most_starts / 2
            found = self.local_search(self.run.draw(), None if is_early else next(strides))
            self.ends.append(found.rank)

    def trace(self, effort: int) -> None:
        """Descend from the points that Novel's trace leads to."""
        length = min(effort // 2, TRACE_STEPS * (1 + self.problem.variables))
        while self.effort < effort:
            self.run.engine = "novel"
            self.overhead += TRACE_SETUP * self.prices.iteration
            for start in starting_points(self.run, length, TRACE_STARTS):
                self.ends.append(self.polish(start).rank)

    def explore(self, engine: str, search: Try, probes: int) -> None:
        """Run a global search, and polish both where it ended and any best point it passed."""
        before = self.run.standing
        found = self.in_c(engine, search, self.run.draw(), probes)
        best, standing = self.run.x, self.run.standing
        self.ends.append(self.polish(found.x).rank)
        if best is not None and improves(standing, before) and improves(standing, found.rank):
            self.polish(best)

    def anneal(self, effort: int) -> None:
        self.explore("csa", partial(_core.anneal, paired=True), effort)

    def evolve(self, effort: int) -> None:
        while self.effort < effort / 2:
            self.explore("differential evolution", _core.evolve_differentially, effort)

    def descend(self, effort: int) -> None:
        self.explore("dlm", partial(_core.descend, rules=DEFAULT_RULES), effort)

    def displaced(self, x: Vector) -> Vector:
        """``x`` with a few variables drawn anew or exchanged, or with all of them shaken."""
        lower, upper = self.problem.lower, self.problem.upper
        x, kind = x.copy(), self.random.random()
        chosen = self.random.integers(x.size, size=1 + self.random.geometric(0.5))
        if kind < 0.5:
            x[chosen[1:]] = self.run.draw()[chosen[1:]]
        elif kind < 0.7:
            x[chosen] = x[np.roll(chosen, 1)]
        else:
            x += (
                (upper - lower)
                * 10 ** self.random.uniform(-2.5, -0.5)
                * self.random.normal(size=x.size)
            )
        return np.clip(x, lower, upper)

    def hop(self, effort: int) -> None:
        """Good minima tend to lie near each other, so descend from around the best one."""
        while self.effort < effort and (best := self.run.x) is not None:
            self.local_search(self.displaced(best), CAUTIOUS)

    def walk(self, effort: int) -> None:
        if (best := self.run.x) is not None:
            self.relax_and_round(best, CAUTIOUS, effort)
            self.polish(self.walk_from(best, effort / 2).x)
