"""Has one engine go first, so that quicker ones do not hide its faults."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from dlmsat.sat.record import Record
from dlmsat.sat.schedule import Scheduler

# By class, the engines that can make a claim, and the work for which each has the lead.
LEADS = {
    "Branching": 3_000_000,
    "Cdcl": 10_000_000,
    "Cores": 10_000_000,
    "LinearSearch": 10_000_000,
    "Mip": 10**12,
    "Partner": 10_000_000,
    "Relaxation": 3_000_000,
    "Rows": 300_000,
    "Satisfy": 300_000,
    "Simplifier": 1_000_000,
}

# No engine waits for a problem to prove hard, and HiGHS's verdict goes unexamined.
SETTINGS = {
    "engines.linear_search.LinearSearch.STARTING_WORK": 0,
    "policy.SIMPLIFY_AFTER": -(10**9),
    "policy.FAIR_TURN": 0,
    "policy.FAIR_PART": 0,
}


@contextmanager
def going_first(kind: str, in_workers: bool) -> Iterator[None]:
    share_of = Scheduler._share_of

    def is_forced(record: Record) -> bool:
        return type(getattr(record.engine, "_engine", record.engine)).__name__ == kind

    def forced_share_of(scheduler: Scheduler, record: Record) -> float:
        if scheduler._task.has_verdict:
            return share_of(scheduler, record)
        leaders = (each for each in scheduler.records if is_forced(each))
        leads = any(each.work < LEADS[kind] and share_of(scheduler, each) for each in leaders)
        return 0 if leads and not is_forced(record) else share_of(scheduler, record)

    settings = SETTINGS | {"parallel.placement.WORK_IN_PROCESS": -1 if in_workers else 10**15}
    if kind == "Relaxation":
        settings |= {"policy.OPENING": 0, "policy.OPENING_PER_LITERAL": 0}
    with ExitStack() as stack:
        stack.enter_context(patch.object(Scheduler, "_share_of", forced_share_of))
        for name, value in settings.items():
            stack.enter_context(patch(f"dlmsat.sat.{name}", value))
        yield
