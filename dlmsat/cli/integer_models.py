"""Hands a linear ``.nl`` model with bounded integer variables to the 0-1 solver.

The answer comes back in the optimiser's terms, so the commands print it as they print any other.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from dlmsat._core import Formula
from dlmsat.cli.signals import cut_short_by, on_signals
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError, UnsupportedInput
from dlmsat.common.profile import Profile
from dlmsat.engines.bases.engine import EngineError
from dlmsat.formats.programs.digits import formula_of
from dlmsat.formats.programs.program import Program, Range, as_printed
from dlmsat.formats.values import digits_of
from dlmsat.model.costs import meets
from dlmsat.model.result import OPTIMUM_FOUND, SATISFIABLE, UNSATISFIABLE, Result
from dlmsat.optimize.models.linear import LinearModel, LinearReader
from dlmsat.optimize.options import Option, checked
from dlmsat.optimize.result import (
    ENDINGS,
    FOUND_WITHOUT_OBJECTIVE,
    OUT_OF_EVALUATIONS,
    OUT_OF_TIME,
    PROFILE_COLUMNS,
    SETTLED,
    STOPPED,
    TARGET_REACHED,
)
from dlmsat.optimize.solving import MOST_THREADS
from dlmsat.portfolio.solving import run
from dlmsat.task.settings import Settings

DEFAULT_SECONDS = 30
DEFAULT_TOLERANCE = 1e-4
SURE_DIGITS = 15  # that a double always keeps


def is_sure(number: float) -> bool:
    """Whether it can be taken as exact. A longer number is the modeller's rounding, as of 1/3."""
    return abs(number) < 10**SURE_DIGITS and float(f"{number:.{SURE_DIGITS}g}") == number


def exact_range(ends: tuple[float, float], shift: float = 0.0) -> Range:
    lower, upper = (None if math.isinf(x) else as_printed(x) - as_printed(shift) for x in ends)
    return lower, upper


def formula_for(model: LinearModel) -> Formula | None:
    """None if the model needs the optimiser's tolerance, or passes the 0-1 solver's limits."""
    ends = {end for pair in (*model.limits, *model.bounds) for end in pair if math.isfinite(end)}
    if not all(map(is_sure, {*ends, *model.shifts, *model.matrix.data.tolist()})):
        return None
    if not all(abs(cost) < 2**53 for cost in model.costs):
        return None
    program = Program(
        names=[f"v{column}" for column in range(len(model.bounds))],
        bounds=list(map(exact_range, model.bounds)),
        whole=[True] * len(model.bounds),
        labels=[f"c{row}" for row in range(len(model.limits))],
        limits=list(map(exact_range, model.limits, model.shifts)),
        matrix=model.matrix,
        costs=list(map(as_printed, model.costs)),
        constant=as_printed(model.constant),
        maximizes=model.maximizes,
    )
    if any(None in (lower, upper) for lower, upper in program.bounds):
        return None
    try:
        return formula_of(program)
    except UnsupportedInput:
        return None


def start_of(model: LinearModel, formula: Formula) -> list[int] | None:
    """The model's initial values. A variable without a usable one starts at its lower bound."""
    literals, names = [], formula.names or {}
    for column, value in model.start.items():
        constant, terms = formula.integers.get(f"v{column}") or (0, [(1, names[f"v{column}"])])
        if math.isfinite(value):
            literals += digits_of(round(value), constant, terms) or []
    return literals or None


def point_of(result: Result, size: int) -> OptimizeResult:
    found = result.status in (SATISFIABLE, OPTIMUM_FOUND)
    names = [f"v{column}" for column in range(size)]
    values = [float(result.value(name)) if found else math.nan for name in names]
    return OptimizeResult(
        x=np.array(values),
        variables=dict(zip(names, values, strict=True)),
        fun=float(result.cost or 0) if found else math.nan,
        maxcv=0.0 if found else math.inf,
        success=found,
        nfev=result.flips,
        njev=0,
        engine=result.engine,
        seconds=result.seconds,
    )


