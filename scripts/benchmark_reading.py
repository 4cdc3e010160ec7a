"""Print how fast random 3-SAT is read from files, beside PySAT, as Markdown."""

import argparse
import multiprocessing
import resource
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pysat.formula import CNF

from dlmsat.sat._core import Formula
from dlmsat.sat.formats.reading import read

CLAUSES_PER_VARIABLE = 4
CLAUSES_PER_BLOCK = 100_000
BYTES_PER_CLAUSE = 24  # roughly; the table gives the sizes as written
MOST_MEGABYTES_FOR_PYSAT = 20


def random_clauses(random: np.random.Generator, variables: int, count: int) -> NDArray[np.int64]:
    return random.integers(1, variables + 1, (count, 3)) * random.choice([-1, 1], (count, 3))


def write_formula(path: Path, megabytes: int, seed: int) -> None:
    blocks = max(1, megabytes * 10**6 // (BYTES_PER_CLAUSE * CLAUSES_PER_BLOCK))
    variables = blocks * CLAUSES_PER_BLOCK // CLAUSES_PER_VARIABLE
    random = np.random.default_rng(seed)
    with path.open("wb") as file:
        file.write(b"p cnf %d %d\n" % (variables, blocks * CLAUSES_PER_BLOCK))
        for _ in range(blocks):
            file.write(Formula(random_clauses(random, variables, CLAUSES_PER_BLOCK)).to_dimacs())


def cpu_seconds(action: Callable[..., object], argument: object) -> float:
    start = time.process_time()
    result = action(argument)
    seconds = time.process_time() - start
    del result  # only now, so that freeing it is not timed
    return seconds


def peak_bytes() -> int:
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure_file(path: Path) -> tuple[float, float]:
    """The seconds that reading takes, and the bytes per literal that it adds to the peak."""
    before, start = peak_bytes(), time.process_time()
    formula = read(path)
    return time.process_time() - start, (peak_bytes() - before) / formula.literals


def file_row(path: Path, megabytes: int, seeds: int) -> str:
    runs = []
    for seed in range(seeds):
        write_formula(path, megabytes, seed)
        size = path.stat().st_size / 1e6
        # A process has one peak, so each reading gets its own.
        with multiprocessing.get_context("forkserver").Pool(1) as pool:
            seconds, memory = pool.apply(measure_file, [path])
        peer = cpu_seconds(CNF, str(path)) if megabytes <= MOST_MEGABYTES_FOR_PYSAT else 0
        runs.append((size, size / seconds, memory, peer / seconds))
    size, speed, memory, ratio = map(statistics.median, zip(*runs, strict=True))
    return f"| {size:.0f} | {speed:.0f} | {memory:.1f} | {f'{ratio:.0f}×' if ratio else ''} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, nargs="+", default=[10, 100, 1000])
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    print("| File, MB | MB/s | Bytes per literal | Speed against PySAT's `CNF` |")
    print("|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for megabytes in options.megabytes:
            print(file_row(Path(folder, "random.cnf"), megabytes, options.seeds), flush=True)


if __name__ == "__main__":
    main()
