"""Corrects two faults of an absolute tolerance on the constraints.

A constraint with tiny values would count as met everywhere, so it is multiplied by a weight. The
weights are powers of two, which add no rounding error. And a point that uses up the tolerance could
beat the true optimum, so its violation is charged for.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from dlmsat.common._base import Stopped
from dlmsat.common.arrays import Mask, Vector
from dlmsat.optimize._core import Run
from dlmsat.optimize.common.slopes import Slopes
from dlmsat.optimize.local.descent import term_sizes, violations

SAMPLES = 3
CONFIRMING_SAMPLES = 16
MOST_WEIGHING_PROBES = SAMPLES + 2 * CONFIRMING_SAMPLES
SMALL = 1e-2  # a function that stays below this gets a weight
NUDGE = 1e-6  # of the way to another point
HEAVIEST = 2.0**200
USUAL_TOLERANCE = 1e-4

EDGE = 1e-2  # a share of the tolerance that is more than a solver's residue
PROHIBITIVE = 1e6
CHARGE_MARGIN = 4

LEANING = 3  # a violation over the size of its constraint's terms, in tolerances
RESIDUE = 1e-6  # a value, as a share of its range, that may be what a solver left of 0
PATIENCE = 3  # rounds without a point that meets the stricter constraints


def weights_for(run: Run, sizes: Vector, chosen: Mask) -> Vector:
    """Those that bring the ``chosen`` values to about 1. A tolerance below the usual one shows
    that the caller has allowed for small constraints, and counts towards their weights."""
    wanted = np.full(sizes.size, min(1, run.tolerance / USUAL_TOLERANCE))
    wanted[0] = 1
    with np.errstate(over="ignore"):
        factors = np.divide(wanted, sizes, np.ones(sizes.size), where=chosen)
    weights: Vector = 2.0 ** np.ceil(np.log2(np.clip(factors, 1, HEAVIEST)))
    return weights


def weigh_small_functions(run: Run) -> None:
    """Weigh the functions that are small all over the search range."""
    problem = run.problem
    sizes, noise = np.zeros((2, 1 + problem.constraints))
    for _ in range(SAMPLES):
        if (values := run.probe(run.draw()))[0] < np.inf:
            sizes = np.maximum(sizes, np.abs(values))
    if not ((sizes > 0) & (sizes < SMALL)).any():
        return
    # An identity's values are small too, but they are errors of rounding, and jump at any nudge.
    for _ in range(CONFIRMING_SAMPLES):
        x = run.draw()
        values, nudged = run.probe(x), run.probe(problem.snap(x + NUDGE * (run.draw() - x)))
        if max(values[0], nudged[0]) < np.inf:
            sizes = np.maximum(sizes, np.abs(values))
            noise = np.maximum(noise, np.abs(nudged - values))
    is_small = (noise < SMALL * sizes) & (sizes < SMALL)
    # Between the points of a grid, the tolerance may be all that lets an equality be met.
    if problem.counts.all() and (problem.domain.steps != 1).any():
        is_small[1 : 1 + problem.equalities] = False
    run.reweigh(weights_for(run, sizes, is_small))


def leaning_weights(run: Run, x: Vector) -> Vector:
    """Weights for the constraints that ``x`` meets only because their terms are tiny there."""
    values = run.probe(x)
    amounts, sizes = violations(run, values), np.zeros(values.size)
    if amounts.any():
        sizes = term_sizes(values, Slopes(run).matrix(x, values), x)
    leans = amounts > LEANING * max(run.tolerance, USUAL_TOLERANCE) * sizes
    domain = run.problem.domain
    residues = np.abs(x) < RESIDUE * np.minimum(1, domain.upper - domain.lower)
    if leans.any() and residues.any():
        cleaned = run.problem.snap(np.clip(np.where(residues, 0, x), domain.lower, domain.upper))
        if run.rank(values := run.probe(cleaned))[0] < np.inf:
            leans &= violations(run, values) > 0
    return weights_for(run, sizes, leans)


def leave_the_edge(run: Run, polish: Callable[[Vector], object]) -> bool:
    """Where the objective is steep, a point at the edge of the tolerance outranks the true optimum.
    If ``polish`` can do without the violation, raise the charge for it, and return True."""
    x, objective, (_, violation), usual = run.x, run.values[0], run.standing, run.charge
    if x is None or not run.feasible or violation <= EDGE * run.tolerance:
        return False
    run.charge = PROHIBITIVE * (1 + abs(objective))
    try:
        polish(x)
    finally:
        has_left = run.standing[1] <= EDGE * violation
        due = CHARGE_MARGIN * (run.values[0] - objective) * run.tolerance / violation
        run.charge = max(usual, due) if has_left else usual
    return has_left


class Strictness:
    """Tightens the constraints that the best point leans on, and gives in if none can do better."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.fallback: tuple[Vector, Vector, Vector, str] | None = None
        self.rounds_waited = 0

    def tighten(self) -> bool:
        """Returns whether the best point has ceased to be feasible."""
        run = self.run
        if not run.feasible or run.x is None or self.rounds_waited >= PATIENCE:
            return False
        weights = leaning_weights(run, run.x)
        if (weights > 1).any():
            self.fallback, self.rounds_waited = (run.x, run.values, weights, run.finder), 0
            run.reweigh(weights)
        return not run.feasible

    def end_round(self) -> None:
        if self.fallback is not None and not self.run.feasible:
            self.rounds_waited += 1
            if self.rounds_waited >= PATIENCE:
                self.give_in()

    def give_in(self) -> None:
        """Go back to the last point that was feasible, if there is none now."""
        run = self.run
        if self.fallback is not None and not run.feasible:
            x, values, weights, run.engine = self.fallback
            self.fallback = None
            run.reweigh(1 / weights)
            with suppress(Stopped):
                run.offer(x, values, min(run.problem.violation(values), run.tolerance))