def proof_in(result: Result, formula: Formula) -> str | None:
    """What has been settled for good, in words."""
    remark = "" if result.exact else " (this rests on floating point, in HiGHS)"
    if result.status == UNSATISFIABLE:
        return f"the model is proved infeasible{remark}"
    if result.status == OPTIMUM_FOUND:
        within = f" to within {result.precision:.2g}" if result.precision else ""
        return f"the solution is proved optimal{within}{remark}"
    is_done = result.status == SATISFIABLE and not formula.weighted
    return FOUND_WITHOUT_OBJECTIVE if is_done else None


def ending(result: Result, formula: Formula, settings: Settings, budget: Budget) -> int:
    if result.status == SATISFIABLE and not formula.weighted:
        return TARGET_REACHED
    if settings.target is not None and meets(result.cost, settings.target, formula):
        return TARGET_REACHED
    if result.status in (OPTIMUM_FOUND, UNSATISFIABLE):
        return SETTLED
    if budget.stopped:
        return STOPPED
    return OUT_OF_TIME if budget.ended or settings.max_flips is None else OUT_OF_EVALUATIONS


def settings_for(
    formula: Formula,
    seed: int = 0,
    threads: int = 1,
    max_evaluations: int | None = None,
    target: float | None = None,
    **rest: Any,
) -> Settings:
    """The optimiser's settings are checked as it checks them. A flip counts as an evaluation."""
    if max_evaluations is not None:
        max_evaluations = checked("max_evaluations", max_evaluations, Option(1, 1, 2**63))
    if target is not None:
        target = checked("target", target, Option(0.0, -math.inf, math.inf))
    return Settings(
        seed=checked("seed", seed, Option(0, 0, 2**64 - 1)),
        threads=checked("threads", threads, Option(1, 1, MOST_THREADS)),
        max_flips=max_evaluations,
        target=target if formula.weighted else None,
        **rest,
    )


def solve_if_linear(
    reader: LinearReader,
    budget: Budget,
    *,
    method: Any = "auto",
    tolerance: Any = DEFAULT_TOLERANCE,
    options: dict[str, Any],
    callback: Callable[[OptimizeResult], None] | None = None,
    profiled: bool = False,
    **given: Any,
) -> OptimizeResult | None:
    """The result, with the extra field ``proved``. None if the optimiser is to take the model."""
    # Options of the method, and a wider tolerance, mean something only to the optimiser.
    is_strict = isinstance(tolerance, int | float) and 0 <= tolerance <= DEFAULT_TOLERANCE
    if str(method).lower() != "auto" or options or not is_strict:
        return None
    with cut_short_by(budget):
        try:
            model = reader.linear_model()
        except InputError:  # the optimiser's reader meets the same fault, and reports it
            return None
        if model is None or (formula := formula_for(model)) is None:
            return None
        start = start_of(model, formula)
    size = len(model.bounds)
    profile = Profile("optimize", PROFILE_COLUMNS, method="auto") if profiled else None

    def report(better: Result) -> None:
        if profile is not None:
            profile.add([better.flips, budget.elapsed, float(better.cost or 0), 0.0])
        if callback is not None:
            callback(point_of(better, size))

    listens = formula.weighted and (profiled or callback is not None)
    settings = settings_for(formula, **given, start=start, callback=report if listens else None)
    is_endless = math.isinf(budget.remaining) and settings.max_flips is None
    if is_endless:
        budget = Budget(budget.elapsed + DEFAULT_SECONDS, budget.elapsed)
    with on_signals(budget.stop):
        try:
            result = run(formula, settings, budget)
        except EngineError as error:
            raise InputError(str(error)) from None
    answer = point_of(result, size)
    if answer.success and not formula.weighted:
        report(result)
    status, proof = ending(result, formula, settings, budget), proof_in(result, formula)
    message = ENDINGS[status]
    if is_endless and status == OUT_OF_TIME:
        message = f"the default time limit of {DEFAULT_SECONDS} s was reached"
    if not answer.success:
        message = f"no feasible point was found: {message}"
    answer.update(status=status, message=proof or message, proved=proof is not None)
    answer.update(multipliers=np.zeros(len(model.limits)), profile=profile)
    return answer
