"""Print how dlmsat.solvers.Solver compares with PySAT's solvers, side by side."""

import argparse
import resource
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import numpy as np
import pysat.solvers
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

import dlmsat.solvers
from dlmsat._base import Budget
from dlmsat.sat.channel import Channel
from dlmsat.sat.formats.reading import read
from dlmsat.sat.worker import Worker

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


def optimise(formula: WCNF, name: str) -> None:
    with RC2(formula.copy(), solver=name) as rc2:
        rc2.compute()


def enumerate_models(clauses: list[list[int]], solver_class: Any) -> None:
    with solver_class(bootstrap_with=clauses) as solver:
        for _ in islice(solver.enum_models(), 5000):
            pass


def incremental(arguments: argparse.Namespace) -> None:
    """RC2 on each weighted formula and up to 5,000 models of each plain one, against Glucose 3."""
    dlmsat.solvers.register()
    print_header("Task", "dlmsat, s", "Glucose 3, s", "Ratio")
    for path in arguments.formulas:
        formula = read(path)
        if formula.weighted:
            wcnf = WCNF()
            for clause, weight in zip(formula, formula.weights(), strict=True):
                wcnf.append(clause, weight=weight)
            task, ours, theirs = "RC2", *(partial(optimise, wcnf, name) for name in ("dlm", "g3"))
        else:
            classes = dlmsat.solvers.Solver, pysat.solvers.Glucose3
            task, clauses = "models", list(formula)
            ours, theirs = (partial(enumerate_models, clauses, each) for each in classes)
        compare(f"{task}, {path.name.partition('.')[0]}", ours, theirs, arguments.repeats)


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
        return float(worker.receive(Budget(limit)) or limit)


def satisfiable(arguments: argparse.Namespace) -> None:
    """Loading and one call, against the fastest back end. A run past the limit counts as that."""
    print_header("Formula", "dlmsat, s", "Best back end", "Its time, s", "Speed-up")
    ratios = []
    for path in arguments.formulas:
        clauses, limit = list(read(path)), arguments.time_limit
        seeds = range(arguments.repeats)
        ours = median(seconds_to_solve(clauses, "dlm", seed, limit) for seed in seeds)
        best = "none"
        for name in BACK_ENDS:
            if (seconds := seconds_to_solve(clauses, name, 0, limit)) < limit:
                best, limit = name, seconds
        ratios.append(limit / ours)
        name = path.name.partition(".cnf")[0]
        print(f"| {name} | {ours:.3f} | {best} | {limit:.3f} | {ratios[-1]:.1f} |", flush=True)
    print(f"| geometric mean | | | | {geometric_mean(ratios):.1f} |")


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
    for table in loading, incremental, satisfiable, memory:
        command = tables.add_parser(table.__name__, help=table.__doc__)
        command.set_defaults(table=table)
        if table is not memory:
            command.add_argument("--repeats", type=int, default=3)
        if table in (incremental, satisfiable):
            command.add_argument("formulas", nargs="+", type=Path)
        if table is satisfiable:
            command.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    arguments.table(arguments)


if __name__ == "__main__":
    main()
