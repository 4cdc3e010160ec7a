"""Print how soon two threads reach the cost that one thread has at its time limit.

Runs are made one at a time, since the second thread needs a core of its own.
"""

from collections.abc import Iterator
from math import inf
from pathlib import Path
from statistics import median

from scripts.benchmarks.common import DLMSAT, launch, medians, parser_for, print_table
from scripts.benchmarks.maxsat.traces import trace_of


def times_of(path: Path, seconds: float, seed: int) -> tuple[float, float]:
    command = [*DLMSAT, path, "--no-model", "--seed", seed, "--time-limit", seconds]
    one = trace_of(command, seconds)
    two = trace_of([*command, "--threads", 2, "--target", one.cost], seconds)
    return one.time_to(one.cost), two.time_to(one.cost)


def rows(paths: list[Path], seconds: float, seeds: int) -> Iterator[list[str]]:
    def cells(times: list[float]) -> list[str]:
        return [f"{time:.1f}" if time < inf else f"over {seconds:g}" for time in times]

    table = []
    for path in paths:
        table.append(medians(times_of(path, seconds, 1 + n) for n in range(seeds)))
        yield [path.name.partition(".wcnf")[0], *cells(table[-1])]
    yield ["Median", *cells([median(column) for column in zip(*table, strict=True)])]


def main() -> None:
    parser = parser_for(__doc__, time_limit=20, seeds=1)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    header = ["Instance", "One thread, s", "Two threads, s"]
    print_table(header, rows(arguments.files, arguments.time_limit, arguments.seeds))


if __name__ == "__main__":
    launch(main)
