"""Print how long `auto` takes to prove the optima that PySAT's RC2 proves within the time limit.

`auto` gets three times that limit.
"""

import time
from pathlib import Path
from statistics import median

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

import dlmsat
from scripts.benchmarks.common import BenchmarkError, launch, parser_for, print_table, run_function

ALLOWANCE = 3


def rc2_seconds(formula: dlmsat.Formula) -> float:
    started, wcnf = time.monotonic(), WCNF()
    for clause, weight in zip(formula, formula.weights(), strict=True):
        if weight != 0:
            wcnf.append(clause, weight)
    kind = RC2Stratified if len(set(wcnf.wght)) > 1 else RC2
    kind(wcnf, adapt=True, exhaust=True, minz=True).compute()
    return time.monotonic() - started


def row_of(solver: str, proved: int, times: list[float]) -> list[object]:
    return [solver, proved, f"{median(times):.2f}", f"{max(times):.2f}"]


def main() -> None:
    parser = parser_for(__doc__, time_limit=5)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    theirs, ours, missed = [], [], []
    for path in arguments.files:
        formula = dlmsat.read(path, maxsat=True)
        if formula.rows:
            raise BenchmarkError(f"{path} has linear constraints, which RC2 does not take")
        if (seconds := run_function(rc2_seconds, formula, limit=arguments.time_limit)) is not None:
            result = dlmsat.solve(formula, time_limit=ALLOWANCE * arguments.time_limit)
            theirs.append(seconds)
            ours.append(result.seconds)
            missed += [] if result.proved_by else [path.name]
    if not theirs:
        raise BenchmarkError("RC2 proves none of these optima within the time limit")
    print_table(
        ["Solver", "Proved", "Median, s", "Slowest, s"],
        [row_of("RC2", len(theirs), theirs), row_of("`auto`", len(ours) - len(missed), ours)],
    )
    if missed:
        print("\nNot proved by `auto`:", ", ".join(missed))


if __name__ == "__main__":
    launch(main)
