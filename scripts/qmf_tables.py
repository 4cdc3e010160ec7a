"""Print a table of docs/results/qmf.md for reference filters, each named after its file."""

import argparse
import statistics
import time
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

import numpy as np

from dlmsat._base import Budget
from dlmsat.qmf import Design, design, measure, read
from dlmsat.qmf.descent import descend
from dlmsat.qmf.export import percent
from dlmsat.qmf.problem import Problem

Rows = Iterator[list[str]]
FIRST_TERMS, MOST_TERMS = 3, 8


def outcome(bank: Design) -> str:
    if bank.success:
        return f"{bank.ratios.Er:.3f}"
    return f"misses by {percent(max(bank.missed.values()))}"


def beats(bank: Design) -> bool:
    return bank.success and bank.ratios.Er < 1


def real(files: list[Path], _: argparse.Namespace) -> Rows:
    yield ["Filter", "One descent", "`dlmsat qmf`"]
    for file in files:
        taps = read(file)
        half = taps[len(taps) // 2 :]
        problem = Problem(len(half), np.array(measure(taps)), Budget())
        first = problem.shares(descend(problem, half, np.eye(len(half)))[None])[0, 0]
        yield [file.stem, f"{first:.3f}", outcome(design(taps))]


def fewest_terms(designed: Callable[[int], Design]) -> int:
    terms = FIRST_TERMS
    while terms > 1 and beats(designed(terms)) and beats(designed(terms - 1)):
        terms -= 1
    while terms < MOST_TERMS and not beats(designed(terms)):
        terms += 1
    return terms


def terms(files: list[Path], _: argparse.Namespace) -> Rows:
    yield ["Filter", "Terms", "E_r", "Word", "Adders", "Engine", "One term fewer", "`--method dlm`"]
    for file in files:
        designed = cache(lambda bits, file=file: design(file, bits=bits))
        bits = fewest_terms(designed)
        bank = designed(bits)
        sizes = [str(bank.word_length), str(sum(bank.adders or ()))]
        fewer = outcome(designed(bits - 1)) if bits > 1 else ""
        published = outcome(design(file, bits=bits, method="dlm"))
        yield [file.stem, str(bits), outcome(bank), *sizes, bank.engine, fewer, published]


def times(files: list[Path], arguments: argparse.Namespace) -> Rows:
    yield ["Filter", "Terms", "E_r, by seed", "Median seconds", "Most seconds"]
    cases: list[tuple[Path, int | None]] = [(file, None) for file in files]
    cases += [(Path(file), int(bits)) for file, bits in arguments.multiplierless]
    for file, bits in cases:
        outcomes, seconds = [], []
        for seed in range(arguments.seeds):
            started = time.perf_counter()
            outcomes.append(outcome(design(file, bits=bits, seed=seed)))
            seconds.append(time.perf_counter() - started)
        spread = [f"{summary(seconds):.2f}" for summary in (statistics.median, max)]
        yield [file.stem, str(bits or "real"), ", ".join(outcomes) if bits else "", *spread]


TABLES = {"real": real, "terms": terms, "times": times}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=TABLES)
    parser.add_argument("files", nargs="*", type=Path, help="the reference filters")
    parser.add_argument(
        "--multiplierless",
        nargs=2,
        action="append",
        default=[],
        metavar=("FILE", "TERMS"),
        help="a further case for the table of times",
    )
    parser.add_argument("--seeds", type=int, default=3, help="for the table of times")
    arguments = parser.parse_args()
    files = sorted(arguments.files, key=lambda file: (len(file.stem), file.stem))
    for number, row in enumerate(TABLES[arguments.table](files, arguments)):
        print("|", " | ".join(row), "|", flush=True)
        if number == 0:
            print("|---" + "|---:" * (len(row) - 1) + "|")


if __name__ == "__main__":
    main()
