"""Simulate the scheduler on many cores, and print the mean gap that each number of them reaches.

The scheduler, the engines and their messages are the real ones, but all run in this process, and
time is counted work. A worker's reports arrive when its turn would have ended. Memory bandwidth is
left out, and so is the time that the host takes to schedule and to check solutions.
"""

import marshal
from collections import deque
from collections.abc import Iterable
from contextlib import ExitStack
from functools import partial
from math import exp, log
from pathlib import Path
from statistics import fmean
from typing import Any
from unittest.mock import patch

import dlmsat
from dlmsat.portfolio.parallel import messages
from dlmsat.portfolio.parallel.placement import WORK_TO_START
from dlmsat.portfolio.parallel.remote import RemoteTask
from dlmsat.portfolio.policy import Record
from dlmsat.portfolio.schedule import Scheduler
from scripts.benchmarks.common import gap_of, launch, parser_for, print_table, run_jobs
from scripts.benchmarks.gate import Case, cases_in

SETS = ("applications", "programs", "mixed")
LEAST_GAP = 0.001  # added to each before the geometric mean


class Clock:
    def __init__(self, end: float) -> None:
        self.now, self.end = 0, end

    def await_reply(self, workers: list["Worker"], seconds: float) -> None:
        self.now = max(self.now, min(worker.free_at for worker in workers))


class Worker:
    """Takes each turn at once, and holds back its replies. It is its task's channel too."""

    is_frozen = False

    def __init__(self, clock: Clock, *_: object) -> None:
        self.free_at, self.is_usable = clock.now + WORK_TO_START, True
        self._clock, self._replies = clock, deque[Any]()
        self._task: Any = None

    def send(self, items: Iterable[Any]) -> None:
        if isinstance(items, tuple):  # a reply, from the task
            self._replies.append(marshal.loads(marshal.dumps(items)))
            return
        for request in map(messages.unpacked, items):
            if isinstance(request, messages.Start):
                self._task = RemoteTask(request, self)
                continue
            is_turn = isinstance(request, messages.Turn)
            is_new = is_turn and request.engine not in self._task.engines
            self._task.follow(request)
            if is_turn:
                loading = type(self._task.engines[request.engine])(self._task).backlog() * is_new
                work = loading + messages.unpacked(self._replies[-1]).work
                self.free_at = max(self.free_at, self._clock.now) + work

    def receive(self, budget: object, waits: bool, deadline: float) -> Any:
        if waits:
            self._clock.await_reply([self], 0)
        is_due = self.free_at <= self._clock.now <= self._clock.end
        return self._replies.popleft() if self._replies and is_due else None

    def has_message(self) -> bool:
        return False

    def seconds(self) -> float:
        return 0

    def close(self) -> None:
        self.is_usable = False
        for engine in self._task.engines.values():
            engine.reset()


def simulated_gap(case: Case, cores: int, work: float, seed: int) -> float:
    clock, give_turn = Clock(work), Scheduler._give_turn

    def timed_turn(scheduler: Scheduler, record: Record) -> None:
        is_here, before = not record.engine.in_worker(), record.work
        give_turn(scheduler, record)
        clock.now += (record.work - before) * is_here
        if clock.now > clock.end:
            record.engine.task.limits.give_up()

    replacements = {
        "portfolio.schedule.Scheduler._give_turn": timed_turn,
        "portfolio.parallel.proxy.Worker": partial(Worker, clock),
        "common.workers.worker.await_reply": clock.await_reply,
        "portfolio.policy.usable_cores": lambda: cores,
    }
    with ExitStack() as stack:
        for name, replacement in replacements.items():
            stack.enter_context(patch(f"dlmsat.{name}", replacement))
        is_maxsat = case.group == "applications"
        result = dlmsat.solve(case.path, maxsat=is_maxsat, threads=cores, seed=seed, time_limit=1e6)
    assert case.best is not None
    cost = None if result.model is None else float(result.cost or 0)
    return gap_of(cost, case.best)


def gaps_on(cores: list[int], work: float, seeds: int, case: Case) -> list[float]:
    return [fmean(simulated_gap(case, n, work, seed) for seed in range(seeds)) for n in cores]


def main() -> None:
    parser = parser_for(__doc__, work=2_000_000_000, seeds=1, jobs=1)
    parser.add_argument("root", type=Path, metavar="BENCHMARKS")
    parser.add_argument("files", nargs="+", metavar="NAME", help="a part of an instance's name")
    parser.add_argument("--cores", nargs="+", type=int, default=[1, 2, 8, 32])
    arguments = parser.parse_args()
    sets = [group for group in SETS if (arguments.root / group).is_dir()]
    known = [case for group in sets for case in cases_in(arguments.root, group)]
    cases = [next(case for case in known if name in case.path.name) for name in arguments.files]
    measure = partial(gaps_on, arguments.cores, arguments.work, arguments.seeds)
    gaps = list(run_jobs(measure, cases, arguments.jobs))
    means = [exp(fmean(log(x + LEAST_GAP) for x in own)) for own in zip(*gaps, strict=True)]
    rows = zip([*arguments.files, "Geometric mean"], [*gaps, means], strict=True)
    print_table(
        ["Instance", *(f"{cores} cores" for cores in arguments.cores)],
        ([name, *(f"{gap:.1%}" for gap in own)] for name, own in rows),
    )


if __name__ == "__main__":
    launch(main)
