"""Print how many flips a second `a3` makes, beside PAWS and YalSAT in the same run.

PAWS (`ubcsat`) runs on the given files, and YalSAT (`yalsat`) on random 3-SAT with 100,000
variables. A peer that is not on the PATH is skipped.
"""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import dlmsat
from scripts.benchmarks.common import (
    BenchmarkError,
    launch,
    medians,
    name_of,
    parser_for,
    print_table,
    run_command,
)
from scripts.benchmarks.sat.families.uniform import write_3_sat

FLIPS = 300_000
FLIPS_ON_LARGE = 2_000_000

Rate = Callable[[Path, int], float]
"""Flips a second on a formula, with a seed."""


def a3_rate(path: Path, seed: int, flips: int = FLIPS) -> float:
    formula = dlmsat.read(path)
    setup = dlmsat.solve(formula, algorithm="a3", max_flips=0).seconds
    result = dlmsat.solve(formula, algorithm="a3", seed=seed, max_flips=flips)
    if result.seconds <= setup:
        raise BenchmarkError("a3 solves a formula too soon for its flips to be timed")
    return result.flips / (result.seconds - setup)


def paws_rate(path: Path, seed: int) -> float:
    """UBCSAT times the search alone, and counts an update of the weights as a null flip."""
    reports = ["-r", "out", "stdout", "steps,nullflips,time", "-r", "stats", "null"]
    done = run_command(
        "ubcsat", "-alg", "paws", "-i", path, "-seed", seed, "-cutoff", FLIPS, *reports
    )
    steps, null_flips, seconds = map(float, done.output.split()[-3:])
    return (steps - null_flips) / seconds


def yalsat_rate(path: Path, seed: int) -> float:
    setup = run_command("yalsat", path, seed, 1).seconds
    return FLIPS_ON_LARGE / (run_command("yalsat", path, seed, FLIPS_ON_LARGE).seconds - setup)


def rates(path: Path, ours: Rate, theirs: Rate, seeds: int) -> list[float]:
    return medians((ours(path, seed), theirs(path, seed)) for seed in range(1, seeds + 1))


def row_of(name: str, peer: str, ours: float, theirs: float) -> list[str]:
    return [name, peer, f"{ours / 1e6:.2f}", f"{theirs / 1e6:.2f}", f"{ours / theirs:.2f}×"]


def rows(files: list[Path], seeds: int, scratch: Path) -> Iterator[list[str]]:
    if files and shutil.which("ubcsat"):
        pairs = []
        for path in files:
            formula = dlmsat.read(path)
            header = b"p cnf %d %d\n" % (formula.variables, len(formula))
            scratch.write_bytes(header + formula.to_dimacs())
            pairs.append(rates(scratch, a3_rate, paws_rate, seeds))
            yield row_of(name_of(path), "PAWS", *pairs[-1])
        yield row_of("Geometric mean", "PAWS", *map(geometric_mean, zip(*pairs, strict=True)))
    if shutil.which("yalsat"):
        write_3_sat(scratch, 420_000)
        pair = rates(scratch, partial(a3_rate, flips=FLIPS_ON_LARGE), yalsat_rate, seeds)
        yield row_of("Random 3-SAT, 100,000 variables", "YalSAT", *pair)


def main() -> None:
    parser = parser_for(__doc__, seeds=3)
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE")
    arguments = parser.parse_args()
    if not (shutil.which("yalsat") or (arguments.files and shutil.which("ubcsat"))):
        parser.error("nothing to compare with: put yalsat on the PATH, or ubcsat and give files")
    header = ["Formula", "Peer", "`a3`, million flips/s", "Peer's", "Ratio"]
    with tempfile.TemporaryDirectory() as folder:
        print_table(header, rows(arguments.files, arguments.seeds, Path(folder, "f.cnf")), 2)


if __name__ == "__main__":
    launch(main)
