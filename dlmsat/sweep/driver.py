"""Handing out the runs that a store lacks, and storing each result as it comes."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple, Protocol

from tqdm import tqdm

from dlmsat.sweep.instances import BestCosts, Instance
from dlmsat.sweep.result import Outcome, Result, Run, Unreadable
from dlmsat.sweep.solver import Solver
from dlmsat.sweep.store import Store
from dlmsat.sweep.text import printable

REFRESH_SECONDS = 1
LOG_SECONDS = 30  # between updates of a progress bar that goes to a file


class Pool(Protocol):
    def capacity(self) -> int:
        """How many runs can go on at once."""

    def submit(self, run: Run) -> Any:
        """Start a run and return its future."""

    def result(self, future: Any, run: Run) -> Result: ...

    def close(self) -> None: ...


class Plan(NamedTuple):
    solvers: list[Solver]
    instances: list[Instance]
    seeds: range
    best_costs: BestCosts

    @property
    def size(self) -> int:
        return len(self.solvers) * len(self.instances) * len(self.seeds)

    def runs(self) -> Iterator[Run]:
        """An instance is read once, and the solvers take turns so that they share any noise."""
        for instance in self.instances:
            best = self.best_costs.of(instance.path)
            for seed in self.seeds:
                for solver in self.solvers:
                    target = best if solver.rules.stop_at_best else None
                    yield Run(solver, instance, seed, target)


def finished_runs(pool: Pool, runs: Iterable[Run], progress: tqdm) -> Iterator[tuple[Any, Run]]:
    """Futures as they finish. A place is filled only after its last result has been dealt with."""
    waiting = iter(runs)
    running: dict[Any, Run] = {}
    finished: SimpleQueue[Any] = SimpleQueue()
    while True:
        for run in islice(waiting, max(0, pool.capacity() - len(running))):
            future = pool.submit(run)
            running[future] = run
            future.add_done_callback(finished.put)
        if not running:
            return
        with suppress(Empty):
            future = finished.get(timeout=REFRESH_SECONDS)
            yield future, running.pop(future)
        progress.update(0)


def announce(message: str) -> None:
    tqdm.write(f"dlmsat: {printable(message)}", file=sys.stderr)


def sweep(plan: Plan, store: Store, pool: Pool, *, quiet: bool) -> set[Instance]:
    """Complete the plan, and return the instances that had to be skipped."""
    store.enter(plan.solvers, plan.instances)
    store.list_costs(plan.instances, plan.best_costs)
    skipped: set[Instance] = set()
    missing = (run for run in plan.runs() if run.instance not in skipped and run not in store)
    with tqdm(
        total=plan.size,
        initial=sum(run in store for run in plan.runs()),
        unit="run",
        smoothing=0,
        miniters=0,
        mininterval=0.2 if sys.stderr.isatty() else LOG_SECONDS,
        disable=quiet,
    ) as progress:
        for future, run in finished_runs(pool, missing, progress):
            try:
                result = pool.result(future, run)
            except Unreadable as error:
                if run.instance not in skipped:
                    announce(f"warning: skipped {error}")
                skipped.add(run.instance)
                continue
            store.add(run, result)
            progress.update()
            if result.outcome == Outcome.WRONG:
                culprit = f"{run.solver.name} on {run.instance.path}, seed {run.seed}"
                announce(f"WRONG ANSWER from {culprit}: {result.detail}")
    return skipped
