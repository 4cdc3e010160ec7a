"""Print, for each folder of formulas, what simplification leaves of them and what it costs."""

import argparse
import time
from pathlib import Path

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, Simplification
from dlmsat.sat.formats.reading import read

LEVELS = (2, 3)


def measure(original: Formula, level: int) -> tuple[Formula, float]:
    started = time.process_time()
    simplified = Simplification(original, Budget(), level)
    return simplified.formula, time.process_time() - started


def cells(originals: list[Formula], level: int) -> list[str]:
    outputs, seconds = zip(*(measure(original, level) for original in originals), strict=True)
    variables = sum(each.variables for each in outputs) / sum(each.variables for each in originals)
    clauses = sum(map(len, outputs)) / sum(map(len, originals))
    decided = sum(each.variables == 0 for each in outputs)
    return [f"{variables:.0%}", f"{clauses:.0%}", str(decided), f"{1000 * max(seconds):.0f}"]


def print_row(row: list[str]) -> None:
    print("|", " | ".join(row), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="one per family of CNF files")
    folders = parser.parse_args().folders
    columns = ("variables left", "clauses left", "decided", "slowest, ms")
    header = ["Family", "Files", *(f"L{level} {name}" for level in LEVELS for name in columns)]
    print_row(header)
    print_row(["---", *["---:"] * (len(header) - 1)])
    for folder in folders:
        if originals := [read(path) for path in sorted(folder.glob("*.cnf*"))]:
            measured = [cell for level in LEVELS for cell in cells(originals, level)]
            print_row([folder.name, str(len(originals)), *measured])


if __name__ == "__main__":
    main()
