"""The local searches that Novel starts from the points of its trajectories."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from dlmsat.common._base import Stopped
from dlmsat.common.arrays import Vector
from dlmsat.optimize._core import Run
from dlmsat.optimize.common.slopes import Slopes
from dlmsat.optimize.local.descent import LocalSearch
from dlmsat.optimize.papers.novel.frame import Frame, measured_at
from dlmsat.optimize.papers.novel.lagrangian import LagrangianSearch
from dlmsat.optimize.papers.novel.settings import Settings

FIRST_STRIDE = 0.01  # of the range: the start is already in the basin that is wanted
MOST_RESCALINGS = 2
TOLERATED_DECADES = 3  # by which a rest may be judged on too gentle a slope


class Minimum(NamedTuple):
    """Where a local search ended. ``rank`` is that of ``Run.rank``."""

    rank: tuple[float, float]
    x: Vector
    multipliers: Vector | None = None


def quasi_newton(run: Run, start: Vector, iterations: int) -> Minimum:
    """The descent for problems with bounds alone. If the run ends, it gives what it has so far."""
    search = LocalSearch(Slopes(run), start, free=run.problem.lower < run.problem.upper)
    with suppress(Stopped):
        search.descend(FIRST_STRIDE, iterations)
    return Minimum(*search.best)


def follow_to_end(search: LagrangianSearch) -> Minimum:
    """If the run ends first, this gives what the search has so far."""
    run, rank = search.run, (math.inf, math.inf)
    with suppress(Stopped):
        for values in search.iterations():
            rank = run.rank(values)
    return Minimum(run.standing if run.reached_target else rank, search.flow.x, search.multipliers)


def saddle_point(run: Run, frame: Frame, settings: Settings, start: Vector) -> Minimum:
    """The Lagrangian search, taken up again where the functions prove to be of another size."""
    search = LagrangianSearch(run, frame, settings, start)
    best = end = follow_to_end(search)
    for _ in range(MOST_RESCALINGS if settings.normalize else 0):
        if run.ended or (search.converged and not search.multipliers.any()):
            break
        earlier, frame = frame, measured_at(run, frame, [end.x])
        misfit = np.abs(np.log10(frame.factors / earlier.factors))
        if search.converged and misfit[0] < TOLERATED_DECADES:
            break
        search = LagrangianSearch(run, frame, settings, end.x)
        end = follow_to_end(search)
        best = end if end.rank <= best.rank else best
    return best
