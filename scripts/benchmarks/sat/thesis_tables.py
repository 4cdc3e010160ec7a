"""Print our success ratios and iterations beside tables 6.2-6.9 of Shang (1997).

Runs are limited by iterations, so the tables are the same on any machine and under any load. The
thesis gives only seconds for `a3`. Its limits here are about what its longest runs had time for.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import dlmsat
from scripts.benchmarks.common import launch, parser_for, print_table, run_jobs

MILLION = 10**6


@dataclass
class Row:
    """The files that match a pattern, how the thesis ran them, and what it reports."""

    pattern: str
    algorithm: str
    solved: str
    iterations: int | None = None
    limit: int = 5 * MILLION
    parameters: dict[str, Any] = field(default_factory=dict)


def a3(pattern: str, solved: str, step: float, millions: int, tabu_length: int = 50) -> Row:
    parameters = {"step": step, "tabu_length": tabu_length}
    return Row(pattern, "a3", solved, None, millions * MILLION, parameters)


TABLES = {
    "6.2": [
        Row(f"ssa7552-{name}", "a2", "10/10", iterations)
        for name, iterations in [("038", 7970), ("158", 2169), ("159", 2154), ("160", 3116)]
    ],
    "6.3": [
        Row(f"ii16{name}1", "a2", "10/10", iterations)
        for name, iterations in zip("abcde", [819, 1546, 797, 908, 861], strict=True)
    ],
    "6.4": [
        Row("aim-100-2_0-yes1-?", "a1", "40/40"),
        Row("ii32[b-e]3", "a2", "40/40"),
        Row("par8-[24]-c", "a2", "20/20"),
        a3("g125.17", "10/10", 1 / 16, 100),
        a3("g125.18", "10/10", 1 / 2, 5),
        a3("g250.15", "10/10", 1 / 2, 5),
        a3("g250.29", "9/10", 1 / 16, 100),
    ],
    "6.5": [
        Row("aim-50-*-yes1-?", "a1", "160/160"),
        Row("aim-50-*-yes1-?", "a2", "148/160"),
        Row("aim-100-*-yes1-?", "a1", "160/160"),
        Row("aim-100-*-yes1-?", "a2", "159/160"),
    ],
    "6.6": [Row("aim-200-*-yes1-?", "a1", "159/160"), Row("aim-200-*-yes1-?", "a2", "116/160")],
    "6.7": [Row(f"ii{size}*", "a2", "all") for size in (8, 16, 32)],
    "6.8": [
        Row("jnh1", "a2", "10/10"),
        Row("jnh7", "a2", "10/10"),
        Row("jnh1[27]", "a2", "20/20"),
        Row("jnh20[14579]", "a2", "50/50"),
        Row("jnh21[02378]", "a2", "50/50"),
        Row("jnh220", "a2", "10/10"),
        Row("jnh301", "a2", "10/10"),
        Row("par8-?", "a2", "27/50"),
        Row("par8-?-c", "a2", "50/50"),
    ],
    "6.9": [
        a3("par8-?", "50/50", 1 / 2, 20),
        a3("par16-?", "11/50", 1, 700, tabu_length=100),
        a3("par16-1-c", "10/10", 1 / 2, 200),
        a3("par16-[2-5]-c", "40/40", 1 / 2, 200),
        a3("hanoi4", "1/10", 1 / 2, 100),
        a3("f600", "10/10", 1 / 16, 100),
        a3("f1000", "10/10", 1 / 16, 100),
        a3("f2000", "10/10", 1 / 16, 300),
    ],
}


def measure(folder: Path, seeds: int, row: Row) -> tuple[str, str]:
    """Our success ratio, and the median iterations of all runs, failed ones included."""
    paths = sorted(folder.rglob(f"{row.pattern}.cnf*"))
    if not paths:
        return "no file", ""
    options = {"algorithm": row.algorithm, "max_iterations": row.limit, **row.parameters}
    results = [
        dlmsat.solve(formula, seed=seed, **options)
        for formula in map(dlmsat.read, paths)
        for seed in range(1, seeds + 1)
    ]
    solved = sum(result.model is not None for result in results)
    middle = median(result.iterations for result in results)
    return f"{solved}/{len(results)}", f"{middle:,.0f}" if 2 * solved > len(results) else ""


def rows(tables: list[str], folder: Path, seeds: int, jobs: int) -> Iterator[list[object]]:
    chosen = [(table, row) for table in tables for row in TABLES[table]]
    results = run_jobs(partial(measure, folder, seeds), [row for _, row in chosen], jobs)
    for (table, row), (solved, iterations) in zip(chosen, results, strict=True):
        reported = f"{row.iterations:,}" if row.iterations else ""
        cells = [table, f"`{row.pattern}`", f"`{row.algorithm}`", row.limit // MILLION]
        yield [*cells, solved, row.solved, iterations, reported]


def main() -> None:
    parser = parser_for(__doc__, seeds=10, jobs=1)
    parser.add_argument("folder", type=Path, help="holds the DIMACS instances, at any depth")
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")
    header = ["Table", "Instances", "Rule", "Limit, millions", "Solved", "In the thesis"]
    header += ["Median iterations", "Mean in the thesis"]
    effort = arguments.seeds, arguments.jobs
    print_table(header, rows(arguments.tables, arguments.folder, *effort), 3)


if __name__ == "__main__":
    launch(main)
