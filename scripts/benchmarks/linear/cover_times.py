"""Print the time to hit 3,000 sets with 162 of 400 elements, by how that budget is stated."""

import random
import time
from collections.abc import Callable
from functools import partial
from statistics import median

from pysat.card import CardEnc, EncType

import dlmsat
from dlmsat.common._base import Budget
from dlmsat.engines.cdcl import Cdcl
from dlmsat.engines.satisfy import Satisfy
from dlmsat.portfolio.incremental import Incremental
from dlmsat.solvers import Solver
from dlmsat.task.settings import Settings
from scripts.benchmarks.common import launch, parser_for, print_table

ELEMENTS, SETS, BUDGET = list(range(1, 401)), 3000, 162

Clauses = list[list[int]]
Way = Callable[[int, float], bool]
"""Whether a run with this seed and time limit finds a cover."""


def natively(sets: Clauses, seed: int, seconds: float) -> bool:
    with Solver("minicard", sets, seed=seed, time_limit=seconds) as solver:
        solver.add_atmost(ELEMENTS, BUDGET)
        return bool(solver.solve_limited())


def with_recovery(clauses: Clauses, seed: int, seconds: float) -> bool:
    return dlmsat.solve(clauses, seed=seed, time_limit=seconds).model is not None


def without_recovery(clauses: Clauses, seed: int, seconds: float) -> bool:
    solver = Incremental(dlmsat.Formula(clauses), Settings(seed=seed), kinds=[Satisfy, Cdcl])
    return solver.solve(Budget(seconds)).values is not None


def all_ways() -> dict[str, Way]:
    chance = random.Random(1)
    sets = [chance.sample(ELEMENTS, 5) for _ in range(SETS)]
    ways = {"`add_atmost`": partial(natively, sets)}
    for name in ("seqcounter", "totalizer"):
        clauses = sets + CardEnc.atmost(ELEMENTS, BUDGET, encoding=getattr(EncType, name)).clauses
        ways[f"`CardEnc`, {name}"] = partial(with_recovery, clauses)
        ways[f"`CardEnc`, {name}, not recovered"] = partial(without_recovery, clauses)
    return ways


def row_of(name: str, way: Way, seeds: int, seconds: float) -> list[object]:
    found, times = 0, []
    for seed in range(seeds):
        started = time.monotonic()
        found += way(seed, seconds)
        times.append(time.monotonic() - started)
    return [name, found, f"{median(times):.2f}", f"{max(times):.2f}"]


def main() -> None:
    arguments = parser_for(__doc__, seeds=5, time_limit=10).parse_args()
    print_table(
        ["Budget", f"Found, of {arguments.seeds}", "Median, s", "Slowest, s"],
        (row_of(*way, arguments.seeds, arguments.time_limit) for way in all_ways().items()),
    )


if __name__ == "__main__":
    launch(main)
