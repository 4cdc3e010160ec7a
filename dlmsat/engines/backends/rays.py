"""Finding a direction in which a solution gets cheaper for ever."""

from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from dlmsat.common.highs import Run
from dlmsat.engines.backends.counted import cost_scale
from dlmsat.model.matrix import Matrix

LARGEST_DENOMINATOR = 10**7


def directions(
    matrix: Matrix, values: bytes, stops: Callable[[], bool]
) -> Iterator[dict[int, Fraction]]:
    """Guesses, by variable: in simple fractions, and as HiGHS has it. ``model/rays.py`` checks them."""
    point, program = matrix.point_of(values), matrix.program
    applies = matrix.open_conditions((point, point)) == 0
    lower, upper = (np.where(np.isinf(bound), np.sign(bound), 0) for bound in program.bounds)
    least, most = (np.where(np.isinf(limit), limit, 0)[applies] for limit in program.limits)
    cone = program._replace(
        bounds=(lower, upper),
        whole=np.zeros(len(point), bool),
        matrix=program.matrix[applies],
        limits=(least, most),
    )
    with Run(cone, {}, cost_scale(cone)) as run:
        run.resume(stops)
    if run.point is not None:
        steps = {int(at) + 1: Fraction(run.point[at]) for at in np.flatnonzero(run.point)}
        yield {x: step.limit_denominator(LARGEST_DENOMINATOR) for x, step in steps.items()}
        yield steps
