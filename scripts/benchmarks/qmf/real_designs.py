"""Print the reconstruction error of real designs over that of their reference filters."""

import time
from pathlib import Path
from statistics import median
from typing import Any

from dlmsat.qmf import Design, design
from dlmsat.qmf.export import percent
from scripts.benchmarks.common import launch, parser_for, print_table


def outcome(bank: Design) -> str:
    if bank.success:
        return f"{bank.ratios.Er:.3f}"
    return f"misses by {percent(max(bank.missed.values()))}"


def timed_designs(file: Path, seeds: int, **options: Any) -> tuple[Design, str]:
    """The design of seed 0, and the median seconds of all the seeds."""
    banks, seconds = [], []
    for seed in range(seeds):
        started = time.perf_counter()
        banks.append(design(file, seed=seed, **options))
        seconds.append(time.perf_counter() - started)
    return banks[0], f"{median(seconds):.2f}"


def row_of(file: Path, seeds: int) -> list[str]:
    bank, seconds = timed_designs(file, seeds)
    return [file.stem, outcome(bank), seconds]


def main() -> None:
    parser = parser_for(__doc__, seeds=3)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="reference filters")
    arguments = parser.parse_args()
    rows = (row_of(file, arguments.seeds) for file in arguments.files)
    print_table(["Filter", "`Er`", "Median, s"], rows)


if __name__ == "__main__":
    launch(main)
