"""One local search as it lives on a cluster's worker. ``cluster.py`` is the other end."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread
from typing import Any, NamedTuple
from weakref import ref

from dlmsat import __version__
from dlmsat._core import Search, pack, unpack
from dlmsat.common._base import Budget
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.incumbent import Incumbent
from dlmsat.task.limits import Limits
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings
from dlmsat.task.task import Task

CALLER = "caller"  # the credit for what the search is told
BUILD = f"dlmsat {__version__} ({sys.byteorder}-endian)"  # packed clauses depend on it
POLL_SECONDS = 0.05

# A turn is long beside the scheduler's cost for a task, and beside the opening of a call.
TURN = 100_000_000
TURN_PER_LITERAL = 240

Counts = tuple[int | None, int | None]
"""The flips and the iterations that may be made."""


class Report(NamedTuple):
    """What a turn has brought. The caller checks all of it."""

    finder: str | None  # of the model, or of a refutation if there is none
    values: bytes | None
    bound: int
    counts: tuple[int, int]
    is_stuck: bool  # another turn would be of no use


class TurnKeeper(Monitor):
    """Ends a call once the search has done the work of a turn."""

    task: "ref[Task]"

    def look_at(self, search: Search, limits: Limits, incumbent: Incumbent) -> None:
        literals = incumbent.numbering.given.literals
        if (task := self.task()) and task.limits.work >= TURN + TURN_PER_LITERAL * literals:
            limits.give_up()


class Searcher:
    """Made by the caller and copied to each thread of the cluster, where it takes turns.

    It is the result of a task, so dask frees it when the caller lets go of it or dies.
    """

    def __init__(self, task: Task) -> None:
        settings, self._build, self._formula = task.settings, BUILD, pack(task.formula)
        self._options: dict[str, Any] = settings.options | {"simplify": settings.simplify}
        has_start = task.start is not None and task.formula is task.numbering.formula
        self._start = task.numbered_start if has_start else None
        self._solver: Incremental | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A search that dask moves to disk starts over."""
        return vars(self) | {"_solver": None}

    def turn(self, stream: int, best: bytes | None, counts: Counts, seconds: float) -> Report:
        """Search on, trying to beat ``best``. A search that begins takes this random stream."""
        budget = Budget(seconds)
        solver = self._solver = self._solver or self._load(stream)
        task, incumbent, settings = solver.task, solver.incumbent, solver.task.settings
        task.limits.flips = task.limits.iterations = 0
        settings.max_flips, settings.max_iterations = counts
        with stopped_if_cancelled(budget):
            solver.solve(budget, start=(best, CALLER) if best else None)
        finder, values = incumbent.finder, incumbent.given
        if finder == CALLER:
            finder = values = None
        is_stuck = incumbent.proved or not task.over
        made = task.limits.flips, task.limits.iterations
        return Report(finder, values, incumbent.bound, made, is_stuck)

    def _load(self, stream: int) -> Incremental:
        if self._build != BUILD:
            raise ImportError(f"it has {BUILD}")
        settings = Settings(**self._options)
        settings.first_stream = stream
        solver = Incremental(unpack(*self._formula), settings, keeper := TurnKeeper())
        solver.task.start = self._start
        keeper.task = ref(solver.task)
        return solver


@contextmanager
def stopped_if_cancelled(budget: Budget) -> Iterator[None]:
    """Dask cannot interrupt a task that nobody wants any more; it only marks it."""
    from distributed import get_worker

    worker, done = get_worker(), Event()
    task = worker.state.tasks[worker.get_current_task()]

    def watch() -> None:
        while not done.wait(POLL_SECONDS):
            if task.state == "cancelled":
                budget.stop()

    Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()
