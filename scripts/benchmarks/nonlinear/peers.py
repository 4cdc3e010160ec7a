"""Print how the default method and SCIP do on .nl models in equal time, and which engines win.

Run it with nothing else running. SCIP is skipped unless pyscipopt is installed. A model's optimum
is that in the optima.csv beside it, or else the best value that any run here reaches.
"""

import argparse
import csv
import math
from collections import Counter
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from dlmsat.optimize import minimize, read_model
from dlmsat.optimize.models.model import problem_of
from scripts.benchmarks.common import launch, parser_for, print_table

PRECISION = 1e-3


class Outcome(NamedTuple):
    value: float  # to be minimised; infinite without a feasible point
    engine: str = ""


def known_optimum(path: Path) -> float | None:
    table = path.with_name("optima.csv")
    rows = csv.DictReader(table.read_text().splitlines()) if table.exists() else []
    return next((float(row["optimum"]) for row in rows if row["file"] == path.name), None)


def run_scip(path: Path, seconds: float, seed: int, sense: int) -> Outcome:
    import pyscipopt

    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.setParams({"limits/time": seconds, "randomization/randomseedshift": seed})
    scip.optimize()
    return Outcome(sense * scip.getObjVal() if scip.getNSols() else math.inf)


def run_dlmsat(path: Path, seconds: float, seed: int, sense: int) -> Outcome:
    result = minimize(read_model(path), seed=seed, time_limit=seconds)
    return Outcome(sense * result.fun if result.success else math.inf, result.engine)


def rows(
    solvers: dict[str, Callable[..., Outcome]], arguments: argparse.Namespace, engines: Counter[str]
) -> Iterator[list[object]]:
    """Also counts dlmsat's answers in ``engines``."""
    feasible, optimal, seeds = Counter(), Counter(), range(arguments.seeds)
    for path in arguments.models:
        problem = problem_of(read_model(path))
        outcomes = {
            name: [solve(path, arguments.time_limit, seed, problem.sense) for seed in seeds]
            for name, solve in solvers.items()
        }
        reached = min(outcome.value for runs in outcomes.values() for outcome in runs)
        best = reached if (known := known_optimum(path)) is None else problem.sense * known
        cells = []
        for name, runs in outcomes.items():
            values = [outcome.value for outcome in runs if outcome.value < math.inf]
            hits = sum(value <= best + PRECISION * (abs(best) or 1) for value in values)
            feasible[name] += len(values)
            optimal[name] += hits
            cells.append(f"{len(values)}, {hits}")
        engines.update(run.engine for run in outcomes["dlmsat"] if run.value < math.inf)
        yield [path.stem, problem.variables, *cells]
    totals = (f"{feasible[name]}, {optimal[name]}" for name in solvers)
    yield [f"Of {len(arguments.models) * len(seeds)}", "", *totals]


def main() -> None:
    parser = parser_for(__doc__, time_limit=10, seeds=3)
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    parser.add_argument("--no-scip", action="store_true")
    arguments = parser.parse_args()
    solvers, engines = {"dlmsat": run_dlmsat}, Counter()
    if not arguments.no_scip and find_spec("pyscipopt"):
        solvers["SCIP"] = run_scip
    header = ["Model", "Variables", *(f"{name}: feasible, optimal" for name in solvers)]
    print_table(header, rows(solvers, arguments, engines))
    print()
    print_table(["Engine", "Answers"], engines.most_common())


if __name__ == "__main__":
    launch(main)
