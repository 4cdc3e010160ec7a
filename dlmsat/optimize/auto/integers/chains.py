"""The two searches that choose the integers of a mixed problem: one by DLM, and one by HiGHS.

A local search then sets the continuous variables. Each thread keeps one chain of each kind from
turn to turn.
"""

import math

import numpy as np

from dlmsat.common.arrays import Mask, Vector
from dlmsat.common.highs import Program
from dlmsat.optimize._core import Point, Problem
from dlmsat.optimize.auto.integers.milp import solve_program
from dlmsat.optimize.auto.integers.outer_approximation import LinearModel, Tangents, cover
from dlmsat.optimize.auto.linear_rows import LinearRows
from dlmsat.optimize.auto.searcher import PYTHON_WORK, REPAIR_PROBES_PER_VARIABLE, Searcher
from dlmsat.optimize.common.ranking import improves
from dlmsat.optimize.local.iterate import Found

NOWHERE = (math.inf, math.inf)
WARMTH = 0.01  # the mean loss, as a share of the best objective, that a chain accepts

# DLM asks for a gain of this share of the objective, or up to a hundred times as much.
DISCRETE_GAIN, MIXED_GAIN = 1e-5, 1e-3
KICKED_SHARE = 0.7
KICKED_LENGTH = 0.3
MULTIPLIER_DECAY = 0.5
PROMISING = 0.1  # a loss, as a share of the centre's objective
REDRAWN_SHARE = 0.5

CURVATURE_SAMPLES = 3
COVERED_SHARE = 0.5
RESTARTED_SHARE = 0.3
LINEAR_GAIN = 1e-4
FARTHEST_STEP = 1e6
LEAST_FREE_SHARE = 0.05
SHARE_STEP = 1.3
EASY_ITERATIONS = 1000  # of the simplex method; a neighbourhood grows while it needs fewer


class Chain:
    """A sequence of points that sometimes accepts a worse one, and takes up each new best one."""

    def __init__(self) -> None:
        self.centre: Found | None = None
        self.last_best = NOWHERE

    def take_centre(self, searcher: Searcher) -> Found:
        run = searcher.run
        if run.feasible and run.x is not None and improves(run.standing, self.last_best):
            self.centre, self.last_best = Found(run.standing, run.x), run.standing
        if self.centre is None:
            self.centre = Found(NOWHERE, run.draw() if run.x is None else run.x)
        return self.centre

    def propose(self, found: Found, random: np.random.Generator) -> None:
        merit = math.inf if self.centre is None else self.centre.rank[0]
        allowed_loss = WARMTH * abs(self.last_best[0]) * random.exponential()
        if merit == math.inf or found.rank[0] < merit + allowed_loss:
            self.centre = found


