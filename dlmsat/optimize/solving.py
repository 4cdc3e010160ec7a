"""Runs a method on a problem within its limits."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib import import_module
from typing import Any

from scipy.optimize import OptimizeResult

from dlmsat.common._base import Budget, Stopped
from dlmsat.common.cores import MOST_THREADS, usable_cores
from dlmsat.common.errors import UsageError
from dlmsat.common.profile import Profile
from dlmsat.common.workers.calls import close_idle_workers
from dlmsat.optimize._core import Problem, Run
from dlmsat.optimize.options import Option, checked
from dlmsat.optimize.result import PROFILE_COLUMNS, Progress, final_result

# The module and the function of each method, called with the run, the options and the threads.
METHODS = {
    "auto": ("auto.rounds", "search"),
    "csa": ("papers.stochastic", "csa"),
    "cga": ("papers.stochastic", "cga"),
    "csaga": ("papers.stochastic", "csaga"),
    "dlm": ("papers.stochastic", "dlm"),
    "novel": ("papers.novel.rounds", "search"),
}


def solve(
    problem: Problem,
    budget: Budget,
    *,
    method: str = "auto",
    seed: int = 0,
    max_evaluations: int | None = None,
    target: float | None = None,
    tolerance: float = 1e-4,
    threads: int = 1,
    callback: Callable[..., Any] | None = None,
    options: Mapping[str, Any] | None = None,
    profiled: bool = False,
) -> OptimizeResult:
    """What ``minimize`` does once it has read its problem. ``budget.stop()`` ends it early."""
    if not isinstance(method, str) or (method := method.lower()) not in METHODS:
        raise UsageError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if callback is not None and not callable(callback):
        raise UsageError(f"callback must be a function, not {callback!r:.60}")
    if options is not None and not isinstance(options, Mapping):
        raise UsageError(f"options must be a dict, not {options!r:.60}")
    if max_evaluations is not None:
        max_evaluations = checked("max_evaluations", max_evaluations, Option(1, 1, 2**63))
    if target is not None:
        target = problem.sense * checked("target", target, Option(0.0, -math.inf, math.inf))
    if not problem.has_objective:
        target = None if method == "auto" else math.inf  # auto polishes its first feasible point
    threads = checked("threads", threads, Option(1, 0, MOST_THREADS)) or usable_cores()
    profile = Profile("optimize", PROFILE_COLUMNS, method=method) if profiled else None
    progress = Progress(callback)
    run = Run(
        problem,
        budget,
        seed=checked("seed", seed, Option(0, 0, 2**64 - 1)),
        tolerance=checked("tolerance", tolerance, Option(0.0)),
        target=target,
        max_evaluations=max_evaluations,
        listener=progress,
        profile=profile,
    )
    run.engine = method
    module, function = METHODS[method]
    search = getattr(import_module(f"dlmsat.optimize.{module}"), function)
    try:
        with suppress(Stopped):
            search(run, options or {}, threads)
    finally:
        close_idle_workers()
    run.report()
    result = final_result(run, progress)
    if profile is not None:
        result.profile = profile
    return result
