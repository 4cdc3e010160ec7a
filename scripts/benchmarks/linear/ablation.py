"""Print what leaving out each part costs on 0-1 programs, and which engines give the answers.

A run's gap is its distance from the best cost of any run on its file, as a part of the larger of
the two. It is 100% without a solution.
"""

from collections import Counter
from functools import partial
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

import dlmsat
from dlmsat.task.ablation import PARTS
from scripts.benchmarks.common import gap_of, launch, parser_for, print_table, run_jobs

WHOLE = "nothing"


class Run(NamedTuple):
    gap: float
    finder: str | None
    prover: str | None


def runs_on(
    algorithm: str, parts: list[str], seconds: float, seeds: int, path: Path
) -> dict[str, list[Run]]:
    formula, results = dlmsat.read(path), {}
    solve = partial(dlmsat.solve, formula, algorithm=algorithm, time_limit=seconds)
    for part in WHOLE, *parts:
        without = None if part == WHOLE else part
        results[part] = [solve(seed=1 + n, without=without) for n in range(seeds)]
    costs = [float(x.cost) for runs in results.values() for x in runs if x.cost is not None]
    best = (max if formula.maximizes else min)(costs, default=0)
    return {
        part: [Run(gap_of(x.cost and float(x.cost), best), x.engine, x.proved_by) for x in runs]
        for part, runs in results.items()
    }


def row_of(part: str, files: dict[str, dict[str, list[Run]]]) -> list[object]:
    def mean_gap(runs: list[Run]) -> float:
        return fmean(run.gap for run in runs)

    gaps = [mean_gap(runs[part]) for runs in files.values()]
    changes = {name: mean_gap(runs[part]) - mean_gap(runs[WHOLE]) for name, runs in files.items()}
    counts = [sum(sign * change > 0 for change in changes.values()) for sign in (1, -1)]
    worst = max(changes, key=changes.__getitem__)
    hurt = f"{worst} {changes[worst]:+.1%}" if changes[worst] > 0 else ""
    return [part, *counts, f"{fmean(gaps):.1%}", f"{median(gaps):.2%}", hurt]


def main() -> None:
    parser = parser_for(__doc__, time_limit=10, seeds=2, jobs=1)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--algorithm", choices=["auto", "dlm"], default="auto")
    parser.add_argument(
        "--parts", nargs="*", choices=PARTS["rows"], default=PARTS["rows"], metavar="PART"
    )
    arguments = parser.parse_args()
    job = partial(
        runs_on, arguments.algorithm, arguments.parts, arguments.time_limit, arguments.seeds
    )
    names = [
        path.name.removeprefix("normalized-").split(".opb")[0][:22] for path in arguments.files
    ]
    files = dict(zip(names, run_jobs(job, arguments.files, arguments.jobs), strict=True))
    print_table(
        ["Left out", "Worse", "Better", "Mean gap", "Median gap", "Hurt most"],
        (row_of(part, files) for part in (WHOLE, *arguments.parts)),
    )
    whole = [run for runs in files.values() for run in runs[WHOLE]]
    answers, proofs = Counter(x.finder for x in whole), Counter(x.prover for x in whole)
    print()
    engines = sorted(filter(None, answers | proofs))
    print_table(["Engine", "Answers", "Proofs"], ([x, answers[x], proofs[x]] for x in engines))


if __name__ == "__main__":
    launch(main)
