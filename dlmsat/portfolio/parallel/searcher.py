"""The searches on one thread of a cluster. ``cluster.py`` is the other end."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread
from typing import Any, NamedTuple

from dlmsat import __version__
from dlmsat._core import is_plain, pack, unpack
from dlmsat.common._base import Budget
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings, seed_for
from dlmsat.task.task import Task

CALLER = "caller"  # the credit for what the search is told
CHECKABLE = ("simplifier", "trivial")  # the provers whose work the caller can repeat
BUILD = f"dlmsat {__version__} ({sys.byteorder}-endian)"  # packed clauses depend on it
POLL_SECONDS = 0.05

# A turn is long beside the scheduler's cost for a task.
TURN = 100_000_000
TURN_PER_LITERAL = 240

Counts = tuple[int | None, int | None]
"""The flips and the iterations that may be made."""


class Known(NamedTuple):
    """The caller's best solution if that is news, and one that is to be merged with it."""

    best: bytes | None
    rival: bytes | None


class Report(NamedTuple):
    """What a turn has brought. The caller checks all of it."""

    finder: str | None  # of the model, or of a refutation if there is none
    values: bytes | None
    bound: int
    counts: tuple[int, int]
    is_stuck: bool  # another turn would be of no use


class Searcher:
    """Made by the caller and copied to each thread of the cluster, where it takes turns.

    Local search and the neighbourhood search share them by the usual rule. It is the result of a
    task, so dask frees it when the caller lets go of it or dies.
    """

    def __init__(self, task: Task) -> None:
        settings, self._build, self._formula = task.settings, BUILD, pack(task.formula)
        self._options: dict[str, Any] = settings.options | {"simplify": settings.simplify}
        self._options["algorithm"] = settings.algorithm
        has_start = task.start is not None and task.formula is task.numbering.formula
        self._start = task.numbered_start if has_start else None
        self._solver: Incremental | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A search that dask moves to disk starts over."""
        return vars(self) | {"_solver": None}

    def turn(self, stream: int, known: Known, counts: Counts, seconds: float) -> Report:
        """Search on, trying to beat the best. A search that begins takes this random stream."""
        solver = self._solver = self._solver or self._load(stream)
        task, incumbent, limits = solver.task, solver.incumbent, solver.task.limits
        limits.budget, limits.given_up, limits.is_told = Budget(seconds), False, True
        limits.flips = limits.iterations = 0
        task.settings.max_flips, task.settings.max_iterations = counts
        task.settings.max_work = limits.work + TURN + TURN_PER_LITERAL * task.formula.literals
        if known.best:
            incumbent.consider(known.best, CALLER)
        if known.rival:
            task.hints.add_rival(known.rival)
        before = incumbent.values
        with stopped_if_cancelled(limits.budget):
            if not task.over:
                solver.go_on()
        values = None if incumbent.values is before else incumbent.values
        is_refuted = incumbent.refuted and incumbent.finder in CHECKABLE and is_plain(task.formula)
        return Report(
            finder=incumbent.finder if values or is_refuted else None,
            values=values,
            bound=incumbent.bound if incumbent.prover in CHECKABLE else 0,
            counts=(limits.flips, limits.iterations),
            is_stuck=incumbent.proved or not task.over,
        )

    def _load(self, stream: int) -> Incremental:
        if self._build != BUILD:
            raise ImportError(f"it has {BUILD}")
        self._options["seed"] = seed_for(self._options["seed"], stream)
        settings = Settings(**self._options)
        settings.first_stream, settings.once, settings.is_on_cluster = stream, True, True
        solver = Incremental(unpack(*self._formula), settings)
        solver.task.start, solver.keeps_gaps = self._start, True
        solver.idle()
        solver.task.begin([], Budget())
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
