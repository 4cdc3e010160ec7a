"""Chooses the solver for the text of a model: that for linear models, or the optimiser."""

import math
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from scipy.optimize import OptimizeResult

from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError, InputWarning
from dlmsat.formats.values import TOLERANCE
from dlmsat.optimize.linear import DEFAULT_SECONDS, LinearModel
from dlmsat.optimize.models.linear import program_of
from dlmsat.optimize.models.model import problem_of
from dlmsat.optimize.models.nl import NlReader
from dlmsat.optimize.models.reading import from_toml, is_nl
from dlmsat.optimize.options import Option, checked
from dlmsat.optimize.solving import solve

DEFAULT_TOLERANCE = 1e-4
LINEAR_OPTIONS = {"gap": Option(0.0), "exact": Option(False)}


def linear_model(reader: NlReader, tolerance: float) -> LinearModel | None:
    """None if it is not linear, passes a limit of a formula, or needs another tolerance."""
    reader.read_segments()
    if tolerance <= DEFAULT_TOLERANCE and (program := program_of(reader)) is not None:
        with suppress(InputError):
            model = LinearModel(program, reader.maximizes, reader.start)
            return model if model.is_exact or tolerance >= TOLERANCE else None
    return None


def search_for(
    text: str,
    budget: Budget,
    *,
    options: Mapping[str, Any],
    method: Any = "auto",
    tolerance: Any = DEFAULT_TOLERANCE,
    **settings: Any,
) -> tuple[Callable[[], OptimizeResult], Budget]:
    """Read a model. Gives the call that solves it, and the budget by which to stop that call."""
    own = {x: checked(x, options[x], each) for x, each in LINEAR_OPTIONS.items() if x in options}
    rest = {name: value for name, value in options.items() if name not in own}
    reader = NlReader(text) if is_nl(text) else None
    is_free = str(method).lower() == "auto" and not rest
    tolerance = checked("tolerance", tolerance, Option(0.0))
    if reader and is_free and (model := linear_model(reader, tolerance)):
        if math.isinf(budget.remaining) and settings.get("max_evaluations") is None:
            budget = Budget(budget.elapsed + DEFAULT_SECONDS, budget.elapsed)
            settings["default_seconds"] = DEFAULT_SECONDS
        return partial(model.solve, budget, **own, **settings), budget
    for name in own:
        warnings.warn(f"{name} has no effect on the nonlinear optimiser", InputWarning, 2)
    problem = problem_of(reader.model() if reader else from_toml(text))
    settings.update(method=method, tolerance=tolerance, options=rest)
    return partial(solve, problem, budget, **settings), budget
