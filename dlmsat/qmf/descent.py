"""The design with real coefficients: one descent by SLSQP, and a global search around its end."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize as minimize_locally

from dlmsat.optimize import minimize
from dlmsat.qmf.problem import Candidate, Linearisation, Problem
from dlmsat.qmf.response import Reals

MARGIN = 1e-6  # how far inside its bounds a descent aims, so that rounding leaves it feasible
STRICT = 1e3  # the price of violation in log E_r: above any multiplier, so that bounds are kept
LENIENT = 5.0  # the price that seeks the nearest miss: one for each of the five bounds
ITERATIONS = 60
PULLS, NEAR_MISS = 6, 0.5
EVALUATIONS_PER_TAP = 60
LONG_FILTER = 16  # in distinct taps; longer filters get no more evaluations, each being dearer


def real_designs(problem: Problem, start: Reals, seed: int) -> Iterator[Candidate]:
    """The local optimum near ``start``, then the best one around it, and else the nearest miss."""
    everything = np.eye(problem.count)
    local = problem.candidate(descend(problem, start, everything), "slsqp")
    yield local
    explored = problem.candidate(explore(problem, local.half, seed), "minimize")
    if explored.merit < local.merit - 10 * MARGIN * abs(local.merit):
        yield explored
    if not local.feasible:
        yield problem.candidate(descend(problem, start, everything, LENIENT), "slsqp")


def whiten(here: Linearisation, directions: Reals) -> Reals:
    """A basis of the same directions in which a unit step changes the measures by about 100%.

    In the taps themselves the curvatures span many orders of magnitude, and a quasi-Newton method
    spends its iterations on learning them.
    """
    error, passing, stopping = here.curvatures
    rows = np.vstack([error / np.sqrt(here.values[0]), passing / 4, stopping, here.gradients[3]])
    _, stretches, axes = np.linalg.svd(rows @ directions, full_matrices=False)
    basis: Reals = directions @ axes.T / np.maximum(stretches, 1)
    return basis


class Steps:
    """The problem as an optimiser sees it: in whitened steps from ``start``."""

    def __init__(self, problem: Problem, start: Reals, directions: Reals) -> None:
        self.problem, self.start = problem, start
        self.latest = problem.linearise(start)
        self.basis = whiten(self.latest, directions)
        self.latest_step = np.zeros(self.basis.shape[1])

    def half(self, step: Reals) -> Reals:
        return self.start + self.basis @ step

    def linearise(self, step: Reals) -> Linearisation:
        self.problem.check_budget()
        if (step != self.latest_step).any():
            self.latest, self.latest_step = self.problem.linearise(self.half(step)), step.copy()
        return self.latest

    def objective(self, step: Reals) -> tuple[float, Reals]:
        """The logarithm of E_r, which may fall by orders of magnitude, and its gradient."""
        here = self.linearise(step)
        return np.log(here.values[0]), here.gradients[0] @ self.basis / here.values[0]

    def room(self, step: Reals) -> Reals:
        return 1 - MARGIN - self.linearise(step).values[1:]

    def room_jacobian(self, step: Reals) -> Reals:
        return -self.linearise(step).gradients[1:] @ self.basis


def explore(problem: Problem, centre: Reals, seed: int) -> Reals:
    """The best filter that the global search finds within a unit step of ``centre`` on each axis.

    A band ends where the response leaves its highest ripple, so the transition is narrowest when
    some ripple reaches its bound. The local optima differ in which one does, and lie close by.
    """
    steps = Steps(problem, centre, np.eye(problem.count))
    problem.check_budget()
    result = minimize(
        steps.objective,
        [(-1, 1)] * problem.count,
        jac=True,
        constraints={"type": "ineq", "fun": steps.room, "jac": steps.room_jacobian},
        x0=np.zeros(problem.count),
        seed=seed,
        tolerance=MARGIN / 2,
        max_evaluations=EVALUATIONS_PER_TAP * min(problem.count, LONG_FILTER),
    )
    return steps.half(result.x) if result.success else centre


def descend(problem: Problem, start: Reals, directions: Reals, price: float = STRICT) -> Reals:
    """The local optimum that ``start`` leads to along the columns of ``directions``.

    A last variable buys leave to pass every bound, at ``price``. So where the bounds cannot all be
    met, the descent ends at a small violation instead of failing.
    """
    steps = Steps(problem, start, directions)

    def objective(point: Reals) -> tuple[float, Reals]:
        value, gradient = steps.objective(point[:-1])
        return value + point[-1], np.append(gradient, 1)

    def room_jacobian(point: Reals) -> Reals:
        rows = steps.room_jacobian(point[:-1])
        return np.column_stack([rows, np.full(len(rows), 1 / price)])

    # No tap of a low-pass filter can move by 1. The box keeps a wild step from overflowing.
    reaches = 1 / np.linalg.norm(steps.basis, axis=0)
    result = minimize_locally(
        objective,
        np.zeros(len(reaches) + 1),
        jac=True,
        method="SLSQP",
        bounds=[*zip(-reaches, reaches, strict=True), (0, None)],
        constraints={
            "type": "ineq",
            "fun": lambda point: steps.room(point[:-1]) + point[-1] / price,
            "jac": room_jacobian,
        },
        options={"maxiter": ITERATIONS, "ftol": 1e-7},
    )
    return pull_inside(problem, steps.half(result.x[:-1]), directions)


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
