"""Has one engine go first, so that quicker ones do not hide its faults."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import product
from unittest.mock import patch

from dlmsat.portfolio.policy import Record
from dlmsat.portfolio.schedule import Scheduler

# By class, the engines that can make a claim, and the work for which each has the lead.
LEADS = {
    "Branching": 3_000_000,
    "Cdcl": 10_000_000,
    "ClauseLns": 30_000_000,
    "Cover": 300_000,
    "Cut": 300_000,
    "Cores": 10_000_000,
    "Diving": 3_000_000,
    "Fixing": 10**12,
    "Jumping": 1_000_000,
    "LinearSearch": 10_000_000,
    "Lns": 150_000_000,
    "MatrixRelaxation": 3_000_000,
    "Minimise": 300_000,
    "Mip": 10**12,
    "Partner": 10_000_000,
    "Perturbing": 300_000,
    "Relaxation": 3_000_000,
    "Rows": 300_000,
    "Satisfy": 300_000,
    "Simplifier": 1_000_000,
}

# Some have nothing to do until these others have had their lead.
PRELUDES = {
    "Fixing": ["Rows", "Minimise", "Relaxation"],
    "Lns": ["Relaxation"],
    "Simplifier": ["Fixing"],
}

LATE = {"Diving", "Fixing", "Jumping", "MatrixRelaxation", "Perturbing", "Relaxation"}

# No engine waits for a problem to prove hard, and HiGHS's verdict goes unexamined.
SETTINGS = {
    "engines.linear_search.LinearSearch.STARTING_WORK": 0,
    "engines.fixing.WORTHWHILE_PART": 0,
    "portfolio.policy.FAIR_TURN": 0,
    "portfolio.policy.FAIR_PART": 0,
}


@contextmanager
def going_first(kind: str, in_workers: bool) -> Iterator[None]:
    share_of, kinds = Scheduler._first_share, [*PRELUDES.get(kind, []), kind]

    def leaders(scheduler: Scheduler) -> Iterator[Record]:
        for name, each in product(kinds, scheduler.records):
            is_named = type(getattr(each.engine, "_engine", each.engine)).__name__ == name
            if is_named and each.work < LEADS[name] and share_of(scheduler, each):
                yield each

    def forced_first_share(scheduler: Scheduler, record: Record) -> float:
        leader = record if scheduler._task.has_verdict else next(leaders(scheduler), record)
        return share_of(scheduler, record) if leader is record else 0

    settings = SETTINGS | {
        "portfolio.parallel.placement.WORK_IN_PROCESS": -1 if in_workers else 10**15
    }
    if not LATE.isdisjoint(kinds):
        settings |= {"task.task.OPENING": 0, "task.task.OPENING_PER_LITERAL": 0}
    with ExitStack() as stack:
        stack.enter_context(patch.object(Scheduler, "_first_share", forced_first_share))
        for name, value in settings.items():
            stack.enter_context(patch(f"dlmsat.{name}", value))
        yield
