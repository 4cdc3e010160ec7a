"""Writes a result as an AMPL ``.sol`` file (Gay, "Hooking Your Solver to AMPL", 1997)."""

import math

from scipy.optimize import OptimizeResult

from dlmsat import __version__
from dlmsat.files import FilePath, replacing
from dlmsat.optimize.result import DIVERGED, SETTLED, TARGET_REACHED

SOLVED, INFEASIBLE, UNBOUNDED, LIMIT, FAILURE = 0, 200, 300, 400, 500


def summary(result: OptimizeResult) -> str:
    return (
        f"dlmsat {__version__}: {result.message}; "
        f"objective {result.fun:.12g}, largest violation {result.maxcv:.3g}"
    )


def solve_result_number(result: OptimizeResult) -> int:
    if math.isinf(result.maxcv):
        return FAILURE
    if result.status == DIVERGED:
        return UNBOUNDED
    if result.status not in (SETTLED, TARGET_REACHED):
        return LIMIT
    return SOLVED if result.success else INFEASIBLE


def write_solution(path: FilePath, result: OptimizeResult, options: list[str]) -> None:
    """``options`` are those of the ``.nl`` file's first line, which are handed back."""
    number = solve_result_number(result)
    # A dual value is the objective's slope by a constraint's limit.
    duals = [] if number == FAILURE else (0.0 - result.multipliers).tolist()
    primals = [] if number == FAILURE else result.x.tolist()
    counts = [len(result.multipliers), len(duals), len(result.x), len(primals)]
    lines = [summary(result), "", "Options", len(options), *options, *counts, *duals, *primals]
    with replacing(path) as file:
        file.writelines(f"{line}\n" for line in [*lines, f"objno 0 {number}"])
