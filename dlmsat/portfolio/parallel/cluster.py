"""Searches on every thread of a dask.distributed cluster (Chen, 2001, section 3.3.3).

Each thread keeps one search, and each turn of that is a task. A task carries the best model out
and a better one back, so no search runs unless the caller keeps asking. Tasks name nothing of
dlmsat's, so the scheduler needs no copy of it, and a worker without one fails like any task.
"""

import pickle
import warnings
from contextlib import suppress
from functools import partial
from itertools import count
from operator import methodcaller
from queue import Empty, SimpleQueue
from time import sleep
from typing import Any
from uuid import uuid4

from dlmsat._core import Formula, RowSearch, Simplification, hard_part, is_plain
from dlmsat.common._base import Stopped
from dlmsat.common.connection import LARGE_TASK, NOTICE_SECONDS, Connection
from dlmsat.common.errors import ClusterError
from dlmsat.engines.bases.engine import Engine
from dlmsat.engines.satisfy import Satisfy
from dlmsat.model.costs import level_of_user
from dlmsat.portfolio.parallel.searcher import BUILD, Counts, Known, Report, Searcher
from dlmsat.task.task import Task

POLL_SECONDS = 0.003
RETURN_SECONDS = 0.1  # searches stop this long before the time limit, to be heard within it


class Slot:
    """A worker's thread, with the futures of its search and of the turn that is under way."""

    def __init__(self, worker: str, searcher: Any) -> None:
        self.worker, self.searcher = worker, searcher
        self.turn: Any = None
        self.granted: Counts = (0, 0)
        self.known: bytes | None = None  # the best model that it has
        self.is_stuck = False

    def release(self) -> None:
        for future in filter(None, (self.turn, self.searcher)):
            future.release()


