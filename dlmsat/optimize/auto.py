"""The default method: rounds of doubling length, in which every search that applies has a turn.

A smooth problem falls to the first local searches. Whatever else a problem is, some search suits
it, and the doubling gives that one enough time at a constant factor in cost.
"""

import math
from collections.abc import Mapping
from typing import Any

from dlmsat.errors import UsageError
from dlmsat.optimize._core import Run, deepened_length
from dlmsat.optimize.deepening import improves, in_threads
from dlmsat.optimize.options import Option, settle
from dlmsat.optimize.portfolio import Portfolio, Prices
from dlmsat.optimize.result import has_diverged

FIRST_TURN_PER_VARIABLE = 100
REACHES = (10.0, 1000.0, 100.0, 1.0)  # of the search range of unbounded variables, by round

# In work units, of which 10^8 take some tenths of a second.
LEAST_WORK = 6e7
MOST_WORK = 4e9
LEAST_EVALUATIONS_PER_VARIABLE = 5000
PATIENCE = 3  # the effort so far, as a multiple of the effort at the last gain
IMPATIENT_AFTER_SECONDS = 30


class Evidence:
    """What the searches so far say about whether more of them would help."""

    def __init__(self, run: Run, prices: Prices) -> None:
        self.run = run
        self.least_effort = max(
            LEAST_WORK / prices.probe, LEAST_EVALUATIONS_PER_VARIABLE * run.problem.variables
        )
        self.most_effort = MOST_WORK / prices.probe
        self.effort = self.effort_at_gain = 0.0
        self.standing = run.standing
        self.ends: list[tuple[float, float]] = []

    def add(self, effort: float, ends: list[tuple[float, float]]) -> None:
        self.effort += effort
        self.ends += ends
        if improves(self.run.standing, self.standing):
            self.standing, self.effort_at_gain = self.run.standing, self.effort

    def is_unanimous(self) -> bool:
        """Whether nearly all searches from random starts have ended at the best value."""
        dissent = sum(improves(self.standing, end) for end in self.ends)
        return len(self.ends) >= 12 and dissent <= 0.1 * len(self.ends)

    def suffices(self) -> bool:
        run = self.run
        if not run.limited:
            if self.effort >= self.most_effort:
                return True
            if run.budget.elapsed > IMPATIENT_AFTER_SECONDS:
                return self.effort >= 1.5 * self.effort_at_gain
        if run.has_target or (run.limited and not run.feasible):
            return False
        least = self.least_effort * (4 if not run.feasible else 0.1 if self.is_unanimous() else 1)
        return self.effort >= max(least, PATIENCE * self.effort_at_gain)


def search(run: Run, options: Mapping[str, Any], threads: int) -> None:
    anytime = settle("auto", options, {"anytime": Option(False)})["anytime"]
    if anytime and not run.limited:
        raise UsageError("option 'anytime' needs time_limit or max_evaluations")
    problem = run.problem
    prices = Prices.of(problem)
    evidence = Evidence(run, prices)
    first_length = max(FIRST_TURN_PER_VARIABLE * problem.variables, 5 * math.ceil(prices.iteration))
    for number in range(2**62):
        reach = REACHES[number % len(REACHES)]
        problem.set_range(*problem.domain.search_range(reach, run.x if run.feasible else None))
        length = deepened_length(first_length, number)
        for turn in Portfolio.turns(problem):

            def take(fork: Run, thread: int) -> Portfolio:
                portfolio = Portfolio(fork, prices, is_first=evidence.effort == thread == 0)
                turn(portfolio, length)
                return portfolio

            for portfolio in in_threads(run, threads, take):
                evidence.add(portfolio.effort / threads, portfolio.ends)
            if has_diverged(run) or (not anytime and evidence.suffices()):
                return
