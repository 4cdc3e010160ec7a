"""The global search: cascaded stages, and the choice of starting points on their trajectories."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dlmsat.common.arrays import Vector
from dlmsat.optimize._core import Flow, Run
from dlmsat.optimize.papers.novel.frame import Frame
from dlmsat.optimize.papers.novel.integration import integrate
from dlmsat.optimize.papers.novel.settings import Settings
from dlmsat.optimize.papers.novel.trace import random_leg

# With variable scaling, a variable lags at most this share of its range behind its lead.
MOST_LAG = 0.1
PRECISION = 1e-4  # a trajectory only has to find basins


class Trajectory(NamedTuple):
    """A row or an item for each sample in time."""

    points: Vector
    lagrangians: Vector
    lyapunovs: Vector


def trace_through(frame: Frame, settings: Settings, random: np.random.Generator) -> Vector:
    """The points of a new leg of the trace, stretched over the frame's box."""
    leg = random_leg(
        settings.step * np.arange(settings.samples, dtype=float), len(frame.lower), random
    )
    return frame.lower + (frame.upper - frame.lower) * (leg + 1) / 2


def follow_by_lsoda(
    flow: Flow, state: Vector, leads: Vector, step: float
) -> tuple[Vector, Vector, Vector]:
    """What ``Flow.follow`` does by Euler steps, with the leads joined by straight lines."""
    last = len(leads) - 1

    def rates(state: Vector, time: float) -> Vector:
        whole, share = divmod(min(time / step, last), 1)
        before, after = leads[int(whole)], leads[min(int(whole) + 1, last)]
        return flow.rates(state, before + share * (after - before))

    states = integrate(rates, state, step * np.arange(len(leads), dtype=float), PRECISION)
    measures = np.empty((2, len(states)))
    for sample, state in enumerate(states):
        flow.rates(state)
        measures[:, sample] = flow.lagrangian, flow.lyapunov
    return states, measures[0], measures[1]


def cascade(run: Run, frame: Frame, settings: Settings, trace: Vector) -> Iterator[Trajectory]:
    """Each stage follows the one before it, and so sinks deeper into the same basins."""
    width = float(np.max((frame.upper - frame.lower) / frame.units))
    # A gradient of norm 1 has the less to give each variable, the more variables there are.
    spread = math.sqrt(len(frame.lower)) if settings.normalize else 1
    flow = Flow(
        run,
        frame,
        settings.treatment,
        gradient_weight=settings.gradient_weight * spread,
        trace_weight=settings.trace_weight,
        most_lag=MOST_LAG * width if settings.variable_scaling else math.inf,
    )
    flow.factors[0] *= settings.weight
    points = trace
    for _ in range(settings.stages):
        course = frame.first_state(points[0]), frame.position(points), settings.step
        if settings.integrator == "euler":
            states, lagrangians, lyapunovs = flow.follow(*course)
        else:
            states, lagrangians, lyapunovs = follow_by_lsoda(flow, *course)
        points = frame.point(states)
        yield Trajectory(points, lagrangians, lyapunovs)


def best_in_intervals(values: Vector, count: int) -> list[int]:
    """Where the lowest value of each of ``count`` equal intervals is."""
    intervals = np.array_split(np.arange(len(values)), min(count, len(values)))
    return [int(interval[values[interval].argmin()]) for interval in intervals]


def local_minima(values: Vector) -> list[int]:
    walled = np.concatenate([[np.inf], values, [np.inf]])
    return [int(i) for i in np.flatnonzero((values < walled[:-2]) & (values <= walled[2:]))]


def promising_points(trajectory: Trajectory, settings: Settings) -> list[Vector]:
    """Where local searches should start, the most promising first.

    The Lyapunov value (Wah and Chang, eq. 29) dips wherever a saddle point is near.
    """
    by_value = settings.sampling == "best"
    values = trajectory.lagrangians if by_value else trajectory.lyapunovs
    values = np.where(np.isnan(values), np.inf, values)
    samples = best_in_intervals(values, settings.starts) if by_value else local_minima(values)
    samples = sorted((i for i in samples if values[i] < np.inf), key=values.__getitem__)
    return [trajectory.points[i].copy() for i in samples[: settings.starts]]
