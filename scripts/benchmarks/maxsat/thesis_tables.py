"""Print how many optima of the weighted jnh files `a2` finds: Shang's tables 6.11-6.12."""

import csv
from pathlib import Path
from typing import Any

import dlmsat
from scripts.benchmarks.common import launch, parser_for, print_table

LENGTH = 10_000
RUNS = (5, 10, 20)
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


def row_of(variant: str, problems: list[Problem]) -> list[object]:
    needed = [runs_needed(problem, VARIANTS[variant]) for problem in problems]
    return [variant, *(sum(first <= runs for first in needed) for runs in RUNS)]


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("folder", type=Path, help="the weighted jnh files, with optima.csv")
    problems = read_problems(parser.parse_args().folder)
    header = ["Optima found by `a2`", *(f"{runs} runs" for runs in RUNS)]
    print_table(header, (row_of(variant, problems) for variant in VARIANTS))


if __name__ == "__main__":
    launch(main)
