"""Probes values of very different sizes, to find optima and poles that the search range hides."""

import itertools

import numpy as np

from dlmsat.common.arrays import Indices, Vector
from dlmsat.optimize._core import Run
from dlmsat.optimize.domain import NO_BOUND

MOST_SCANNED = 12
DECADES = (-12, 18)
SMALL_START = 1e-3
BOTTOMLESS = -1e300

# Steps are counted in floating-point numbers: 2^52 of them double a value.
COARSE_STEPS = [2**power for power in range(58, 50, -1)]
ALL_STEPS = [2**power for power in range(62, -1, -1)]
POLE_STEPS = [2**power for power in range(4, 37, 8)]
UNDERFLOWING = 1e-100
STEADY = 0.9


def stepped(value: float, steps: int) -> float:
    """The floating-point number that lies ``steps`` above ``value``."""
    bits = int(np.float64(abs(value)).view(np.int64))
    place = (-bits if value < 0 else bits) + steps
    largest = int(np.float64(NO_BOUND).view(np.int64))
    return float(np.copysign(np.int64(min(abs(place), largest)).view(np.float64), place))


def with_value(run: Run, x: Vector, i: int, value: float) -> Vector:
    moved = x.copy()
    moved[i] = min(max(value, run.problem.domain.lower[i]), run.problem.domain.upper[i])
    return moved


def extreme_variables(run: Run, x: Vector) -> Indices:
    """The continuous variables, or those of them that are farthest from 1 in size."""
    problem = run.problem
    chosen = np.flatnonzero((problem.counts == 0) & (problem.domain.lower < problem.domain.upper))
    decades = np.abs(np.log10(np.abs(x[chosen]) + (x[chosen] == 0)))
    return chosen[np.argsort(-decades, kind="stable")[:MOST_SCANNED]]


def draw_magnitudes(run: Run, count: int) -> None:
    """Probe points whose continuous variables may be of any size, until one is defined."""
    problem, random = run.problem, np.random.default_rng(run.new_seed())
    for _ in range(count):
        if run.x is not None:
            return
        shape = random.choice([1, problem.variables])  # one size for all, or one for each
        sizes = 10 ** random.uniform(*DECADES, shape) * random.uniform(0.5, 2, problem.variables)
        x = sizes * random.choice([-1, 1, 1], shape)
        usual = (problem.counts > 0) | (x < problem.domain.lower) | (x > problem.domain.upper)
        run.probe(np.where(usual | (random.random(x.size) < 0.25), run.draw(), x))


def scan(run: Run, steps: list[int]) -> None:
    """Move one variable of the best point at a time, by each of the ``steps``."""
    if (x := run.x) is None:
        return
    for i, step, sign in itertools.product(extreme_variables(run, x).tolist(), steps, (1, -1)):
        x = run.x
        assert x is not None
        # No count of doublings leads from 0 to a value that matters.
        start = x[i] or (sign * SMALL_START if steps is COARSE_STEPS else 0.0)
        if (moved := with_value(run, x, i, stepped(start, sign * step)))[i] != x[i]:
            run.probe(moved)


def is_at_pole(run: Run) -> bool:
    """Whether the objective falls without end towards the best point, as log(x) does towards 0.

    Near a minimum the falls over ever shorter distances die away. Near a pole they do not.
    """
    if (x := run.x) is None or not run.feasible:
        return False
    if run.values[0] < BOTTOMLESS:
        return True
    for i, sign in itertools.product(extreme_variables(run, x).tolist(), (1, -1)):
        values = [stepped(x[i], sign * step) for step in POLE_STEPS]
        if 0 < abs(x[i]) < UNDERFLOWING:
            values = [x[i] * step for step in POLE_STEPS]
        falls = np.diff(
            [min(run.probe(with_value(run, x, i, value))[0], 1e308) for value in values]
        )
        if falls[-1] > 0 and (falls[:-1] >= STEADY * falls[1:]).all():
            return True
    return False
