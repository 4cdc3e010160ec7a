"""Writes a result as an AMPL ``.sol`` file (Gay, "Hooking Your Solver to AMPL", 1997)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import OptimizeResult

from dlmsat import __version__
from dlmsat.common.files import FilePath, replacing
from dlmsat.optimize.models.nl import NlReader
from dlmsat.optimize.result import DIVERGED, FOUND_WITHOUT_OBJECTIVE, SETTLED

# AMPL's ranges. From 400 to 449 a feasible point is returned, and from 470 on no point at all.
SOLVED, UNBOUNDED, FAILURE = 0, 300, 500
NO_FEASIBLE_POINT_FOUND, EMPTY_RANGE = 200, 201
LIMIT_WITH_FEASIBLE_POINT, LIMIT_WITHOUT = 400, 470
BOUND, OF_OBJECTIVE, OF_PROBLEM = "bestbound", 6, 7  # a suffix, and the kinds of real ones


def summary(result: OptimizeResult) -> str:
    if math.isinf(result.maxcv):
        return f"dlmsat {__version__}: {result.message}"
    bound = "" if result.get("bound") is None else f", bound {result.bound:.12g}"
    return (
        f"dlmsat {__version__}: {result.message}; "
        f"objective {result.fun:.12g}{bound}, largest violation {result.maxcv:.3g}"
    )


def solve_result_number(result: OptimizeResult) -> int:
    """A target is a limit like any other, since a better point may exist."""
    if result.status == DIVERGED:
        return UNBOUNDED
    if result.message == FOUND_WITHOUT_OBJECTIVE:
        return SOLVED
    # A solver that can prove must do so to end well.
    if not result.get("proved", result.status == SETTLED):
        return LIMIT_WITH_FEASIBLE_POINT if result.success else LIMIT_WITHOUT
    if result.success:
        return SOLVED
    is_undefined = math.isinf(result.maxcv) and "proved" not in result
    return FAILURE if is_undefined else NO_FEASIBLE_POINT_FOUND


def write_answer(
    path: FilePath,
    header: NlReader,
    message: str,
    number: int,
    duals: Sequence[float] = (),
    primals: Sequence[float] = (),
    bound: float | None = None,
) -> None:
    """The options of the ``.nl`` file's first line are handed back."""
    counts = [header.row_count, len(duals), header.variable_count, len(primals)]
    options = ["Options", len(header.options), *header.options]
    lines = [message, "", *options, *counts, *duals, *primals, f"objno 0 {number}"]
    for kind in () if bound is None else (OF_OBJECTIVE, OF_PROBLEM):
        lines += [f"suffix {kind} 1 {len(BOUND) + 1} 0 0", BOUND, f"0 {bound}"]
    with replacing(path) as file:
        file.writelines(f"{line}\n" for line in lines)


def write_solution(path: FilePath, header: NlReader, result: OptimizeResult) -> None:
    number, duals, primals = solve_result_number(result), [], []
    if number < LIMIT_WITHOUT and math.isfinite(result.maxcv):
        primals = result.x.tolist()
        if not np.isnan(result.multipliers).any():
            duals = (0.0 - result.multipliers).tolist()  # the objective's slopes by the limits
    write_answer(path, header, summary(result), number, duals, primals, result.get("bound"))
