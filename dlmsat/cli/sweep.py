"""Run solvers on instances with several seeds, as a competition does, and check every answer.

The same command resumes a sweep that was interrupted, or adds solvers, instances and seeds to it.

A solver is NAME=COMMAND, split into words as a shell would, but run without one. Its fields:
  {file}        the instance as it is stored; added at the end if no field names a file
  {plain}       a plain, normalised copy with a "p cnf" or "p wcnf" header
  {headerless}  the same, but WCNF is in the format of 2022
  {seed}  {time_limit}
A command that starts with dlmsat is this program, and is also given the seed.

example:
  dlmsat sweep instances/*.cnf --out results --time-limit 10 --seeds 3 --normalise \\
      --solver 'a3=dlmsat --algorithm a3' --solver 'kissat=kissat -q --seed={seed} {file}'
"""

import argparse
import re
import shutil
import sys
from contextlib import closing
from typing import NoReturn

from dlmsat.cli import INTERRUPTED
from dlmsat.cli.arguments import FLAGS, bounded, seconds
from dlmsat.cli.report import add_best_costs, print_tables
from dlmsat.cli.signals import on_signals
from dlmsat.common.errors import InputError, UsageError
from dlmsat.sweep.dask_workers import ClusterPool
from dlmsat.sweep.driver import Plan, Pool, sweep
from dlmsat.sweep.instances import BestCosts, find_instances
from dlmsat.sweep.local_workers import LocalPool
from dlmsat.sweep.scores import VIRTUAL_BEST, make_report
from dlmsat.sweep.solver import Rules, Solver, parse_solver
from dlmsat.sweep.store import writing

duration = bounded(float, 0.001, 1e9, "seconds from 0.001 to 1e9")
count = bounded(int, 1, 10**9, "a whole number from 1 to 10^9")
first_seed = bounded(int, 0, 2**62, "a whole number from 0 to 2^62")


def memory_size(text: str) -> int:
    size = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?(?:([KMGT])(?:I?B)?)?", text.upper())
    if not size or not float(size[1]):
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 4G, not {text!r}")
    return int(float(size[1]) * 1024 ** (1 + "KMGT".index(size[2] or "M")))


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="a formula, a folder, a glob, or a list of them")
    add("--out", required=True, metavar="DIR", help="where the results are kept")
    add("--solver", action="append", metavar="NAME=COMMAND", help="repeatable (default: dlmsat)")
    add("--seeds", type=count, default=1, metavar="N", help="runs of each pair (default: 1)")
    add("--seed", type=first_seed, default=1, metavar="N", help="the first seed (default: 1)")
    add(
        *FLAGS["time-limit"],
        type=duration,
        default=60.0,
        metavar="SECONDS",
        help="a run (default: 60)",
    )
    add("--grace", type=duration, default=2.0, metavar="SECONDS", help="to SIGKILL (default: 2)")
    add("--memory-limit", type=memory_size, metavar="SIZE", help="a run: 4G, 500M, or MiB")
    add("--normalise", "--normalize", action="store_true", help="outside solvers get {plain}")
    add("--maxsat", action="store_true", help="read plain CNF as all soft")
    add_best_costs(parser)
    add("--stop-at-best", action="store_true", help="stop a run once it prints the listed cost")
    add("--jobs", type=count, metavar="N", help="runs at once (default: 1, or the whole cluster)")
    add("--scheduler", metavar="ADDRESS", help="run on this dask.distributed scheduler")
    add(
        "--worker-wait",
        type=seconds,
        default=60.0,
        metavar="SECONDS",
        help="for missing or paused dask workers (default: 60; inf for ever)",
    )
    add(*FLAGS["quiet"], action="store_true", help="print neither progress nor the report")


def chosen_solvers(arguments: argparse.Namespace) -> list[Solver]:
    rules = Rules(*(getattr(arguments, name) for name in Rules._fields))
    solvers: dict[str, Solver] = {}
    for text in arguments.solver or ["dlmsat"]:
        one = parse_solver(text, rules, normalise=arguments.normalise)
        if one.name in (*solvers, VIRTUAL_BEST):
            raise UsageError(f"the solver name {one.name!r} is taken; write NAME=COMMAND")
        if not (one.is_dlmsat or arguments.scheduler or shutil.which(one.words[0])):
            raise InputError(f"solver {one.name}: {one.words[0]} is not an executable program")
        solvers[one.name] = one
    return list(solvers.values())


def open_pool(arguments: argparse.Namespace, runs: int) -> Pool:
    if arguments.scheduler:
        return ClusterPool(arguments.scheduler, arguments.jobs, arguments.worker_wait)
    return LocalPool(min(arguments.jobs or 1, runs))


def interrupt() -> NoReturn:
    raise KeyboardInterrupt


def run(arguments: argparse.Namespace) -> int:
    if arguments.stop_at_best and not arguments.best_costs:
        raise UsageError("--stop-at-best needs --best-costs")
    solvers = chosen_solvers(arguments)
    instances = find_instances(arguments.paths)
    best_costs = BestCosts(arguments.best_costs)
    best_costs.require_any(instance.path for instance in instances)
    seeds = range(arguments.seed, arguments.seed + arguments.seeds)
    plan = Plan(solvers, instances, seeds, best_costs)
    try:
        with (
            on_signals(interrupt),
            closing(open_pool(arguments, plan.size)) as pool,
            writing(arguments.out) as store,
        ):
            skipped = sweep(plan, store, pool, quiet=arguments.quiet)
    except KeyboardInterrupt:
        print("dlmsat: interrupted; the same command resumes the sweep", file=sys.stderr)
        return INTERRUPTED
    if not arguments.quiet and len(skipped) < len(instances):
        print_tables(make_report(arguments.out))
    if skipped:
        raise InputError(f"skipped {len(skipped)} of {len(instances)} instances, as named above")
    return 0
