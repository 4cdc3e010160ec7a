"""The trace: a curve that covers the search range and ignores the objective (Shang, §3.5)."""

import numpy as np

from dlmsat.common.arrays import Vector

FASTEST_EXPONENT = 0.95  # 1 - a0
SLOWEST_EXPONENT = 0.5  # d0
TIME_SCALE = 2.0  # s
LATEST_START = 200.0


def trace(times: Vector, variables: int) -> Vector:
    """Eq. 3.17 in [-1, 1], a row for each time.

    Each variable's phase grows by another power of time, so the curve never repeats itself and
    covers the space from coarse to fine.
    """
    shares = np.arange(variables) / variables
    exponents = FASTEST_EXPONENT - (FASTEST_EXPONENT - SLOWEST_EXPONENT) * shares
    turns = (times[:, None] / TIME_SCALE) ** exponents + shares
    return np.asarray(np.sin(2 * np.pi * turns))


def random_leg(times: Vector, variables: int, random: np.random.Generator) -> Vector:
    """The trace from a random moment on, with its axes shuffled and mirrored.

    Neighbouring axes of one trace move almost together when there are many. Shuffling gives
    each leg other neighbours, and makes the run depend on its seed.
    """
    leg = trace(random.uniform(0, LATEST_START) + times, variables)
    leg = leg.take(random.permutation(variables), axis=1)
    leg *= random.choice([-1.0, 1.0], variables)
    return leg
