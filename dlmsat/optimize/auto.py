"""The default method: rounds of doubling length, in which every search that applies has a turn.

A smooth problem falls to the opening local searches. Whatever else a problem is, some search suits
it, and the doubling gives that one enough time at a constant factor in cost.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from dlmsat.optimize._core import Problem, Run, deepened_length
from dlmsat.optimize.deepening import Rank, improves, in_threads
from dlmsat.optimize.evidence import Evidence
from dlmsat.optimize.methods import wants_anytime
from dlmsat.optimize.options import Option, settle
from dlmsat.optimize.portfolio import Portfolio, Prices
from dlmsat.optimize.result import has_diverged

Turn = Callable[[Portfolio, int], None]

MOST_ENUMERATED = 20_000
FIRST_LENGTH_PER_VARIABLE = 100
FIRST_WORK = 500_000
OPENING_LENGTHS = 10
LAGGING_SHARE = 0.25
LEAST_SHARE = 0.125

# The search range of unbounded variables, by round: its reach, and whether around the best point.
RANGES = ((10, False), (1000, True), (100, False), (1, True))


def enumerate_points(run: Run) -> None:
    run.engine = "enumeration"
    for x in itertools.product(*map(run.problem.domain.values, range(run.problem.variables))):
        run.probe(x)


def is_enumerable(run: Run) -> bool:
    points = math.prod(run.problem.counts.tolist())
    return run.problem.domain.bounded and 0 < points <= min(MOST_ENUMERATED, run.evaluations_left)


def turns_for(problem: Problem) -> list[Turn]:
    turns: list[Turn] = [Portfolio.anneal, Portfolio.evolve, Portfolio.hop]
    if problem.counts.all():
        turns.append(Portfolio.descend)
    if problem.counts.any() and problem.constraints:
        turns.append(Portfolio.walk)
    if not problem.counts.any():
        turns.append(Portfolio.trace)
    return [*turns, Portfolio.multistart]


class Rounds:
    """Hands out the turns, and shortens those of searches that lag behind the others."""

    def __init__(self, run: Run, threads: int) -> None:
        self.run, self.threads = run, threads
        self.prices = Prices.of(run.problem)
        self.evidence = Evidence(run, self.prices.probe)
        self.first_length = max(
            FIRST_LENGTH_PER_VARIABLE * run.problem.variables, int(FIRST_WORK / self.prices.probe)
        )
        self.best_ends: dict[Turn, Rank] = {}
        self.gained: dict[Turn, bool] = {}
        self.debts: dict[Turn, float] = defaultdict(float)

    def choose_range(self, number: int) -> None:
        reach, follows = RANGES[number % len(RANGES)]
        problem = self.run.problem
        problem.set_range(*problem.domain.search_range(reach, self.run.x if follows else None))

    def share(self, turn: Turn) -> float:
        if self.gained.get(turn, True):
            return 1
        if turn not in self.best_ends:
            return LAGGING_SHARE
        ahead = sum(improves(end, self.best_ends[turn]) for end in self.best_ends.values())
        return max(LEAST_SHARE, 0.5**ahead)

    def take(self, turn: Turn, length: float) -> None:
        """A search that has overrun its earlier turns, as one long descent can, sits out."""
        if self.debts[turn] > length:
            self.debts[turn] -= length
            return
        # A cooling that the limit on evaluations cuts short is wasted, so it is made to fit.
        effort = 1 + int(min(length, 0.8 * self.run.evaluations_left / self.threads))

        def play(fork: Run, _: int) -> Portfolio:
            portfolio = Portfolio(fork, self.prices)
            turn(portfolio, effort)
            return portfolio

        played = in_threads(self.run, self.threads, play)
        ends = [end for portfolio in played for end in portfolio.ends]
        spent = max((portfolio.effort for portfolio in played), default=effort)
        self.debts[turn] = max(0, self.debts[turn] + spent - length)
        self.gained[turn] = self.evidence.add(spent, ends)
        if ends:
            self.best_ends[turn] = min(ends)

    def follow_outwards(self) -> None:
        """Widen the range while it is what holds the best point back, as it does on a grid."""
        run, problem = self.run, self.run.problem
        while (x := run.x) is not None and not has_diverged(run):
            at_lower = (x == problem.lower) & (x > problem.domain.lower)
            at_upper = (x == problem.upper) & (x < problem.domain.upper)
            if not (at_lower | at_upper).any():
                return
            problem.set_range(*problem.domain.search_range(100 * abs(x).max(), x))
            before = run.standing
            self.take(Portfolio.anneal, self.first_length)
            if not improves(run.standing, before):
                return

    def open(self) -> None:
        self.choose_range(0)
        if (start := self.run.problem.domain.start) is not None:
            Portfolio(self.run, self.prices).polish(start)
        length = min(OPENING_LENGTHS * self.first_length, self.run.evaluations_left / 4)
        self.take(Portfolio.opening, length)


def search(run: Run, options: Mapping[str, Any], threads: int) -> None:
    anytime = wants_anytime(run, settle("auto", options, {"anytime": Option(False)}))
    if is_enumerable(run):
        enumerate_points(run)
        return
    rounds = Rounds(run, threads)
    rounds.open()
    for number in itertools.count():
        rounds.choose_range(number)
        for turn in turns_for(run.problem):
            is_settled = number > 0 and not anytime and rounds.evidence.suffices()
            if is_settled or rounds.evidence.is_overdue() or has_diverged(run):
                return
            rounds.take(turn, rounds.share(turn) * deepened_length(rounds.first_length, number))
            rounds.follow_outwards()
