"""Print the time to a feasible point, the memory and the rate of probes on large .nl models.

Run it with nothing else running. SCIP is skipped unless pyscipopt is installed.
"""

import math
import statistics
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from dlmsat.common._base import Budget
from dlmsat.optimize import minimize, read_model
from dlmsat.optimize._core import Derivatives, Run
from dlmsat.optimize.models.model import problem_of
from scripts.benchmarks.common import launch, parser_for, peak_bytes, print_table, run_function
from scripts.benchmarks.nonlinear.peers import run_scip

PROBES = 2_000_000


def measure(path: Path, seconds: float, seed: int) -> tuple[float, float, float, float]:
    """The seconds to a feasible point, the objective, the peak megabytes, and csa's rate."""
    model, times = read_model(path), []

    def watch(intermediate_result: Any) -> None:
        if intermediate_result.maxcv <= 1e-4:
            times.append(intermediate_result.seconds)

    result = minimize(model, seed=seed, time_limit=seconds, callback=watch)
    megabytes = peak_bytes() / 2**20
    annealed = minimize(model, method="csa", seed=seed, options={"probes": PROBES})
    first, objective = (times[0], result.fun) if result.success else (math.inf, math.nan)
    return first, objective, megabytes, annealed.nfev / annealed.seconds


def row_of(path: Path, seconds: float, seeds: int, with_scip: bool) -> list[str]:
    problem = problem_of(read_model(path))
    runs = [run_function(measure, path, seconds, seed) for seed in range(seeds)]
    firsts, objectives, megabytes, rates = zip(*runs, strict=True)
    found = [objective for objective in objectives if not math.isnan(objective)]
    theirs = [run_function(run_scip, path, seconds, 0, 1).value] if with_scip else []
    return [
        path.stem,
        f"{problem.variables:,}",
        f"{Derivatives(Run(problem, Budget())).columns.size:,}",
        f"{len(found)} of {seeds}",
        f"{statistics.median(firsts):.2g}",
        f"{statistics.median(found):.6g}" if found else "none",
        f"{max(megabytes):.0f}",
        f"{round(statistics.median(rates), -4):,.0f}",
        *("none" if value == math.inf else f"{value:.6g}" for value in theirs),
    ]


def main() -> None:
    parser = parser_for(__doc__, time_limit=60, seeds=3)
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    arguments = parser.parse_args()
    seconds, with_scip = arguments.time_limit, bool(find_spec("pyscipopt"))
    header = ["Model", "Variables", "Non-zeros", "Feasible", "After, s", "Objective", "MB"]
    header += ["csa, probes/s", *["SCIP's objective"] * with_scip]
    print_table(header, (row_of(p, seconds, arguments.seeds, with_scip) for p in arguments.models))


if __name__ == "__main__":
    launch(main)
