"""The searches that take turns in ``auto``. A turn's length is counted in evaluations."""

import itertools
import math
from functools import partial

import numpy as np

from dlmsat.common.arrays import Vector
from dlmsat.optimize import _core
from dlmsat.optimize._core import Point, Run
from dlmsat.optimize.auto.integers.chains import LagrangianChain, LinearChain
from dlmsat.optimize.auto.linear_rows import LinearRows
from dlmsat.optimize.auto.searcher import CAUTIOUS, PYTHON_WORK, Prices, Searcher
from dlmsat.optimize.common.ranking import Rank, improves
from dlmsat.optimize.local.iterate import Found
from dlmsat.optimize.papers.deepening import Try

MOST_WALK_VARIABLES = 200
MOST_WALK_VARIABLES_OF_FORMULAS = 20
MOST_RANDOM_VARIABLES = 200
FIRST_LEVEL = 0.1
OPENING_STARTS = 40
SCALED_STRIDES = (1.0, 0.1)  # first steps of a local search, as shares of the range

Chains = tuple[LagrangianChain, LinearChain]


class Portfolio(Searcher):
    """``ends`` gathers the ranks that searches reached without knowing the best point."""

    def __init__(self, run: Run, prices: Prices, linear: LinearRows, chains: Chains) -> None:
        super().__init__(run, prices, linear)
        self.lagrangian_chain, self.linear_chain = chains
        self.ends: list[Rank] = []

    def in_c(self, engine: str, search: Try, x: Vector, effort: float, price: float) -> Found:
        # A cooling that the limit on evaluations cuts short is wasted, so it is made to fit.
        probes = min(effort * self.prices.probe / price, 1 + 0.8 * self.run.evaluations_left)
        point = Point(self.problem, self.problem.snap(x))
        with self.probing(engine, price):
            search(self.run, point, int(probes))
        return Found(self.run.rank(point.values), point.x)

    def walk_from(self, x: Vector, effort: float) -> Found:
        prices = self.prices
        if self.problem.variables > MOST_WALK_VARIABLES:
            return self.in_c("csa", partial(_core.anneal, hottest=1e-9), x, effort, prices.move)
        return self.in_c("walk", _core.walk, x, effort, prices.probe + prices.factorisation / 8)

    def relax_and_round(self, x: Vector, stride: float | None, effort: float) -> Found:
        x = self.relax(x, stride)
        if self.problem.is_sparse and self.problem.variables > MOST_WALK_VARIABLES_OF_FORMULAS:
            return self.round_and_repair(x)
        return self.polish(self.walk_from(x, effort).x)

    def local_search(self, x: Vector, stride: float | None) -> Found:
        if not self.discrete.any() or (self.continuous.any() and self.random.random() < 0.5):
            return self.polish(x, stride)
        iteration = (PYTHON_WORK + 2 * self.prices.factorisation) / self.prices.probe
        return self.relax_and_round(x, stride, 10 * (self.problem.variables + iteration))

    def move_integers(self, effort: int) -> None:
        while self.goes_on(effort):
            self.lagrangian_chain.step(self)

    def linearise(self, effort: int) -> None:
        while self.goes_on(effort) and not self.linear_chain.is_exhausted(self):
            self.linear_chain.step(self)

    def new_start(self) -> Vector:
        """The variables of a large model are mostly samples of smooth curves, from which a random
        point is very far. So every other start gives them all one value, the first a small one."""
        problem = self.problem
        if problem.variables <= MOST_RANDOM_VARIABLES or len(self.ends) % 2:
            return self.run.draw()
        is_first = self.run.gradient_count == 0
        level = FIRST_LEVEL if is_first else 10 ** self.random.uniform(-2, 1)
        if is_first or self.random.random() < 0.5:
            return np.full(problem.variables, level).clip(problem.lower, problem.upper)
        return problem.lower + self.random.random() * (problem.upper - problem.lower)

    def opening(self, effort: int) -> None:
        self.multistart(effort, OPENING_STARTS)

    def multistart(self, effort: int, most_starts: float = math.inf) -> None:
        """The first half of the starts keep the caller's units, which are quickest when they are
        well chosen. The others are scaled, and so reach other basins."""
        strides = itertools.cycle(SCALED_STRIDES)
        while self.goes_on(effort) and len(self.ends) < most_starts:
            is_early = self.effort < effort / 2 and len(self.ends) < most_starts / 2
            found = self.local_search(self.new_start(), None if is_early else next(strides))
            self.ends.append(found.rank)

    def explore(self, engine: str, search: Try, effort: int, price: float) -> None:
        """Run a global search, and polish both where it ended and any best point it passed."""
        run, before = self.run, self.run.standing
        found = self.in_c(engine, search, run.draw(), effort, price)
        best, standing = run.x, run.standing
        chooser = engine if self.discrete.any() else ""
        self.ends.append(self.polish(found.x, chooser=chooser).rank)
        if best is not None and improves(standing, before) and improves(standing, found.rank):
            self.polish(best, chooser=chooser)

    def anneal(self, effort: int) -> None:
        self.explore("csa", partial(_core.anneal, paired=True), effort, self.prices.move)

    def evolve(self, effort: int) -> None:
        while self.goes_on(effort / 2):
            search = _core.evolve_differentially
            self.explore("differential evolution", search, effort, self.prices.probe)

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
        while self.goes_on(effort) and (best := self.run.x) is not None:
            self.local_search(self.displaced(best), CAUTIOUS)

    def walk(self, effort: int) -> None:
        if (best := self.run.x) is not None:
            self.relax_and_round(best, CAUTIOUS, effort)
            self.polish(self.walk_from(best, effort / 2).x)
