"""Writes a result as an AMPL ``.sol`` file (Gay, "Hooking Your Solver to AMPL", 1997)."""

import math
from collections.abc import Sequence

from scipy.optimize import OptimizeResult

from dlmsat import __version__
from dlmsat.files import FilePath, replacing
from dlmsat.optimize.models.nl import NlReader
from dlmsat.optimize.result import DIVERGED, SETTLED, TARGET_REACHED

# The hundreds are AMPL's. The tens tell the two kinds of limit apart as Gurobi's and Knitro's do.
SOLVED, UNBOUNDED, FAILURE = 0, 300, 500
NO_FEASIBLE_POINT_FOUND, EMPTY_RANGE = 200, 201
LIMIT_WITH_FEASIBLE_POINT, LIMIT_WITHOUT = 400, 410


def summary(result: OptimizeResult) -> str:
    if "proved" in result and not result.success:
        return f"dlmsat {__version__}: {result.message}"
    return (
        f"dlmsat {__version__}: {result.message}; "
        f"objective {result.fun:.12g}, largest violation {result.maxcv:.3g}"
    )


def solve_result_number(result: OptimizeResult) -> int:
    if "proved" in result:  # the answer of a solver that can prove, which must do so to end well
        if result.proved:
            return SOLVED if result.success else NO_FEASIBLE_POINT_FOUND
        return LIMIT_WITH_FEASIBLE_POINT if result.success else LIMIT_WITHOUT
    if result.status == DIVERGED:
        return UNBOUNDED
    if result.status not in (SETTLED, TARGET_REACHED):
        return LIMIT_WITH_FEASIBLE_POINT if result.success else LIMIT_WITHOUT
    if math.isinf(result.maxcv):
        return FAILURE
    return SOLVED if result.success else NO_FEASIBLE_POINT_FOUND


def write_answer(
    path: FilePath,
    header: NlReader,
    message: str,
    number: int,
    duals: Sequence[float] = (),
    primals: Sequence[float] = (),
) -> None:
    """The options of the ``.nl`` file's first line are handed back."""
    counts = [header.row_count, len(duals), header.variable_count, len(primals)]
    options = ["Options", len(header.options), *header.options]
    lines = [message, "", *options, *counts, *duals, *primals, f"objno 0 {number}"]
    with replacing(path) as file:
        file.writelines(f"{line}\n" for line in lines)


def write_solution(path: FilePath, header: NlReader, result: OptimizeResult) -> None:
    # A dual value is the objective's slope by a constraint's limit.
    point = [(0.0 - result.multipliers).tolist(), result.x.tolist()]
    has_point = math.isfinite(result.maxcv)
    write_answer(path, header, summary(result), solve_result_number(result), *point * has_point)
