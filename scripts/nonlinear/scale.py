"""Print the time to a feasible point, the memory and the rate of probes on large .nl models.

Run it with nothing else running. SCIP is skipped unless pyscipopt is installed.
"""

import argparse
import math
import resource
import statistics
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from models import run_scip
from successes import print_row

from dlmsat._base import Budget
from dlmsat.optimize import minimize, read_model
from dlmsat.optimize._core import Derivatives, Run
from dlmsat.optimize.models.model import problem_of

PROBES = 2_000_000


def measure(path: Path, seconds: float, seed: int) -> tuple[float, float, float, float]:
    """The seconds to a feasible point, the objective, the peak megabytes, and csa's rate."""
    model, times = read_model(path), []

    def watch(intermediate_result: Any) -> None:
        if intermediate_result.maxcv <= 1e-4:
            times.append(intermediate_result.seconds)

    result = minimize(model, seed=seed, time_limit=seconds, callback=watch)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    annealed = minimize(model, method="csa", seed=seed, options={"probes": PROBES})
    first, objective = (times[0], result.fun) if result.success else (math.inf, math.nan)
    return first, objective, megabytes, annealed.nfev / annealed.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    peers = ["SCIP's objective"] if find_spec("pyscipopt") else []
    heads = ["Variables", "Non-zeros", "Feasible", "After, s", "Objective", "MB", "csa, probes/s"]
    print_row("Model", *heads, *peers)
    print_row("---", *["---:"] * len(heads + peers))
    # Each run has a process of its own, so that the peak of memory is its own too.
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for path in arguments.models:
            problem, seconds = problem_of(read_model(path)), arguments.seconds
            jobs = [pool.submit(measure, path, seconds, seed) for seed in range(arguments.seeds)]
            firsts, objectives, megabytes, rates = zip(*(job.result() for job in jobs), strict=True)
            found = [objective for objective in objectives if not math.isnan(objective)]
            theirs = [pool.submit(run_scip, path, seconds, 0, 1).result().value for _ in peers]
            print_row(
                path.stem,
                f"{problem.variables:,}",
                f"{Derivatives(Run(problem, Budget())).columns.size:,}",
                f"{len(found)} of {arguments.seeds}",
                f"{statistics.median(firsts):.2g}",
                f"{statistics.median(found):.6g}" if found else "none",
                f"{max(megabytes):.0f}",
                f"{round(statistics.median(rates), -4):,.0f}",
                *("none" if value == math.inf else f"{value:.6g}" for value in theirs),
            )


if __name__ == "__main__":
    main()
