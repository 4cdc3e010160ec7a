"""Minimises a network's error by Novel, with a local search that suits the network's size."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from dlmsat.common._base import Budget, Stopped
from dlmsat.network._core import Task
from dlmsat.network.criteria import meets_criterion, nearest_targets
from dlmsat.network.topology import Array, Flags, Topology
from dlmsat.optimize._core import Problem, Run
from dlmsat.optimize.domain import Domain
from dlmsat.optimize.papers.novel.descents import Minimum, quasi_newton
from dlmsat.optimize.papers.novel.rounds import explore
from dlmsat.optimize.papers.novel.settings import Settings

# Beyond this many weights a Levenberg-Marquardt step costs more than the L-BFGS steps it saves.
MOST_MARQUARDT_WEIGHTS = 200
QUASI_NEWTON_ITERATIONS = 500

# Training without any limit makes the descents that this many multiplications roughly pay for.
DEFAULT_WORK = 1e11
MOST_DEFAULT_DESCENTS = 5000

# The descents decide when training ends, so Novel gets more rounds than it can finish.
SETTINGS = Settings(rounds=2**62, duration=10.0, starts=10)


class Plan(NamedTuple):
    """How to train. ``NetworkClassifier`` says what each item means."""

    loss: str
    alpha: float
    mode: str
    weight_range: float
    max_descents: int | None
    seed: int
    threads: int


class Candidate(NamedTuple):
    """Weights that a descent ended at, with how many patterns they get wrong by each criterion."""

    misclassified: float
    unsure: float
    error: float
    weights: Array

    @property
    def rank(self) -> tuple[float, float, float]:
        return self.misclassified, self.unsure, self.error


class Patterns(NamedTuple):
    features: Array
    targets: Flags
    exclusive: bool  # whether exactly one target of each row is on


class Training:
    """One run of Novel on a network. ``listener`` is called after each descent."""

    def __init__(
        self,
        topology: Topology,
        patterns: Patterns,
        plan: Plan,
        budget: Budget,
        listener: Callable[["Training"], object] | None = None,
    ) -> None:
        self.topology, self.patterns, self.plan = topology, patterns, plan
        self.budget, self.listener = budget, listener
        self.task = Task(
            topology,
            patterns.features,
            patterns.targets,
            squared=plan.loss == "squared",
            decay=plan.alpha,
        )
        self.whole_error = self.problem(pattern_wise=False)
        self.most_descents = plan.max_descents or self.default_descents()
        self.descents = 0
        self.lock = threading.Lock()
        self.best = self.judge(np.zeros(topology.weights))

    def problem(self, pattern_wise: bool, start: Array | None = None) -> Problem:
        """The weights have no bounds; the range says only where the trace goes."""
        count = self.topology.weights
        domain = Domain([(None, None)] * count, start)
        problem = Problem(self.task.kernel(pattern_wise=pattern_wise), domain)
        reach = np.full(count, self.plan.weight_range)
        problem.set_range(-reach, reach)
        return problem

    @property
    def uses_marquardt(self) -> bool:
        return self.plan.mode == "epoch" and self.topology.weights <= MOST_MARQUARDT_WEIGHTS

    def default_descents(self) -> float:
        if self.budget.remaining < math.inf:
            return math.inf
        weights, patterns = self.topology.weights, len(self.patterns.targets)
        if self.uses_marquardt:
            descent = 100 * weights**2 * (patterns * self.topology.outputs + weights)
        else:
            descent = 4 * QUASI_NEWTON_ITERATIONS * weights * (patterns + 100)
        return min(math.ceil(DEFAULT_WORK / descent), MOST_DEFAULT_DESCENTS)

    def judge(self, weights: Array) -> Candidate:
        """A run of its own measures the error, even once the budget has ended."""
        features, targets, exclusive = self.patterns
        outputs = self.topology.respond(weights, features)
        return Candidate(
            misclassified=int((nearest_targets(outputs, exclusive) != targets).any(axis=1).sum()),
            unsure=int((~meets_criterion(outputs, targets)).sum()),
            error=float(Run(self.whole_error, Budget()).probe(weights)[0]),
            weights=weights,
        )

    def local_search(self, run: Run, start: Array) -> Array:
        if self.uses_marquardt:
            return self.task.marquardt(start, self.budget)
        if self.plan.mode == "pattern":
            return self.task.backpropagate(start, self.budget, run.new_seed())
        return quasi_newton(run, start, QUASI_NEWTON_ITERATIONS).x

    @property
    def finished(self) -> bool:
        return self.best.unsure == 0 or self.descents >= self.most_descents

    def descend(self, run: Run, start: Array) -> Minimum:
        candidate = self.judge(self.local_search(run, start))
        with self.lock:
            if not self.finished:
                self.descents += 1
                if candidate.rank < self.best.rank:
                    self.best = candidate
                if self.listener is not None:
                    self.listener(self)
            if self.finished:
                self.budget.stop()
        return Minimum((candidate.error, 0), candidate.weights)

    def run(self) -> None:
        """Train until every pattern meets the 40-20-40 criterion, or a limit is reached."""
        plan = self.plan
        # A first descent from random weights gives a usable network before any trace has run.
        start = np.random.default_rng(plan.seed).uniform(-1, 1, self.topology.weights)
        problem = self.problem(plan.mode == "pattern", plan.weight_range * start)
        with suppress(Stopped):
            explore(Run(problem, self.budget, seed=plan.seed), SETTINGS, plan.threads, self.descend)
