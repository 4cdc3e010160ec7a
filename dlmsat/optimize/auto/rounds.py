"""The default method. It runs in rounds, and each search that suits the problem gets a turn.

Local searches open the run, and often solve a smooth problem by themselves. The turns then double
in length with each round. So whichever search suits the problem best soon gets enough time, and the
others cost only a constant factor.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from dlmsat.common._base import Budget, Stopped
from dlmsat.optimize._core import Problem, Run, deepened_length
from dlmsat.optimize.auto.integers.chains import LagrangianChain, LinearChain
from dlmsat.optimize.auto.linear_rows import LinearRows
from dlmsat.optimize.auto.portfolio import Portfolio
from dlmsat.optimize.auto.ranges import Ranges
from dlmsat.optimize.auto.review import Review
from dlmsat.optimize.auto.searcher import Prices
from dlmsat.optimize.auto.stopping import Evidence
from dlmsat.optimize.auto.tolerance import (
    MOST_WEIGHING_PROBES,
    weigh_small_functions,
)
from dlmsat.optimize.common.multipliers import estimate_multipliers
from dlmsat.optimize.common.ranking import Rank, improves
from dlmsat.optimize.common.slopes import Slopes
from dlmsat.optimize.common.threads import in_threads
from dlmsat.optimize.options import Option, settle
from dlmsat.optimize.papers.stochastic import wants_anytime
from dlmsat.optimize.result import has_diverged

Turn = Callable[[Portfolio, int], None]

MOST_ENUMERATED = 20_000
FIRST_LENGTH_PER_VARIABLE = 100
FIRST_WORK, MOST_FIRST_WORK = 500_000, 20_000_000
OPENING_LENGTHS = 10
LAGGING_SHARE = 0.25
LEAST_SHARE = 0.125

MOST_CHOSEN_VALUES = 1000  # a grid with more is as good as continuous, unless it is of integers
MOST_SMALL_VARIABLES = 40

INTEGER_TURNS: tuple[Turn, ...] = (Portfolio.move_integers, Portfolio.linearise)
INTEGER_LENGTH = 4  # of their turns, as a multiple of the others'
TURNS: tuple[Turn, ...] = (
    *INTEGER_TURNS,
    Portfolio.anneal,
    Portfolio.evolve,
    Portfolio.hop,
    Portfolio.walk,
    Portfolio.multistart,
)


def enumerate_points(run: Run) -> None:
    run.engine = "enumeration"
    spare = run.evaluations_left - math.prod(run.problem.counts.tolist())
    if run.problem.constraints and spare >= MOST_WEIGHING_PROBES:
        weigh_small_functions(run)
    for x in itertools.product(*map(run.problem.domain.values, range(run.problem.variables))):
        run.probe(x)
        if run.feasible and not run.problem.has_objective:
            return


def is_enumerable(run: Run) -> bool:
    with np.errstate(over="ignore", invalid="ignore"):
        points = float(run.problem.counts.prod(dtype=float))
    return run.problem.domain.bounded and 0 < points <= min(MOST_ENUMERATED, run.evaluations_left)


def turns_for(problem: Problem, linear: LinearRows) -> list[Turn]:
    discrete = (problem.counts > 0) & (problem.lower < problem.upper)
    coarse = discrete & ((problem.counts <= MOST_CHOSEN_VALUES) | linear.whole)
    is_small = problem.variables <= MOST_SMALL_VARIABLES or not problem.is_sparse
    applies: dict[Turn, object] = {
        Portfolio.move_integers: problem.is_sparse and coarse.any(),
        Portfolio.linearise: problem.constraints and (discrete & linear.whole).any(),
        Portfolio.evolve: is_small,
        Portfolio.walk: is_small and problem.constraints and discrete.any(),
    }
    return [turn for turn in TURNS if applies.get(turn, True)]


class Rounds:
    """Hands out the turns, and shortens those of searches that lag behind the others."""

    def __init__(self, run: Run, threads: int) -> None:
        self.run, self.problem, self.threads = run, run.problem, threads
        self.prices = Prices.of(run.problem)
        self.evidence = Evidence(run, self.prices.probe)
        length = FIRST_LENGTH_PER_VARIABLE * run.problem.variables
        work = min(max(length * self.prices.probe, FIRST_WORK), MOST_FIRST_WORK)
        self.first_length = 1 + int(work / self.prices.probe)
        self.linear = LinearRows(run.problem, run.tolerance)
        self.ranges = Ranges(run, self.linear)
        self.best_ends: dict[Turn, Rank] = {}
        self.gained: dict[Turn, bool] = {}
        self.debts: dict[Turn, float] = defaultdict(float)
        self.review = Review(run, self.ranges, lambda: self.portfolio(run), self.adopt_weights)
        self.begin_chains()

    def begin_chains(self) -> None:
        self.chains = [
            (LagrangianChain(self.problem), LinearChain(self.problem, self.linear))
            for _ in range(self.threads)
        ]

    def adopt_weights(self) -> None:
        """Drop what was learnt while points were ranked by other weights."""
        self.linear = LinearRows(self.problem, self.run.tolerance)
        self.evidence.forget()
        self.best_ends.clear()
        self.begin_chains()

    def portfolio(self, run: Run, thread: int = 0) -> Portfolio:
        return Portfolio(run, self.prices, self.linear, self.chains[thread])

    def share(self, turn: Turn) -> float:
        has_gained = self.gained.get(turn, True)
        if turn in INTEGER_TURNS:
            return INTEGER_LENGTH if has_gained else INTEGER_LENGTH / 2
        if has_gained or turn not in self.best_ends:
            return 1 if has_gained else LAGGING_SHARE
        ahead = sum(improves(end, self.best_ends[turn]) for end in self.best_ends.values())
        ahead += improves(self.run.standing, min(self.best_ends.values()))
        return max(LEAST_SHARE, 0.5**ahead)

    def take(self, turn: Turn, length: float) -> None:
        """A search that has overrun its earlier turns, as one long descent can, sits out."""
        if self.debts[turn] > length:
            self.debts[turn] -= length
            return

        def play(fork: Run, thread: int) -> Portfolio:
            portfolio = self.portfolio(fork, thread)
            turn(portfolio, 1 + int(length - self.debts[turn]))
            return portfolio

        played = in_threads(self.run, self.threads, play)
        ends = [end for portfolio in played for end in portfolio.ends]
        spent = max((portfolio.effort for portfolio in played), default=length)
        self.debts[turn] = max(0, self.debts[turn] + spent - length)
        self.gained[turn] = self.evidence.add(spent, ends)
        if ends:
            self.best_ends[turn] = min(ends)

    def follow_outwards(self) -> None:
        """Widen the range while it is what holds the best point back, as it does on a grid."""
        while self.ranges.confines_best() and not has_diverged(self.run):
            self.ranges.widen()
            before = self.run.standing
            self.take(Portfolio.anneal, self.first_length)
            if not improves(self.run.standing, before):
                return

    def is_over(self, may_settle: bool) -> bool:
        run, evidence = self.run, self.evidence
        if has_diverged(run):
            return True
        is_solved = run.feasible and not self.problem.has_objective
        if is_solved or (may_settle and evidence.suffices()) or evidence.is_overdue():
            return self.review(is_last=True) or evidence.is_overdue()
        return False

    def open(self) -> None:
        run = self.run
        self.problem.set_range(*self.problem.domain.search_range(self.ranges.reach(0)))
        weigh_small_functions(run)
        self.ranges.choose(0)
        if (self.problem.weights != 1).any():
            self.adopt_weights()
        if (start := self.problem.domain.start) is not None:
            self.portfolio(run).polish(start)
        is_large = self.problem.variables > MOST_SMALL_VARIABLES and self.problem.constraints
        if is_large and Portfolio.move_integers in turns_for(self.problem, self.linear):
            return  # descents from random integers would only delay a feasible point
        length = min(OPENING_LENGTHS * self.first_length, run.evaluations_left / 4)
        self.take(Portfolio.opening, length)

    def play(self, anytime: bool) -> None:
        self.open()
        for number in itertools.count():
            self.ranges.choose(number)
            length = deepened_length(self.first_length, number)
            for turn in turns_for(self.problem, self.linear):
                if self.is_over(number > 0 and not anytime):
                    return
                self.take(turn, self.share(turn) * length)
                self.follow_outwards()
            self.review.strictness.end_round()
            self.review()


def leave_multipliers(run: Run) -> None:
    """Slopes of formulas cost no evaluation, so these are estimated once, after any limit."""
    problem, x = run.problem, run.x
    if problem.is_sparse and run.feasible and x is not None:
        free = np.flatnonzero(problem.counts == 0)
        jacobian = Slopes(Run(problem, Budget())).matrix(x, run.values)[:, free]
        run.multipliers = estimate_multipliers(run, x, run.values, free, jacobian)


def search(run: Run, options: Mapping[str, Any], threads: int) -> None:
    anytime = wants_anytime(run, settle("auto", options, {"anytime": Option(False)}))
    run.engine = "sampling"
    if (start := run.problem.domain.start) is not None:
        run.probe(run.problem.snap(start))
    if is_enumerable(run):
        enumerate_points(run)
        return
    rounds = Rounds(run, threads)
    with suppress(Stopped):
        rounds.play(anytime)
    rounds.review.strictness.give_in()
    leave_multipliers(run)
