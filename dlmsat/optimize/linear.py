"""Solves a linear model as ``dlmsat.solve`` does, and answers in the optimiser's terms."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from dlmsat._core import Formula, append_linear, is_exact
from dlmsat.common._base import Budget
from dlmsat.common.arrays import Vector
from dlmsat.common.errors import InputError
from dlmsat.common.highs import Program, Run
from dlmsat.common.profile import Profile
from dlmsat.engines.bases.engine import EngineError
from dlmsat.formats.start import nearest
from dlmsat.model.costs import meets
from dlmsat.model.result import OPTIMUM_FOUND, UNBOUNDED, UNSATISFIABLE, Result, numbers_of
from dlmsat.optimize import result as endings
from dlmsat.optimize.models.linear import formula_of
from dlmsat.optimize.options import Option, checked
from dlmsat.portfolio.solving import run
from dlmsat.task.settings import Settings

DEFAULT_SECONDS = 30  # where a proof may take for ever, and the caller has set no limit
SAME_COST = 1e-6  # as a part of the sizes of its terms


def print_progress(point: OptimizeResult) -> None:
    print(f"{point.seconds:8.2f} s  objective {point.fun:.12g}, by {point.engine}", flush=True)


def proof_in(result: Result, gap: float | None) -> str | None:
    """What has been settled for good, in words."""
    remark = "" if result.exact else " (this rests on floating point, in HiGHS)"
    if result.status in (UNSATISFIABLE, UNBOUNDED):
        claim = "unbounded" if result.status == UNBOUNDED else "infeasible"
        return f"the model is proved {claim}{remark}"
    if result.status == OPTIMUM_FOUND:
        within = f" to within {result.precision:.2g}" if result.precision else ""
        return f"the solution is proved optimal{within}{remark}"
    if result.gap is not None and gap is not None and result.gap <= gap:
        return f"the solution is proved to be within the gap of {gap:g}{remark}"
    return endings.FOUND_WITHOUT_OBJECTIVE if result.engine and result.cost is None else None


def ending(result: Result, formula: Formula, settings: Settings, budget: Budget) -> int:
    if result.status == UNBOUNDED:
        return endings.DIVERGED
    is_met = settings.target is not None and meets(result.cost, settings.target, formula)
    if is_met or (numbers_of(result) and not formula.weighted):
        return endings.TARGET_REACHED
    if proof_in(result, settings.gap):
        return endings.SETTLED
    if budget.stopped:
        return endings.STOPPED
    is_late = budget.ended or settings.max_flips is None
    return endings.OUT_OF_TIME if is_late else endings.OUT_OF_EVALUATIONS


class LinearModel:
    """``start`` has the initial values of some columns."""

    def __init__(self, program: Program, maximizes: bool, start: Mapping[int, float]) -> None:
        self.program, self.formula = program, formula_of(program, maximizes)
        usable = ((column + 1, value) for column, value in start.items() if abs(value) < 2**63)
        self.start = {x: nearest(self.formula, x, value) for x, value in usable}
        self.is_exact = is_exact(self.formula)

    def may_be_zero(self, column: int, lower: float, upper: float) -> None:
        """Make it semi-continuous: either 0 or in this range. Its bounds must allow both."""
        append_linear(self.formula, [(1, column + 1)], lower, upper, demand="within or zero")

    def point_of(self, result: Result) -> OptimizeResult:
        program, numbers = self.program, numbers_of(result)
        size = len(program.costs)  # a front may have added variables to the formula
        x = np.array(numbers[1 : size + 1], float) if numbers else np.full(size, np.nan)
        sums = program.matrix @ x
        violation = 0.0 if self.is_exact else abs(sums - sums.clip(*program.limits)).max(initial=0)
        return OptimizeResult(
            x=x,
            fun=program.cost_at(x) if result.cost is None else float(result.cost),
            maxcv=violation if numbers else math.inf,
            success=bool(numbers) and result.status != UNBOUNDED,
            bound=None if result.lower_bound is None else float(result.lower_bound),
            nfev=result.flips,
            njev=0,
            engine=result.engine,
            seconds=result.seconds,
        )

    def multipliers(self, x: Vector, budget: Budget) -> Vector | None:
        """Those of the program in which the integers are fixed, if ``x`` is an optimum of that."""
        program, sense = self.program, -1 if self.formula.maximizes else 1
        if program.whole.all() or budget.ended or np.isnan(x).any():
            return None
        lower, upper = (np.where(program.whole, x, bound) for bound in program.bounds)
        costs, reals = np.where(program.whole, 0, sense * program.costs), np.zeros(len(x), bool)
        fixed = Program(costs, (lower, upper), reals, program.matrix, program.limits)
        scale = 1 / min(abs(costs).max() or 1, 1)  # HiGHS takes tiny costs for 0
        with Run(fixed, {"time_limit": budget.remaining}, scale) as highs:
            highs.offer(x)
            highs.resume(lambda: budget.ended)
        if highs.ending != "optimal" or highs.warned or highs.duals is None:
            return None
        is_optimum = abs(costs @ x - highs.bound) <= SAME_COST * (abs(costs) @ (abs(x) + SAME_COST))
        return 0.0 - sense * highs.duals if is_optimum else None

    def solve(
        self,
        budget: Budget,
        *,
        max_evaluations: int | None = None,
        target: float | None = None,
        gap: float | None = None,
        callback: Callable[[OptimizeResult], None] | None = None,
        profiled: bool = False,
        default_seconds: float | None = None,
        with_multipliers: bool = True,
        **given: Any,
    ) -> OptimizeResult:
        """The result has the extra fields ``proved`` and ``bound``. A flip is an evaluation."""
        formula = self.formula
        profile = Profile("optimize", endings.PROFILE_COLUMNS, method="auto") if profiled else None

        def report(better: Result) -> None:
            point = self.point_of(better)
            if profile is not None:
                profile.add([better.flips, budget.elapsed, point.fun, point.maxcv])
            if callback is not None:
                callback(point)

        if max_evaluations is not None:
            given["max_flips"] = checked("max_evaluations", max_evaluations, Option(1, 1, 2**63))
        if formula.weighted:
            given.update(target=target, gap=gap, callback=report if profiled or callback else None)
        settings = Settings(start=self.start or None, **given)
        settings.seconds_if_endless = DEFAULT_SECONDS
        try:
            result = run(formula, settings, budget)
        except EngineError as error:
            raise InputError(str(error)) from None
        answer, proof = self.point_of(result), proof_in(result, gap)
        if answer.success and not formula.weighted:
            report(result)
        message = endings.ENDINGS[status := ending(result, formula, settings, budget)]
        if default_seconds and status == endings.OUT_OF_TIME:
            message = f"the default time limit of {default_seconds} s was reached"
        answer.message = proof or "no feasible point was found: " * (not answer.success) + message
        if not with_multipliers or (multipliers := self.multipliers(answer.x, budget)) is None:
            multipliers = np.full(len(self.program.limits[0]), np.nan)
        answer.variables = {f"v{column}": value for column, value in enumerate(answer.x.tolist())}
        answer.update(status=status, proved=bool(proof), multipliers=multipliers, profile=profile)
        return answer
