"""Finding a direction in which a solution gets cheaper for ever."""

from collections.abc import Callable, Iterable
from fractions import Fraction

import numpy as np

from dlmsat.common.highs import Run
from dlmsat.engines.backends.counted import cost_scale
from dlmsat.model.matrix import Matrix

NOISE = 1e-9  # of a row's terms

Steps = dict[int, Fraction]


def direction_from(matrix: Matrix, values: bytes, stops: Callable[[], bool]) -> Steps:
    """A guess, by variable. ``model/rays.py`` checks it."""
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
    if run.point is None:
        return {}
    moved = np.flatnonzero(run.point)
    rows, guess = cone.matrix[:, moved], run.point[moved]
    is_level = abs(rows @ guess) < NOISE * (abs(rows) @ abs(guess))
    rows, scales = rows[is_level].tolil(), matrix.scales[applies][is_level]
    equations = (
        {at: Fraction(str(a / scale)) for at, a in zip(places, entries, strict=True)}
        for places, entries, scale in zip(rows.rows, rows.data, scales, strict=True)
        if not stops()
    )
    steps = corrected(dict(enumerate(map(Fraction, guess))), equations)
    return {int(moved[at]) + 1: step for at, step in steps.items()}


def corrected(steps: Steps, equations: Iterable[Steps]) -> Steps:
    """Makes each sum exactly 0, by Gaussian elimination of its largest term."""
    solved: dict[int, Steps] = {}
    for terms in equations:
        for x, others in solved.items():
            if a := terms.pop(x, 0):
                terms |= {y: terms.get(y, 0) + a * b for y, b in others.items()}
        if sizes := {x: abs(a * steps[x]) for x, a in terms.items() if a}:
            a = terms.pop(x := max(sizes, key=sizes.__getitem__))
            solved[x] = {y: -b / a for y, b in terms.items() if b}
    for x, others in reversed(solved.items()):
        steps[x] = Fraction(sum(b * steps[y] for y, b in others.items()))
    return steps