class LagrangianChain(Chain):
    """DLM looks for integers that are feasible, and then for some that allow a better objective.

    Most steps first move one integer and hold it, so that the others have to make way.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__()
        self.multipliers = np.ones(problem.constraints)
        self.visits: dict[int, int] = {}

    def is_due(self, integers: Vector) -> bool:
        """A choice gets a local search the 1st, 4th, 8th, 16th ... time that it comes up."""
        key = hash(integers.tobytes())
        count = self.visits[key] = self.visits.get(key, 0) + 1
        return count != 2 and count.bit_count() == 1

    def step(self, searcher: Searcher) -> None:
        run, problem, random = searcher.run, searcher.problem, searcher.random
        centre = self.take_centre(searcher)
        gain = MIXED_GAIN if searcher.continuous.any() else DISCRETE_GAIN
        x, goal, held = problem.snap(centre.x), centre.rank[0], None
        probes = REPAIR_PROBES_PER_VARIABLE * problem.variables * 10 ** random.uniform(-1, 1)
        if goal < math.inf:
            goal -= abs(goal) * gain * 100 ** random.random()
            if random.random() < KICKED_SHARE:
                held = int(random.choice(np.flatnonzero(searcher.discrete)))
                x[held] = problem.domain.neighbour(held, x[held], random.choice([-1, 1]))
                goal, probes = random.choice([goal, math.inf]), KICKED_LENGTH * probes
        point = Point(problem, problem.snap(x))
        point.multipliers[:] = MULTIPLIER_DECAY * self.multipliers
        chooser = searcher.repair(point, probes, goal, gain, held)
        self.multipliers = point.multipliers
        found = Found(run.rank(point.values), point.x)
        if point.values[0] == math.inf:
            found = Found(NOWHERE, run.draw())
        elif searcher.continuous.any() and self.is_due(point.x[searcher.discrete]):
            found = self.polish(searcher, point.x, chooser if held is None else "dlm", centre)
        self.propose(found, random)

    def polish(self, searcher: Searcher, x: Vector, chooser: str, centre: Found) -> Found:
        """The continuous variables may have several minima, so promising integers sometimes get a
        second descent, from a random point."""
        found, merit = searcher.polish(x, chooser=chooser), centre.rank[0]
        is_promising = found.rank[0] < merit + PROMISING * abs(merit)
        if not (is_promising and searcher.random.random() < REDRAWN_SHARE):
            return found
        other = searcher.polish(
            np.where(searcher.discrete, x, searcher.run.draw()), chooser=chooser
        )
        return other if other.rank < found.rank else found


class LinearChain(Chain):
    """HiGHS chooses integers on a linear model, with a share of them held as at the centre."""

    def __init__(self, problem: Problem, linear: LinearRows) -> None:
        super().__init__()
        self.model = LinearModel(linear, problem.equalities)
        self.links = (linear.matrix != 0).astype(float)
        self.free_share = 1.0
        self.unbeatable = NOWHERE  # a best point that the whole model has nothing better than

    def is_exhausted(self, searcher: Searcher) -> bool:
        return searcher.run.feasible and not improves(searcher.run.standing, self.unbeatable)

    def tangents_at(self, searcher: Searcher, centre: Found) -> Tangents | None:
        run, model, slopes = searcher.run, self.model, searcher.slopes
        run.engine, is_new = "sampling", not model.tangents
        tangents = model.learn(slopes, centre.x)
        if is_new and tangents is not None:
            for _ in range(CURVATURE_SAMPLES):
                model.learn(slopes, run.draw())
            if slopes.problem.is_sparse and not model.inexact.any():
                model.learn(slopes, searcher.relax(centre.x))
        if centre.rank[0] < math.inf:
            model.learn_pushes(slopes, centre.x, np.flatnonzero(searcher.continuous))
        return tangents

    def neighbourhood(self, searcher: Searcher) -> Mask:
        """The integers to hold. Half of the time the others are close in the linear rows."""
        random, links = searcher.random, self.links
        closeness = random.random(links.shape[1])
        if random.random() < 0.5:
            lengths, heights = (np.maximum(1, links.sum(axis=axis)) for axis in (1, 0))
            spread = closeness**8
            for _ in range(random.integers(1, 4)):
                spread = links.T @ (links @ spread / lengths**2) / heights
            closeness = spread + 1e-9 * closeness
        bar = np.quantile(closeness[searcher.discrete], 1 - self.free_share, method="lower")
        held: Mask = searcher.discrete & (closeness < bar)
        return held

    def random_cover(self, searcher: Searcher, x: Vector) -> Mask | None:
        """At some steps, variables to hold at ``x`` so that the products become linear."""
        random = searcher.random
        if random.random() >= COVERED_SHARE or not searcher.linear.admits(x):
            return None
        products = self.model.products(searcher.slopes, searcher.run.draw(), random)
        if products is None:
            return None
        preference = random.choice([-1, 0, 1]) * searcher.discrete
        return cover(products, np.argsort(random.random(preference.size) + preference))

    def step(self, searcher: Searcher) -> None:
        run, random = searcher.run, searcher.random
        centre = self.take_centre(searcher)
        searcher.spend(60 * PYTHON_WORK)
        if (tangents := self.tangents_at(searcher, centre)) is None:
            self.centre = Found(NOWHERE, run.draw())
            return
        held, covered = self.neighbourhood(searcher), self.random_cover(searcher, centre.x)
        if covered is not None:
            held = covered | (held & (self.free_share < 0.5))
        program = self.program(searcher, centre, tangents, held, is_covered=covered is not None)
        answer = solve_program(program, run.budget, int(random.integers(2**31)))
        searcher.spend(answer.work)
        if covered is None:
            is_easy = answer.is_complete and answer.iterations <= EASY_ITERATIONS
            share = self.free_share * SHARE_STEP ** (1 if is_easy else -1)
            self.free_share = min(1, max(LEAST_FREE_SHARE, share))
        if answer.x is not None:
            self.follow(searcher, np.clip(answer.x, *program.bounds)[: held.size])
        elif centre.rank[0] == math.inf:
            self.centre = Found(NOWHERE, run.draw()) if random.random() < RESTARTED_SHARE else None
        elif answer.is_complete and not (held.any() or self.model.inexact.any()):
            self.unbeatable = run.standing

    def program(
        self, searcher: Searcher, centre: Found, tangents: Tangents, held: Mask, is_covered: bool
    ) -> Program:
        """A model that can be trusted must show a gain. Any other must make a new choice."""
        problem, model = searcher.problem, self.model
        is_convex, is_feasible = not model.inexact.any(), centre.rank[0] < math.inf
        is_trusted = is_convex or is_covered
        to_beat = searcher.run.standing[0] if is_convex else centre.rank[0]
        whole, x = searcher.discrete & model.linear.whole, problem.snap(centre.x)
        is_binary = ((problem.lower == 0) & (problem.upper == 1))[whole].all()
        reach = np.where(held, 0, FARTHEST_STEP + 2 * np.abs(x))
        return model.program(
            tangents,
            (np.clip(x - reach, *model.linear.bounds), np.clip(x + reach, *model.linear.bounds)),
            whole,
            elastic=model.inexact & (not (is_trusted and is_feasible)),
            cutoff=to_beat * (1 - math.copysign(LINEAR_GAIN, to_beat)) if is_trusted else math.inf,
            excludes=whole if is_binary and not is_trusted else None,
        )

    def follow(self, searcher: Searcher, x: Vector) -> None:
        """Polish a choice, and learn where the model was wrong about it."""
        model, x = self.model, searcher.problem.snap(x)
        model.excluded.append(x)
        found = searcher.polish(x, chooser="highs")
        if not model.inexact.any() or found.rank[0] == math.inf:
            model.learn(searcher.slopes, x)
        if (found.x != x).any():
            model.learn(searcher.slopes, found.x)
        self.propose(found, searcher.random)
