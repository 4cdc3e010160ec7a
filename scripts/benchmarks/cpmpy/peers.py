"""The costs that dlmsat and CP-SAT reach on ten CPMpy models, each solver pinned to one core.

CP-SAT runs 8 workers there. The time limit includes CPMpy's transformations for both. Each solution
is checked with the constraints' own values. A cell has the median cost, with * if every run proved
it optimal, or - if the median run found no solution.
"""

from importlib.util import find_spec
from math import inf
from random import Random
from statistics import median_high
from typing import NamedTuple

from cpmpy.transformations.get_variables import get_variables_model
from cpmpy.transformations.normalize import toplevel_list

import dlmsat.cpmpy
from scripts.benchmarks.common import BenchmarkError, launch, parser_for, print_table, run_jobs
from scripts.benchmarks.cpmpy.models import MODELS

SOLVERS = {"dlmsat": "dlmsat", "CP-SAT": "ortools"}
WORKERS = 8


class Run(NamedTuple):
    cost: float
    proved: bool
    seconds: float


def run(job: tuple[str, str, int, float]) -> Run:
    name, solver, seed, time_limit = job
    dlmsat.cpmpy.register()
    model = MODELS[name](Random(name))
    options = {"random_seed": seed, "num_workers": WORKERS}
    found = model.solve(solver, time_limit, **({"seed": seed} if solver == "dlmsat" else options))
    status = model.status()
    if status.exitstatus.name == "UNSATISFIABLE":
        raise BenchmarkError(f"{solver} says that {name} has no solution")
    if not found:
        return Run(inf, False, status.runtime)
    in_range = all(x.lb <= x.value() <= x.ub for x in get_variables_model(model))
    if not (in_range and all(each.value() for each in toplevel_list(model.constraints))):
        raise BenchmarkError(f"the solution of {name} by {solver} breaks a constraint")
    return Run(int(model.objective_.value()), status.exitstatus.name == "OPTIMAL", status.runtime)


def cells_of(runs: list[Run]) -> list[str]:
    cost = median_high(each.cost for each in runs)
    star = "*" if all(each.proved for each in runs) else ""
    return ["-" if cost == inf else f"{cost}{star}", f"{max(each.seconds for each in runs):.1f}"]


def main() -> None:
    parser = parser_for(__doc__, time_limit=10, seeds=3, jobs=1)
    parser.add_argument("models", nargs="*", help=f"some of {', '.join(MODELS)} (default: all)")
    options = parser.parse_args()
    names, seeds = options.models or list(MODELS), range(1, options.seeds + 1)
    if unknown := [name for name in names if name not in MODELS]:
        raise BenchmarkError(f"there is no model named {unknown[0]}")
    if find_spec("ortools") is None:
        raise BenchmarkError("CP-SAT needs the package ortools")
    jobs = [
        (name, solver, seed, options.time_limit)
        for name in names
        for solver in SOLVERS.values()
        for seed in seeds
    ]
    runs = run_jobs(run, jobs, options.jobs)
    rows = (
        [name, *(cell for _ in SOLVERS for cell in cells_of([next(runs) for _ in seeds]))]
        for name in names
    )
    print_table(["Model", *(text for each in SOLVERS for text in (each, "Longest run, s"))], rows)


if __name__ == "__main__":
    launch(main)
