"""Print how long `auto` takes to prove the optima that PySAT's RC2 proves quickly, as Markdown."""

import argparse
import multiprocessing
import statistics
import time
from pathlib import Path

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

import dlmsat

ALLOWANCE = 3  # times RC2's limit


def run_rc2(formula: dlmsat.Formula) -> None:
    wcnf = WCNF()
    for clause, weight in zip(formula, formula.weights(), strict=True):
        if weight != 0:
            wcnf.append(clause, weight)
    kind = RC2Stratified if len(set(wcnf.wght)) > 1 else RC2
    kind(wcnf, adapt=True, exhaust=True, minz=True).compute()


def rc2_seconds(formula: dlmsat.Formula, limit: float) -> float | None:
    process = multiprocessing.get_context("fork").Process(target=run_rc2, args=(formula,))
    started = time.monotonic()
    process.start()
    process.join(limit)
    seconds, proved = time.monotonic() - started, process.exitcode == 0
    process.kill()
    process.join()
    return seconds if proved else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=5, help="for RC2 (default: 5)")
    arguments = parser.parse_args()
    theirs, ours, missed = [], [], []
    for path in arguments.files:
        formula = dlmsat.read(path, maxsat=True)
        if (seconds := rc2_seconds(formula, arguments.time_limit)) is not None:
            result = dlmsat.solve(formula, time_limit=ALLOWANCE * arguments.time_limit)
            theirs.append(seconds)
            ours.append(result.seconds)
            missed += [] if result.proved_by else [path.name]
    print("| Solver | Proved | Median, s | Slowest, s |\n|---|---:|---:|---:|")
    for name, times, lost in (("RC2", theirs, 0), ("`auto`", ours, len(missed))):
        median = statistics.median(times)
        print(f"| {name} | {len(times) - lost} | {median:.2f} | {max(times):.2f} |")
    if missed:
        print("\nNot proved by `auto`:", ", ".join(missed))


if __name__ == "__main__":
    main()
