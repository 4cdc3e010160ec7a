"""The design with real coefficients, by SciPy's SLSQP."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

from dlmsat.qmf.problem import Candidate, Linearisation, Problem, best_of
from dlmsat.qmf.response import Reals

MARGIN = 1e-6  # how far inside its bounds a descent aims, so that rounding leaves it feasible
STRICT = 1e3  # the price of violation in log E_r: above any multiplier, so that bounds are kept
LENIENT = 5.0  # the price that seeks the nearest miss: one for each of the five bounds
ITERATIONS = 60
PULLS, NEAR_MISS = 6, 0.5
MOST_RIPPLES = 24  # that each get a descent of their own
MOST_ROUNDS = 4
LEAST_PROGRESS = 1e-3  # as a share of the merit, for which another round is worth its time


def real_designs(problem: Problem, start: Reals) -> Iterator[Candidate]:
    """Local optima, first the one near ``start`` and then those around the best so far."""
    everything = np.eye(problem.count)
    best = problem.candidate(descend(problem, start, everything), "slsqp")
    yield best
    for _ in range(MOST_ROUNDS):
        centre = best
        for raised in raised_ripples(problem, centre.half):
            found = problem.candidate(descend(problem, raised, everything), "slsqp")
            best = best_of([best, found])
            yield found
        if centre.merit - best.merit < LEAST_PROGRESS * abs(best.merit):
            break
    if not best.feasible:
        yield problem.candidate(descend(problem, start, everything, LENIENT), "slsqp")


def raised_ripples(problem: Problem, half: Reals) -> Iterator[Reals]:
    """The nearest filters in which one ripple has been lifted just above its bound.

    A band ends where the response leaves its highest ripple, so the transition is narrowest when
    some ripple reaches its bound. Which one does so is what tells the local optima apart.
    """
    here = problem.linearise(half)
    basis = whiten(here, np.eye(problem.count))
    heights, gradients = here.ripples
    for ripple in np.argsort(-heights)[: min(MOST_RIPPLES, np.count_nonzero(heights))]:
        gradient = gradients[ripple] @ basis
        yield half + basis @ gradient * (1.1 - heights[ripple]) / (gradient @ gradient)


def whiten(here: Linearisation, directions: Reals) -> Reals:
    """A basis of the same directions in which a unit step changes the measures by about 100%.

    In the taps themselves the curvatures span eight orders of magnitude, and a quasi-Newton method
    spends its iterations on learning them.
    """
    error, passing, stopping = here.curvatures
    rows = np.vstack([error / np.sqrt(here.values[0]), passing / 4, stopping, here.gradients[3]])
    _, stretches, axes = np.linalg.svd(rows @ directions, full_matrices=False)
    basis: Reals = directions @ axes.T / np.maximum(stretches, 1)
    return basis


def descend(problem: Problem, start: Reals, directions: Reals, price: float = STRICT) -> Reals:
    """The local optimum that ``start`` leads to along the columns of ``directions``.

    The last variable buys leave to pass every bound, at ``price``. So where the bounds cannot all
    be met, the descent ends at a small violation instead of failing.
    """
    basis = whiten(problem.linearise(start), directions)

    @lru_cache(maxsize=1)
    def linearise(point: bytes) -> Linearisation:
        problem.check_budget()
        return problem.linearise(start + basis @ np.frombuffer(point)[:-1])

    def objective(point: Reals) -> tuple[float, Reals]:
        here = linearise(point.tobytes())
        gradient = here.gradients[0] @ basis / here.values[0]
        return np.log(here.values[0]) + point[-1], np.append(gradient, 1)

    def room(point: Reals) -> Reals:
        leave = float(point[-1]) / price
        return 1 - MARGIN + leave - linearise(point.tobytes()).values[1:]

    def room_jacobian(point: Reals) -> Reals:
        rows = -linearise(point.tobytes()).gradients[1:] @ basis
        return np.column_stack([rows, np.full(len(rows), 1 / price)])

    # No tap of a low-pass filter can move by 1. The box keeps a wild step from overflowing.
    reaches = 1 / np.linalg.norm(basis, axis=0)
    result = minimize(
        objective,
        np.zeros(len(reaches) + 1),
        jac=True,
        method="SLSQP",
        bounds=[*zip(-reaches, reaches, strict=True), (0, None)],
        constraints={"type": "ineq", "fun": room, "jac": room_jacobian},
        options={"maxiter": ITERATIONS, "ftol": 1e-7},
    )
    return pull_inside(problem, start + basis @ result.x[:-1], directions)


def pull_inside(problem: Problem, half: Reals, directions: Reals) -> Reals:
    """A feasible filter close to ``half``, if a few Newton steps find one, or else ``half``.

    SLSQP nears a curved bound from outside, so a descent that runs out of iterations just misses.
    """
    pulled = half
    for _ in range(PULLS):
        here = problem.linearise(pulled)
        excess = here.values[1:] - (1 - MARGIN)
        if excess.max() < MARGIN:
            return pulled
        if excess.max() > NEAR_MISS:
            break
        basis, tight = whiten(here, directions), excess > -MARGIN
        normals = here.gradients[1:][tight] @ basis
        pulled = pulled - basis @ np.linalg.lstsq(normals, excess[tight], rcond=None)[0]
    return half
