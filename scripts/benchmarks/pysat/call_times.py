"""Print what small and easy problems cost through dlmsat, beside PySAT in the same run."""

import time
from collections.abc import Callable
from functools import partial
from itertools import combinations, islice
from pathlib import Path
from random import Random
from typing import Any

import pysat.examples.rc2
import pysat.solvers
from pysat.examples.genhard import PHP
from pysat.formula import WCNF

import dlmsat
import dlmsat.maxsat
import dlmsat.solvers
from scripts.benchmarks.common import launch, medians, name_of, parser_for, print_table

Clauses = list[list[int]]


def random_clauses(variables: int, length: int, size: int, seed: int = 1) -> Clauses:
    random = Random(seed)
    chosen = (random.sample(range(1, variables + 1), size) for _ in range(length))
    return [[random.choice((v, -v)) for v in each] for each in chosen]


def queens(size: int) -> Clauses:
    lines: dict[tuple[str, int], list[int]] = {}
    for square in range(size * size):
        row, column = divmod(square, size)
        for line in ("row", row), ("column", column), ("up", row + column), ("down", row - column):
            lines.setdefault(line, []).append(square + 1)
    pairs = [[-a, -b] for line in lines.values() for a, b in combinations(line, 2)]
    return [lines["row", row] for row in range(size)] + pairs


def weighted(hard: Clauses, soft: Clauses) -> WCNF:
    formula = WCNF()
    formula.extend(hard)
    formula.extend(soft, weights=[1 + number % 3 for number in range(len(soft))])
    return formula


def optima(kind: Any, formula: WCNF, most: int) -> int:
    with kind(formula.copy()) as solver:
        return len(list(islice(solver.enumerate(), most)))


def models(kind: Any, clauses: Clauses, most: int) -> int:
    with kind() as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return len(list(islice(solver.enum_models(), most)))


def refute(clauses: Clauses, ours: bool) -> int:
    if ours:
        assert dlmsat.solve(clauses).status == "UNSATISFIABLE"
    else:
        with pysat.solvers.Glucose3(clauses) as solver:
            assert not solver.solve()
    return 1


def milliseconds_a_call(task: Callable[[], int]) -> float:
    started, calls = time.perf_counter(), 0
    while time.perf_counter() < started + 0.1:
        calls += task()
    return 1000 * (time.perf_counter() - started) / calls


def tasks_for(files: list[Path]) -> dict[str, list[Callable[[], int]]]:
    """Each task for dlmsat and for PySAT. A task gives the number of answers that it got."""
    maxsats = dlmsat.maxsat.MaxSAT, pysat.examples.rc2.RC2
    solvers = dlmsat.solvers.Solver, pysat.solvers.Glucose3
    small = weighted(random_clauses(12, 20, 3), random_clauses(12, 30, 2))
    tasks = {
        "`MaxSAT`, 2 clauses": [partial(optima, k, weighted([], [[1], [-1]]), 1) for k in maxsats],
        "`MaxSAT`, 50 clauses": [partial(optima, k, small, 1) for k in maxsats],
        "`MaxSAT`, its 100 best models": [partial(optima, k, small, 100) for k in maxsats],
    }
    for name, clauses in (
        ("6 pigeons", PHP(5).clauses),
        ("50 variables", random_clauses(50, 350, 3)),
    ):
        tasks[f"`solve`, refuting {name}"] = [partial(refute, clauses, o) for o in (True, False)]
    listed = {
        "8 queens": (queens(8), 92),
        "10 queens": (queens(10), 724),
        "40 queens": (queens(40), 1),
    }
    for path in files:
        listed[name_of(path)] = list(dlmsat.read(path)), 5000
    for name, (clauses, most) in listed.items():
        tasks[f"`Solver`, {most:,} of {name}"] = [
            partial(models, k, clauses, most) for k in solvers
        ]
    return tasks


def row_of(name: str, pair: list[Callable[[], int]], repeats: int) -> list[str]:
    ours, theirs = medians(list(map(milliseconds_a_call, pair)) for _ in range(repeats))
    return [name, f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}"]


def main() -> None:
    parser = parser_for(__doc__, repeats=5)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="list their models too")
    arguments = parser.parse_args()
    print_table(
        ["Task", "dlmsat, ms per answer", "PySAT, ms per answer", "Ratio"],
        (row_of(*task, arguments.repeats) for task in tasks_for(arguments.files).items()),
    )


if __name__ == "__main__":
    launch(main)
