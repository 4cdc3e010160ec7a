"""Print how the default method and SCIP do on .nl models in equal time, and which engines win.

Run it with nothing else running. SCIP is skipped unless pyscipopt is installed. A model's optimum
is that in the optima.csv beside it, or else the best value that any run here reaches.
"""

import argparse
import csv
import math
from collections import Counter
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

from successes import print_row

from dlmsat.optimize import auto, minimize, read_model
from dlmsat.optimize.models.model import problem_of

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


def run_dlmsat(path: Path, seconds: float, seed: int, sense: int, without: str = "") -> Outcome:
    all_turns = auto.turns_for

    def fewer_turns(*arguments: Any) -> list[auto.Turn]:
        return [turn for turn in all_turns(*arguments) if turn.__name__ != without]

    with patch.object(auto, "turns_for", fewer_turns):
        result = minimize(read_model(path), seed=seed, time_limit=seconds)
    return Outcome(sense * result.fun if result.success else math.inf, result.engine)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--no-scip", action="store_true")
    parser.add_argument(
        "--without",
        nargs="+",
        default=[],
        choices=[turn.__name__ for turn in auto.TURNS],
        help="also run auto without each of these turns",
    )
    arguments = parser.parse_args()
    solvers = {"dlmsat": run_dlmsat}
    for turn in arguments.without:
        solvers[f"without {turn}"] = lambda *given, turn=turn: run_dlmsat(*given, turn)
    if not arguments.no_scip and find_spec("pyscipopt"):
        solvers["SCIP"] = run_scip

    print_row("Model", "Variables", *(f"{name}: feasible, optimal" for name in solvers))
    print_row("---", *["---:"] * (1 + len(solvers)))
    feasible, optimal, engines = Counter(), Counter(), Counter()
    for path in arguments.models:
        problem, seeds = problem_of(read_model(path)), range(arguments.seeds)
        outcomes = {
            name: [solve(path, arguments.seconds, seed, problem.sense) for seed in seeds]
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
        print_row(path.stem, problem.variables, *cells)
    totals = (f"{feasible[name]}, {optimal[name]}" for name in solvers)
    print_row(f"Of {len(arguments.models) * arguments.seeds}", "", *totals)
    print()
    print_row("`engine`", "Answers")
    print_row("---", "---:")
    for engine, count in engines.most_common():
        print_row(f"`{engine}`", count)


if __name__ == "__main__":
    main()
