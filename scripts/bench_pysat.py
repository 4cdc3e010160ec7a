"""Print how dlmsat.solvers.Solver compares with PySAT's solvers, side by side."""

import argparse
import resource
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from math import inf
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import numpy as np
import pysat.solvers

import dlmsat.solvers
from dlmsat._base import Budget
from dlmsat.sat.formats.reading import read
from dlmsat.sat.parallel.channel import Channel
from dlmsat.sat.parallel.worker import Worker

BACK_ENDS = ("cadical195", "cadical300", "kissat404", "glucose4", "maplechrono", "minisat22")


def seconds_of(action: Callable[[], object]) -> float:
    started = time.process_time()
    action()
    return time.process_time() - started


def print_header(*columns: str) -> None:
    print(f"| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}")


def compare(
    task: str, ours: Callable[[], object], theirs: Callable[[], object], repeats: int
) -> None:
    runs = [(seconds_of(ours), seconds_of(theirs)) for _ in range(repeats)]
    our_time, their_time = map(median, zip(*runs, strict=True))
    print(f"| {task} | {our_time:.3f} | {their_time:.3f} | {our_time / their_time:.2f} |")


def loading(arguments: argparse.Namespace) -> None:
    """A million clauses of three literals, against cadical195 given lists."""
    generator, shape = np.random.default_rng(1), (1_000_000, 3)
    array = generator.integers(1, 300_000, shape) * generator.choice([-1, 1], shape)
    lists = array.tolist()

    def one_by_one(solver: Any) -> None:
        for clause in lists:
            solver.add_clause(clause)

    ours, theirs = dlmsat.solvers.Solver, partial(pysat.solvers.Solver, "cadical195")
    at_once, repeats = partial(theirs, lists), arguments.repeats
    print_header("Clauses", "dlmsat, s", "cadical195, s", "Ratio")
    compare("lists", partial(ours, bootstrap_with=lists), at_once, repeats)
    compare("one by one", lambda: one_by_one(ours()), lambda: one_by_one(theirs()), repeats)
    compare("array", partial(ours, bootstrap_with=array), at_once, repeats)


def serve(channel: Channel) -> None:
    """Time one solver on one formula. In a worker, since not all of them can be stopped."""
    name, seed, clauses = channel.receive()
    channel.send("ready")
    if name == "dlm":
        channel.send(seconds_of(lambda: dlmsat.solvers.Solver(name, clauses, seed=seed).solve()))
    else:
        channel.send(seconds_of(lambda: pysat.solvers.Solver(name, clauses).solve()))


def seconds_to_solve(clauses: list[list[int]], name: str, seed: int, limit: float) -> float:
    with closing(Worker(f"{Path(__file__).stem}:serve")) as worker:
        worker.send([(name, seed, clauses)])
        worker.receive(Budget())
        return float(worker.receive(Budget(limit)) or inf)


def satisfiable(arguments: argparse.Namespace) -> None:
    """Loading and one call, against the fastest back end. A time-out gives no ratio."""
    print_header("Formula", "dlmsat, s", "Best back end", "Its time, s", "Speed-up")
    for path in arguments.formulas:
        clauses, limit = list(read(path)), arguments.time_limit
        seeds = range(arguments.repeats)
        ours = median(seconds_to_solve(clauses, "dlm", seed, limit) for seed in seeds)
        best, theirs = "none", inf
        for name in BACK_ENDS:
            if (seconds := seconds_to_solve(clauses, name, 0, min(limit, theirs))) < theirs:
                best, theirs = name, seconds
        times = [f"{time:.3f}" if time < inf else f"over {limit:g}" for time in (ours, theirs)]
        ratio = f"{theirs / ours:.1f}" if max(ours, theirs) < inf else ""
        name = path.name.partition(".cnf")[0]
        print(f"| {name} | {times[0]} | {best} | {times[1]} | {ratio} |", flush=True)


def fronts(arguments: argparse.Namespace) -> None:
    """One call through Solver, with its default partner, and through solve."""
    print_header("Formula", "`Solver`, s", "`solve`, s", "Ratio")
    for path in arguments.formulas:
        clauses, runs = list(read(path)), []
        for seed in range(arguments.repeats):
            started = time.monotonic()
            dlmsat.solvers.Solver(bootstrap_with=clauses, seed=seed).solve()
            runs.append((time.monotonic() - started, dlmsat.solve(clauses, seed=seed).seconds))
        ours, theirs = map(geometric_mean, zip(*runs, strict=True))
        name = path.name.partition(".cnf")[0]
        print(f"| {name} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} |", flush=True)


def memory(arguments: argparse.Namespace) -> None:
    """The peak memory over 100,000 rounds of create, solve and delete."""
    chain = [[variable, variable + 1] for variable in range(1, 400)]
    print_header("Rounds", "Peak memory, KiB")
    for number in range(1, 100_001):
        with dlmsat.solvers.Solver(bootstrap_with=chain) as solver:
            solver.solve()
            solver.solve([-1, -2])
        if number in (1000, 10_000, 100_000):
            print(f"| {number:,} | {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:,} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    tables = parser.add_subparsers(required=True)
    for table in loading, satisfiable, fronts, memory:
        command = tables.add_parser(table.__name__, help=table.__doc__)
        command.set_defaults(table=table)
        if table is not memory:
            command.add_argument("--repeats", type=int, default=3)
        if table in (satisfiable, fronts):
            command.add_argument("formulas", nargs="+", type=Path)
        if table is satisfiable:
            command.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    arguments.table(arguments)


if __name__ == "__main__":
    main()
