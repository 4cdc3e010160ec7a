"""Print tables 6.11-6.12 of Shang (1997) as a2 reproduces them, and dlm's times to the optima."""

import argparse
import csv
import statistics
from pathlib import Path
from typing import Any

import dlmsat

LENGTH = 10_000
RUNS = (5, 10, 20)
TIMED_SEEDS = 5
VARIANTS: dict[str, dict[str, int]] = {
    "Scaling of λ and w": {"max_iterations": LENGTH},
    "No scaling": {"scale_interval": 0, "max_iterations": LENGTH},
    "No scaling, 10,000 flips": {"scale_interval": 0, "max_flips": LENGTH},
}

Problem = tuple[dlmsat.Formula, int]


def read_problems(folder: Path) -> list[Problem]:
    with (folder / "optima.csv").open() as file:
        rows = list(csv.DictReader(file))
    return [(dlmsat.read(folder / row["instance"]), int(row["opt_cost"])) for row in rows]


def runs_needed(problem: Problem, options: dict[str, Any]) -> int:
    """The number of the first run that finds the optimum, or one more than the most runs."""
    formula, optimum = problem
    for seed in range(max(RUNS)):
        if (
            dlmsat.solve(formula, algorithm="a2", seed=seed, target=optimum, **options).cost
            == optimum
        ):
            return seed + 1
    return max(RUNS) + 1


def print_reproduction(problems: list[Problem]) -> None:
    print("| Optima found by `a2` |", " | ".join(f"{runs} runs" for runs in RUNS), "|")
    print("|---|" + "---:|" * len(RUNS))
    for name, options in VARIANTS.items():
        needed = [runs_needed(problem, options) for problem in problems]
        found = (str(sum(count <= runs for count in needed)) for runs in RUNS)
        print(f"| {name} |", " | ".join(found), "|", flush=True)


def print_times(problems: list[Problem]) -> None:
    runs = [
        (dlmsat.solve(formula, algorithm="dlm", seed=seed, target=optimum, time_limit=10), optimum)
        for formula, optimum in problems
        for seed in range(TIMED_SEEDS)
    ]
    seconds = [result.seconds for result, _ in runs]
    found = sum(result.cost == optimum for result, optimum in runs)
    print("| Runs of `dlm` | Optimum found | Median, s | Slowest, s |\n|---:|---:|---:|---:|")
    print(f"| {len(runs)} | {found} | {statistics.median(seconds):.4f} | {max(seconds):.3f} |")


def main() -> None:
    tables = {"reproduction": print_reproduction, "times": print_times}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("folder", type=Path, help="the weighted jnh files, with optima.csv")
    arguments = parser.parse_args()
    tables[arguments.table](read_problems(arguments.folder))


if __name__ == "__main__":
    main()