class Cluster(Engine):
    """Takes the place of the local search here. Its own turns go to waiting for reports."""

    def __init__(self, task: Task, isolated: bool = False) -> None:
        self.name = task.settings.rule
        self._connection: Connection | None = None
        self._problem: Any = None
        self._slots: list[Slot] = []
        self._streams = count()
        super().__init__(task, isolated)

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return True

    def reset(self) -> None:
        self.pause()
        if self._connection:
            self._connection.close()
        self._connection, self.has_connection, self._stuck_in = None, False, 0

    def has_work(self) -> bool:
        return self._stuck_in != self.task.call

    def pause(self) -> None:
        """Cancel every task, and have the workers free the formula."""
        while self._slots:
            self._slots.pop().release()
        if self._problem:
            self._problem.release()
        self._problem = None
        self._reports: SimpleQueue[tuple[Slot, Report | Exception]] = SimpleQueue()
        self._workers: dict[str, int] = {}
        self._unfit: dict[str, str] = {}  # by worker, why it cannot search
        self._notice_due = self.task.budget.elapsed + NOTICE_SECONDS

    def run(self, work: int) -> int:
        task, connection = self.task, self._connected()
        try:
            self._follow_workers(connection)
            self._give_turns(connection.client)
        except Exception:
            if connection.client.status == "running":
                raise
            raise connection.lost() from None
        with suppress(Empty):
            self._hear(*self._reports.get(timeout=POLL_SECONDS))
            while not task.over:
                self._hear(*self._reports.get_nowait())
        if 0 in task.limits.left():
            task.limits.give_up()
        if self._slots and all(slot.is_stuck for slot in self._slots):
            self._stuck_in = task.call
        self._watch_for_standstill(connection)
        return work

    # The workers

    def _connected(self) -> Connection:
        budget = self.task.budget
        connection = self._connection or Connection(self.task.settings.scheduler)
        self._connection, self.has_connection = connection, True
        while connection.threads is None and not connection.failure:
            if budget.ended:
                warn(f"the scheduler at {connection.address} had not answered when the run ended")
                raise Stopped
            sleep(POLL_SECONDS)
        if connection.failure:
            self.reset()
            raise connection.failure
        return connection

    def _follow_workers(self, connection: Connection) -> None:
        """Start a search on each thread that has come, and forget those that have gone."""
        workers, client = connection.threads or {}, connection.client
        if workers == self._workers:
            return
        for worker in self._workers.keys() - workers.keys():
            self._dismiss(worker)
        if self._problem is None:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", LARGE_TASK)
                # The scheduler keeps a task, so no worker takes the last copy with it.
                pickled = pickle.dumps(Searcher(self.task))
                self._problem = submit(client, partial(bytes, pickled))
        for worker in sorted(workers.keys() - self._workers.keys()):
            for _ in range(workers[worker]):
                searcher = submit(client, pickle.loads, self._problem, workers=[worker])
                self._slots.append(Slot(worker, searcher))
        self._workers = workers
        self.task.monitor.say(f"cluster: {len(self._slots)} searches, {len(workers)} workers")

    def _dismiss(self, worker: str) -> None:
        for slot in [slot for slot in self._slots if slot.worker == worker]:
            self._slots.remove(slot)
            slot.release()

    def _watch_for_standstill(self, connection: Connection) -> None:
        """Workers may yet come, so none at all is no error."""
        now, scheduler = self.task.budget.elapsed, f"the scheduler at {connection.address}"
        if self._slots:
            self._notice_due = now + NOTICE_SECONDS
        elif now >= self._notice_due or self.task.budget.ended:
            self._notice_due = float("inf")
            if causes := [self._unfit[worker] for worker in self._workers]:
                raise ClusterError(f"no worker of {scheduler} can search: {causes[0]}")
            warn(f"{scheduler} has no worker; local search waits for one")

    # Turns

    def _give_turns(self, client: Any) -> None:
        task, reports = self.task, self._reports
        seconds = task.budget.remaining - RETURN_SECONDS

        async def await_report(slot: Slot, turn: Any) -> None:
            try:
                reports.put((slot, await turn))
            except Exception as error:
                reports.put((slot, error))

        for slot in self._slots:
            if slot.turn or slot.is_stuck or seconds <= 0 or 0 in (granted := self._grant()):
                continue
            best, rivals = self.incumbent.values, task.hints.rivals
            known = Known(None if best is slot.known else best, rivals.pop() if rivals else None)
            turn = methodcaller("turn", next(self._streams), known, granted, seconds)
            slot.turn = submit(client, turn, slot.searcher, workers=[slot.worker])
            slot.granted, slot.known = granted, best
            client.loop.add_callback(await_report, slot, slot.turn)

    def _grant(self) -> Counts:
        """An even part of the flips and iterations that are left, if others do not hold it."""

        def part(which: int) -> int | None:
            if (left := self.task.limits.left()[which]) is None:
                return None
            held = sum(slot.granted[which] or 0 for slot in self._slots)
            return min(left - held, -(-left // len(self._slots)))

        return part(0), part(1)

    def _hear(self, slot: Slot, report: Report | Exception) -> None:
        task = self.task
        if slot not in self._slots:
            return
        if isinstance(report, Exception):
            self._reject(slot.worker, report)
            return
        slot.turn, slot.granted, slot.is_stuck = None, (0, 0), report.is_stuck
        task.limits.count(*report.counts)
        if not self._accepts(report, slot):
            self._reject(slot.worker, ValueError("its answer is wrong"))

    def _accepts(self, report: Report, slot: Slot) -> bool:
        """Local search proves only by propagating and simplifying. Doing so here checks that."""
        task, finder = self.task, report.finder
        if finder and report.values and not task.consider_late(report.values, finder, slot.known):
            return False
        if not is_plain(task.formula):
            return True
        refutes = finder is not None and report.values is None
        if task.formula.rows and (refutes or report.bound > self.incumbent.bound):
            search = RowSearch(task.formula, {})
            search.catch_up(task.budget)
            if search.refuted:
                self.incumbent.refute("simplifier")
                return True
            self.incumbent.raise_bound(search.bound, "simplifier")
            return not refutes and report.bound <= search.bound
        return not (finder and refutes) or self._refute_clauses(finder)

    def _refute_clauses(self, finder: str) -> bool:
        task, budget, proof = self.task, self.task.budget, self.task.proof
        hard = hard_part(task.formula, budget)
        for level in (Satisfy.UNITS, Satisfy.PROBING, Satisfy.ELIMINATION):
            reduction = Simplification(hard, budget, level, proof is not None)
            if reduction.unsatisfiable:
                if proof is None or proof.replace(reduction.proof):
                    self.incumbent.refute(finder)
                return True
        return False

    def _reject(self, worker: str, error: Exception) -> None:
        connection = self._connected()
        if isinstance(error, OSError) or connection.client.status != "running":
            raise connection.lost()  # which fails every task, through no fault of its worker
        self._dismiss(worker)
        cause = str(error) or type(error).__name__
        if isinstance(error, ImportError):
            cause = f"it needs {BUILD} ({cause})"
        self._unfit[worker] = cause
        warn(f"the worker at {worker} is left out: {cause}")


def submit(client: Any, function: Any, *arguments: Any, **options: Any) -> Any:
    return client.submit(function, *arguments, key=f"dlmsat-{uuid4().hex}", **options)


def warn(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=level_of_user())
