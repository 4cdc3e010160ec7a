"""Print how long `Solver` takes to load random clauses of three literals, beside cadical195."""

from functools import partial
from typing import Any

import numpy as np
import pysat.solvers

import dlmsat.solvers
from scripts.benchmarks.common import (
    count,
    cpu_seconds_of,
    launch,
    medians,
    parser_for,
    print_table,
)


def at_once(kind: Any, clauses: Any) -> Any:
    return kind(bootstrap_with=clauses)


def one_by_one(kind: Any, clauses: Any) -> Any:
    solver = kind()
    for clause in clauses:
        solver.add_clause(clause)
    return solver


def row_of(name: str, load: Any, clauses: list[list[int]], repeats: int) -> list[str]:
    kinds = dlmsat.solvers.Solver, partial(pysat.solvers.Solver, "cadical195")
    runs = ([cpu_seconds_of(load, kind, clauses) for kind in kinds] for _ in range(repeats))
    ours, theirs = medians(runs)
    return [name, f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}"]


def main() -> None:
    parser = parser_for(__doc__, repeats=3)
    parser.add_argument("--clauses", type=count, default=10**6, help="(default: a million)")
    arguments = parser.parse_args()
    generator, shape = np.random.default_rng(1), (arguments.clauses, 3)
    clauses = (generator.integers(1, 300_000, shape) * generator.choice([-1, 1], shape)).tolist()
    ways = {"As a list": at_once, "One by one": one_by_one}
    print_table(
        ["Clauses", "dlmsat, s", "cadical195, s", "Ratio"],
        (row_of(*way, clauses, arguments.repeats) for way in ways.items()),
    )


if __name__ == "__main__":
    launch(main)
