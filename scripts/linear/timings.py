"""Print the time to find a cover within a budget, or the cost of the first flip, as Markdown."""

import argparse
import multiprocessing
import random
import resource
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

from pysat.card import CardEnc, EncType

import dlmsat
from dlmsat._base import Budget
from dlmsat.sat.engines.bases.local import Satisfy
from dlmsat.sat.engines.cdcl import Cdcl
from dlmsat.sat.incremental import Incremental
from dlmsat.sat.settings import Settings
from dlmsat.solvers import Solver

ELEMENTS, SETS, BUDGET, TIME_LIMIT = list(range(1, 401)), 3000, 162, 10
TERMS_PER_ROW = TERMS_PER_VARIABLE = 10

Clauses = list[list[int]]


def natively(sets: Clauses, seed: int) -> bool:
    with Solver("minicard", sets, seed=seed, time_limit=TIME_LIMIT) as solver:
        solver.add_atmost(ELEMENTS, BUDGET)
        return bool(solver.solve_limited())


def with_recovery(clauses: Clauses, seed: int) -> bool:
    return dlmsat.solve(clauses, seed=seed, time_limit=TIME_LIMIT).model is not None


def without_recovery(clauses: Clauses, seed: int) -> bool:
    solver = Incremental(dlmsat.Formula(clauses), Settings(seed=seed), kinds=[Satisfy, Cdcl])
    return solver.solve(Budget(TIME_LIMIT)).values is not None


def cover_table(seeds: int) -> None:
    chance = random.Random(1)
    sets = [chance.sample(ELEMENTS, 5) for _ in range(SETS)]
    ways = {"`add_atmost`": partial(natively, sets)}
    for name in ("seqcounter", "totalizer"):
        clauses = sets + CardEnc.atmost(ELEMENTS, BUDGET, encoding=getattr(EncType, name)).clauses
        ways[f"`CardEnc`, {name}"] = partial(with_recovery, clauses)
        ways[f"`CardEnc`, {name}, not recovered"] = partial(without_recovery, clauses)
    print(f"| Budget | Found, of {seeds} | Median, s | Slowest, s |\n|---|--:|--:|--:|")
    for name, way in ways.items():
        found, times = 0, []
        for seed in range(seeds):
            started = time.monotonic()
            found += way(seed)
            times.append(time.monotonic() - started)
        print(f"| {name} | {found} | {statistics.median(times):.2f} | {max(times):.2f} |")


def write_rows(path: Path, terms: int) -> None:
    chance, variables = random.Random(1), range(1, terms // TERMS_PER_VARIABLE + 1)
    with path.open("w") as file:
        print("min:", *(f"+{chance.randint(1, 99)} x{x}" for x in variables), ";", file=file)
        for _ in range(terms // TERMS_PER_ROW):
            row = chance.choices(variables, k=TERMS_PER_ROW)
            print(*(f"+{chance.randint(1, 9)} x{x}" for x in row), ">= 15;", file=file)


def first_flip(path: Path) -> tuple[float, int]:
    """Processor seconds, reading included, and the bytes added to the peak."""
    before, started = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    assert dlmsat.solve(path, algorithm="dlm", max_flips=1).flips == 1
    seconds = time.process_time() - started
    return seconds, 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)


def growth_table(seeds: int) -> None:
    print("| Terms | Seconds | ns a term | MB | Bytes a term |\n|--:|--:|--:|--:|--:|")
    for terms in (10**5, 10**6, 10**7):
        with tempfile.TemporaryDirectory() as folder:
            write_rows(path := Path(folder, "rows.opb"), terms)
            with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
                runs = pool.map(first_flip, [path] * seeds, chunksize=1)
        seconds, size = map(statistics.median, zip(*runs, strict=True))
        print(f"| {terms:,} | {seconds:.2f} | {1e9 * seconds / terms:.0f} |", end=" ")
        print(f"{size / 1e6:.0f} | {size / terms:.0f} |")


def main() -> None:
    tables = {"cover": cover_table, "growth": growth_table}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--seeds", type=int, default=5, help="runs of each (default: 5)")
    arguments = parser.parse_args()
    tables[arguments.table](arguments.seeds)


if __name__ == "__main__":
    main()
