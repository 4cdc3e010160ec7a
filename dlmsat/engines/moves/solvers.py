"""What solves the part that a guided move leaves, within an effort."""

from typing import Literal, NamedTuple

import numpy as np

from dlmsat._core import Propagator, Restriction
from dlmsat.common.arrays import Indices, Vector
from dlmsat.common.highs import Program, Range
from dlmsat.engines.backends.counted import PATIENCE, CountedRun, is_timed
from dlmsat.engines.cover import Cover
from dlmsat.engines.cut import Cut
from dlmsat.engines.minimise import Minimise
from dlmsat.engines.row_search import Rows
from dlmsat.task.limits import SECONDS_PER_WORK
from dlmsat.task.parts import Part
from dlmsat.task.task import Task

LOADING_PER_TERM = 300  # for HiGHS
EASY, PART_FOR_PROPAGATION = 1 / 4, 1 / 8  # of the effort

# HiGHS goes without what pays only in a long run, and without neighbourhood searches of its own.
QUICK_OPTIONS = {
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Region(NamedTuple):
    """The points of the task's ``program`` within some bounds, and one to start from.

    For ``by_propagation``, ``propagator`` has just arrived at those bounds, and ``order`` has the
    freest columns first.
    """

    task: Task
    program: Program
    bounds: Range
    start: Vector
    seed: int
    propagator: Propagator | None = None
    order: Indices | None = None


class Outcome(NamedTuple):
    """An easy part is one that was solved at once. ``point`` is the best that was found in it."""

    ending: Literal["easy", "solved", "unsolved"]
    work: int
    point: Vector | None = None


def by_highs(region: Region, effort: int) -> Outcome:
    """Its own time limit ends a presolve in which it does not ask whether to stop."""
    task, point = region.task, region.bounds[0].copy()
    part, free = region.program.within(region.bounds)
    if not len(free):
        return Outcome("easy", 0, point)
    options = {"time_limit": PATIENCE * SECONDS_PER_WORK * effort, "random_seed": region.seed}
    work = LOADING_PER_TERM * part.matrix.nnz
    with CountedRun(part, QUICK_OPTIONS | options, is_timed(task)) as run:
        if part.admits(region.start[free]):
            run.offer(region.start[free])
        end = work + effort
        while work < end and not (run.ending or task.over):
            work += run.advance(end - work, lambda: task.over)
        is_solved = run.ending in ("optimal", "infeasible")
    if run.point is not None:
        point[free] = run.point
    found = None if run.point is None else point
    if not is_solved:
        return Outcome("unsolved", work, found)
    return Outcome("easy" if work < EASY * effort else "solved", work, found)


def by_propagation(region: Region, effort: int) -> Outcome:
    """Depth-first search for cheaper points, over whole columns. The propagator counts the work.

    The switches keep their values where they can, and the other integers are as low as they can be.
    Each point must be cheaper than the last by a step, which doubles while it succeeds.
    """
    task, program, propagator, point = region.task, region.program, region.propagator, None
    assert propagator and region.order is not None
    is_switch, least = task.matrix.is_switch, float(task.incumbent.unit)
    order = np.r_[region.order, np.argsort(-abs(program.costs) * ~is_switch, kind="stable")]
    targets = np.where(is_switch, region.start, np.where(program.costs < 0, np.inf, -np.inf))
    cost, step = task.incumbent.cost - program.constant, least
    end = propagator.work + int(PART_FOR_PROPAGATION * effort)
    while (left := end - propagator.work) > 0 and not task.over:
        arrived = propagator.dive(
            order, targets, task.budget, left, cutoff=cost - step + least / 2, goes_on=True
        )
        if arrived:
            point = propagator.bounds[0].copy()
            targets = np.where(is_switch, point, targets)
            cost, step = program.costs @ point, 2 * step
        elif step > least:
            step = max(least, step / 4)
        elif arrived is False:
            return Outcome("solved", 0, point)
    return Outcome("unsolved", 0, point)


def by_dlm(region: Region, effort: int) -> Outcome:
    """For a task that has only clauses and rows."""
    task, (lower, upper) = region.task, region.bounds
    partial = np.where(lower < upper, 2, lower)[: task.formula.variables].astype(np.uint8)
    restriction = Restriction(task.formula, b"\0" + partial.tobytes())
    part = Part(restriction.formula, task, region.seed)
    part.incumbent.raise_bound(restriction.paid, "start")
    part.incumbent.consider(restriction.project(task.matrix.values_in(region.start)), "start")
    kinds = {"cover": Cover, "cut": Cut, None: Minimise}
    engine = Rows(part) if part.formula.rows else kinds[part.traits.specialist](part)
    try:
        is_open = part.formula.literals and not part.settled
        work = engine.backlog() + engine.run(effort) if is_open else 0
    finally:
        engine.reset()
    values = part.incumbent.values
    point = task.matrix.point_of(restriction.restore(values)) if values else None
    return Outcome("unsolved", work, point)
