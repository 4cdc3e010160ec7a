"""What a run tells its caller: progress as it goes, and the result at the end."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from dlmsat.common.arrays import Vector
from dlmsat.optimize._core import Run
from dlmsat.optimize.functions import accepts

PROFILE_COLUMNS = ["evaluations", "seconds", "objective", "violation"]

SETTLED, TARGET_REACHED, OUT_OF_EVALUATIONS, OUT_OF_TIME, STOPPED, DIVERGED = range(6)
ENDINGS = [
    "further search found nothing better",
    "the target was reached",
    "the limit on evaluations was reached",
    "the time limit was reached",
    "the search was stopped",
    "the objective seems to have no lower bound",
]
FOUND_WITHOUT_OBJECTIVE = "a feasible point was found"
DIVERGENCE = 1e19
DIVERGENCE_ON_GRIDS = 1e15  # in steps, of which a double counts some 10^16


def snapshot(run: Run) -> OptimizeResult:
    """The best point so far."""
    x, domain = run.x, run.problem.domain
    result = OptimizeResult(
        x=np.full(domain.size, np.nan) if x is None else x,
        fun=run.problem.sense * run.objective + 0.0,  # the sum turns -0.0 into 0.0
        maxcv=run.violation,
        nfev=run.evaluations,
        njev=run.gradient_count,
        engine=run.finder,
        seconds=run.budget.elapsed,
    )
    if domain.named:
        result.variables = dict(zip(domain.names, result.x.tolist(), strict=True))
    return result


def calling(callback: Callable[..., Any]) -> Callable[[Run], Any]:
    """As in SciPy, a callback's parameters say what it is given."""
    try:
        names = set(inspect.signature(callback).parameters)
    except (TypeError, ValueError):
        names = set()
    if names == {"intermediate_result"}:
        return lambda run: callback(intermediate_result=snapshot(run))
    if not accepts(callback, 1):
        if accepts(callback, 2):  # as for differential_evolution
            return lambda run: callback(run.x, share_spent(run))
        if accepts(callback, 3):  # as for dual_annealing
            return lambda run: callback(run.x, run.problem.sense * run.objective, 0)
    return lambda run: callback(run.x)


def share_spent(run: Run) -> float:
    """Of the limit that is nearest to being reached."""
    elapsed, remaining = run.budget.elapsed, max(run.budget.remaining, 1e-9)
    evaluations = run.evaluations / (run.evaluations + run.evaluations_left)
    return max(elapsed / (elapsed + remaining), evaluations)


class Progress:
    """Hears of each new best point, for the profile and the caller's callback."""

    def __init__(self, callback: Callable[..., Any] | None) -> None:
        self.callback = None if callback is None else calling(callback)
        self.reports = 0
        self.stopped = False

    def __call__(self, run: Run) -> bool:
        self.reports += 1
        if run.profile is not None:
            objective = run.problem.sense * run.objective
            run.profile.add([run.evaluations, run.budget.elapsed, objective, run.violation])
        if self.callback is not None and not self.stopped:
            try:
                answer = self.callback(run)
                self.stopped = isinstance(answer, bool | np.bool_) and bool(answer)
            except StopIteration:
                self.stopped = True
        return self.stopped


def has_diverged(run: Run) -> bool:
    """Whether the best point is at a pole, or has run off along a variable that has no bound."""
    x, domain = run.x, run.problem.domain
    if x is None or not run.feasible:
        return False
    unbounded = np.isinf(np.where(x > 0, domain.upper, domain.lower))
    far = np.where(domain.steps > 0, DIVERGENCE_ON_GRIDS * domain.steps, DIVERGENCE)
    return run.at_pole or bool((unbounded & (np.abs(x) >= np.minimum(far, DIVERGENCE))).any())


def ending(run: Run, progress: Progress) -> int:
    if run.reached_target or (run.feasible and not run.problem.has_objective):
        return TARGET_REACHED
    if has_diverged(run):
        return DIVERGED
    if progress.stopped or run.budget.stopped:
        return STOPPED
    if run.exhausted:
        return OUT_OF_EVALUATIONS
    return OUT_OF_TIME if run.budget.ended else SETTLED


def row_multipliers(run: Run) -> Vector:
    """The multipliers by row, signed so that the Lagrangian is f + multipliers · rows."""
    problem = run.problem
    rows = np.zeros(len(problem.kernel.limits))
    if run.multipliers is not None:
        factors = problem.sense * problem.factors / problem.weights[0]
        np.add.at(rows, problem.outputs[1:] - 1, factors[1:] * run.multipliers)
    elif problem.has_objective and not problem.counts.all():  # otherwise zeros are right
        rows[:] = np.nan
    return rows


def unread_result() -> OptimizeResult:
    """For a time limit that has come before the whole model was read."""
    return OptimizeResult(
        x=np.empty(0),
        variables={},
        fun=np.nan,
        maxcv=np.inf,
        success=False,
        status=OUT_OF_TIME,
        message=f"no feasible point was found: {ENDINGS[OUT_OF_TIME]} while the model was read",
        multipliers=np.empty(0),
        engine=None,
        nfev=0,
        njev=0,
    )


def final_result(run: Run, progress: Progress) -> OptimizeResult:
    status = ending(run, progress)
    if run.feasible and not run.problem.has_objective:
        message = FOUND_WITHOUT_OBJECTIVE
    elif run.feasible:
        message = ENDINGS[status]
    elif run.x is None:
        message = f"no point with finite values was found: {ENDINGS[status]}"
    else:
        message = f"no feasible point was found: {ENDINGS[status]}"
    result = snapshot(run)
    result.update(
        success=run.feasible and status != DIVERGED,
        status=status,
        message=message,
        multipliers=row_multipliers(run),
        nit=progress.reports,
    )
    return result
