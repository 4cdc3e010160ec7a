"""Starting points for DLM, by fixing the large taps first and re-optimising the others.

The quadratic cost that guides the rounding is only right near the point it was taken at. So the
rounding is trusted for a few taps at a time. The exact problem is then solved for the taps that are
still real, and the cost is taken afresh there.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from dlmsat.qmf.descent import descend, whiten
from dlmsat.qmf.digits import Words
from dlmsat.qmf.problem import Candidate, Problem, merits
from dlmsat.qmf.response import Integers, Reals
from dlmsat.qmf.rounding import Quadratic, Rounder, Roundings

ROOT_DRAWS = 20_000
SAME_SCALE = 2e-3  # the share by which two scale factors may differ and count as one
STAGES = (1 / 8, 1 / 4, 1 / 2, 3 / 4, 1)  # the share of the taps that is fixed after each
BRANCHES = 4  # sets of fixed taps that a stage re-optimises
FIRST_NODES, LATER_NODES = 120_000, 8_000  # in the tree of one rounding, over all its levels
MEASURED = 200  # filters of each rounding
ACTIVE = 1 - 1e-3  # the share of its bound from which a constraint has a multiplier
LEAST_MULTIPLIER = 0.02  # a slack constraint would become active if errors cost it nothing
PRICE_OF_MISSING = 10.0  # in log E_r, for a branch whose real optimum already passes a bound
STIFFNESS = 10.0  # of each tap, for directions in which the form is flat but the problem is not


class Caution(NamedTuple):
    """How a rounding keeps to the bounds. No setting is best for all filters, so each dive draws.

    The first two are in units of ``loss``, what rounding is expected to add to log E_r.
    """

    loss: float
    margin: float  # how far inside an active bound the rounding aims
    spread: float  # how far from that aim it may stray
    ripples: float  # the weight on keeping every ripple as it is

    @classmethod
    def drawn(cls, loss: float, random: np.random.Generator) -> "Caution":
        spread, ripples = 10 ** random.uniform([-1, -1.5], [0, -0.5])
        return cls(loss, random.uniform(0.1, 0.7), spread, ripples)


def rounding_cost(problem: Problem, half: Reals, directions: Reals, caution: Caution) -> Quadratic:
    """The curvature of the Lagrangian at ``half``, an optimum along ``directions``.

    As in an augmented Lagrangian, a square for each active constraint holds the filter near it.
    """
    here = problem.linearise(half)
    basis = whiten(here, directions)
    active = here.values[1:] > ACTIVE
    normals = here.gradients[1:][active]
    multipliers = np.full(len(active), LEAST_MULTIPLIER)
    if active.any():
        downhill = -here.gradients[0] / here.values[0]
        multipliers[active] += nnls((normals @ basis).T, downhill @ basis, maxiter=10_000)[0]
    error, passing, stopping = here.curvatures
    scale = np.sqrt(caution.loss)
    holds = normals * multipliers[active, None] / (caution.spread * scale)
    rows = np.vstack(
        [
            holds,
            error / np.sqrt(here.values[0]),
            passing * np.sqrt(multipliers[0]),
            stopping * np.sqrt(multipliers[1]),
            here.ripple_rows * caution.ripples,
            np.eye(problem.count) * STIFFNESS,
        ]
    )
    aims = np.where(np.arange(len(rows)) < len(holds), -caution.margin * scale, 0)
    return Quadratic(rows, half + basis @ np.linalg.lstsq(rows @ basis, aims, rcond=None)[0])


class Diver:
    """Goes down from the real optimum to filters in which every tap is fixed.

    Each dive keeps to one scale factor. Otherwise the roundings at the most promising factor, which
    differ in their last digits only, would crowd out all others.
    """

    def __init__(
        self, problem: Problem, words: Words, optimum: Reals, random: np.random.Generator
    ) -> None:
        self.problem = problem
        self.optimum = optimum
        self.random = random
        self.rounder = Rounder(problem, words, optimum)
        self.roots = self.rounder.roots(ROOT_DRAWS, random)
        self.untried = np.ones(len(self.roots), dtype=bool)
        unwary = Caution(loss=1, margin=0, spread=1, ripples=0.1)
        self.loss = max(self.round_all(self.roots, unwary).costs[0], 1e-9)

    def dive(self, like: Integers | None = None) -> Iterator[Candidate]:
        """The best filter of each rounding, at the scale factor of ``like`` or else a new one."""
        caution = Caution.drawn(self.loss, self.random)
        if like is None:
            if not self.untried.any():
                self.untried[:] = True
            like = self.round_all(self.roots[self.untried], caution).integers[0]
        distances = np.abs(self.roots[:, 0] - like[self.rounder.order[0]])
        near = distances <= distances.min() + SAME_SCALE * np.abs(self.roots[:, 0])
        self.untried &= ~near
        roundings = self.round_all(self.roots[near], caution)
        yield self.best(roundings)
        for fixed in sorted({max(1, round(share * self.problem.count)) for share in STAGES}):
            branches = []
            for row in self.distinct_rows(roundings, fixed):
                branches.append(self.round_rest(roundings, row, fixed, caution))
                yield self.best(branches[-1])
            costs, integers, halves = map(np.concatenate, zip(*branches, strict=True))
            ranking = np.argsort(costs, kind="stable")
            roundings = Roundings(costs[ranking], integers[ranking], halves[ranking])
            caution = caution._replace(loss=caution.loss / 2)

    def round_all(self, roots: Integers, caution: Caution) -> Roundings:
        count = self.problem.count
        cost = rounding_cost(self.problem, self.optimum, np.eye(count), caution)
        return self.rounder.complete(roots, cost, FIRST_NODES // count)

    def distinct_rows(self, roundings: Roundings, fixed: int) -> list[int]:
        """The cheapest roundings that differ in their ``fixed`` largest taps."""
        rows: dict[bytes, int] = {}
        for row, prefix in enumerate(roundings.integers[:, self.rounder.order[:fixed]]):
            rows.setdefault(prefix.tobytes(), row)
            if len(rows) == BRANCHES:
                break
        return list(rows.values())

    def round_rest(self, roundings: Roundings, row: int, fixed: int, caution: Caution) -> Roundings:
        """Keep a rounding's largest taps, re-optimise the others and the gain, and round again."""
        count, (kept, free) = self.problem.count, np.split(self.rounder.order, [fixed])
        gain = roundings.halves[row].copy()
        gain[free] = 0
        directions = np.column_stack([gain / np.linalg.norm(gain), np.eye(count)[:, free]])
        half = descend(self.problem, roundings.halves[row], directions)
        cost = rounding_cost(self.problem, half, directions, caution)
        prefix = roundings.integers[row, kept][None]
        rest = self.rounder.complete(prefix, cost, LATER_NODES // count)
        shares = self.problem.shares(half[None])[0]
        spent = np.log(shares[0]) + PRICE_OF_MISSING * np.maximum(shares[1:] - 1, 0).sum()
        return rest._replace(costs=rest.costs + spent)

    def best(self, roundings: Roundings) -> Candidate:
        row = merits(self.problem.shares(roundings.halves[:MEASURED])).argmin()
        return self.problem.candidate(roundings.halves[row], "rounding", roundings.integers[row])
