"""Print the times of the default method on formulas, or its rate of probes, beside a peer's.

Run it with nothing else running. SCIP is skipped unless pyscipopt is installed.
"""

import argparse
import math
import statistics
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from contenders import Finished, Referee, differential_evolution
from problems import Formulas
from successes import print_row
from suites import Case, cases

from dlmsat.optimize import minimize

SCIP_SECONDS = 5


def state_for_scip(scip: Any, problem: Formulas) -> None:
    import pyscipopt

    names = {name: getattr(pyscipopt, name) for name in ("sin", "cos", "sqrt", "exp")}
    names["pi"] = math.pi
    for name, (lower, upper), step in zip(
        problem.names, problem.bounds, problem.steps, strict=True
    ):
        names[name] = scip.addVar(lb=lower, ub=upper)
        if step:
            scip.addCons(names[name] == lower + step * scip.addVar(vtype="I"))
    names["bound"] = scip.addVar(lb=None)
    scip.setObjective(names["bound"])
    # These formulas are the constants of problems.py, and read as Python but for the power sign.
    for formula in (f"{problem.objective} <= bound", *problem.constraints):
        scip.addCons(eval(formula.replace("^", "**"), names))


def scip_cell(case: Case) -> str:
    """SCIP's time includes a proof of optimality, which dlmsat does not give."""
    import pyscipopt

    scip = pyscipopt.Model()
    scip.hideOutput()
    if isinstance(case.source, Formulas):
        state_for_scip(scip, case.source)
    else:
        scip.readProblem(str(case.source))
    scip.setParams({"limits/time": SCIP_SECONDS, "limits/gap": 1e-5})
    started = time.perf_counter()
    scip.optimize()
    seconds = time.perf_counter() - started
    if not (scip.getNSols() and scip.getObjVal() <= case.target):
        return "missed"
    return "found, no proof" if scip.getStatus() == "timelimit" else f"{seconds:.3f}"


def timed_run(case: Case, seed: int) -> tuple[float, float]:
    """The seconds to the optimum, or infinity, and to the end of a run that is told nothing."""
    hits = []

    def watch(intermediate_result: Any) -> None:
        if intermediate_result.fun <= case.target and intermediate_result.maxcv <= 1e-4:
            hits.append(intermediate_result.seconds)

    result = minimize(case.model, seed=seed, callback=watch)
    return hits[0] if result.success and result.fun <= case.target else math.inf, result.seconds


def print_times(suite: list[Case], seeds: int, with_scip: bool) -> None:
    heads = ["Successes", "To the optimum, median s", "Whole run, median s", "Whole run, most s"]
    print_row("Problem", *heads, *["SCIP, s"] * with_scip)
    print_row("---", *["---:"] * (len(heads) + with_scip))
    for case in suite:
        hits, wholes = zip(*(timed_run(case, seed) for seed in range(seeds)), strict=True)
        times = (statistics.median(hits), statistics.median(wholes), max(wholes))
        cells = [f"{sum(map(math.isfinite, hits))}/{seeds}", *(f"{time:.3f}" for time in times)]
        print_row(case.name, *cells, *([scip_cell(case)] if with_scip else []))


def rates(case: Case, seed: int) -> tuple[float, float]:
    result = minimize(case.model, method="csa", seed=seed, options={"probes": 400_000})
    referee = Referee(case._replace(optimum=-math.inf), 4000)
    started = time.perf_counter()
    try:
        differential_evolution(referee, seed)
    except Finished:
        seconds = time.perf_counter() - started
    return result.nfev / result.seconds, referee.evaluations / seconds


def print_rates(suite: list[Case], seeds: int) -> None:
    print_row("Problem", "csa, probes/s", "Differential evolution, probes/s", "Ratio")
    print_row("---", *["---:"] * 3)
    for case in suite:
        pairs = [rates(case, seed) for seed in range(seeds)]
        ours, theirs = map(statistics.median, zip(*pairs, strict=True))
        print_row(case.name, f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=("continuous", "discrete", "mixed", "floudas", "shang"))
    parser.add_argument("--models", type=Path, help="the folder of .nl files and optima.csv")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--rates", action="store_true", help="measure probes per second")
    parser.add_argument("--no-scip", action="store_true")
    arguments = parser.parse_args()
    suite = cases(arguments.suite, arguments.models)
    if arguments.rates:
        print_rates(suite, arguments.seeds)
    else:
        print_times(suite, arguments.seeds, not arguments.no_scip and bool(find_spec("pyscipopt")))


if __name__ == "__main__":
    main()
