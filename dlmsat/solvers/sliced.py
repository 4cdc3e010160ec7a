"""PySAT solvers that can search in slices, and so take turns and be stopped.

The slices call python-sat's extension directly. Its Python classes have the extension catch Ctrl-C
with a jump out of the search, which can leave the solver broken.
"""

from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from threading import Thread
from typing import Any

import pysolvers
from pysat.solvers import NoSuchSolverError, SolverNames

from dlmsat._base import Budget, Stopped
from dlmsat.sat._core import Formula
from dlmsat.sat.worker import POLL_SECONDS
from dlmsat.solvers.backend import Backend

LONGEST_BLIND_SLICE = 60_000_000  # work; signals and limits go unseen for a fifth of a second
LONGEST_UNWATCHED_SLICE = 5_000_000  # beside a longer one, starting a thread costs little
FEWEST_CONFLICTS = 10
MOST_CONFLICTS = 2**31 - 1
STOPPING_SECONDS = 0.1

# For each solver, how the extension's functions begin and where PySAT keeps the handle they take.
CADICALS = {f"cadical{number}": (f"cadical{number}", "cadical") for number in (103, 153, 195, 300)}
WITH_PROPAGATORS = {"ergo": ("ergo", "ergo"), "minisatep": ("minisatep", "minisat")}
GLUCOSES = {
    "gluecard3": ("gluecard3", "gluecard"),
    "gluecard4": ("gluecard41", "gluecard"),
    "glucose3": ("glucose3", "glucose"),
    "glucose4": ("glucose41", "glucose"),
    "glucose42": ("glucose421", "glucose"),
}
MINISATS = {
    "maplechrono": ("maplechrono", "maplesat"),
    "maplecm": ("maplecm", "maplesat"),
    "maplesat": ("maplesat", "maplesat"),
    "mergesat3": ("mergesat3", "mergesat"),
    "minicard": ("minicard", "minicard"),
    "minisat22": ("minisat22", "minisat"),
    "minisatgh": ("minisatgh", "minisat"),
}
ENTRIES = CADICALS | WITH_PROPAGATORS | GLUCOSES | MINISATS
NAME_OF = {
    alias: name
    for name, aliases in vars(SolverNames).items()
    if not name.startswith("_")
    for alias in aliases
}


def backend_for(formula: Formula, alias: str, options: dict[str, Any]) -> Backend:
    """The partner that one of PySAT's names stands for."""
    name = NAME_OF.get(alias.lower())
    if name is None:
        raise NoSuchSolverError(alias)
    # Only PySAT's own classes keep a pool of variables in step with the solver.
    if name not in ENTRIES or options.get("sync_with") is not None:
        return Backend(formula, name, options)
    interruptible = name in GLUCOSES or name in MINISATS
    return (InterruptibleBackend if interruptible else SlicedBackend)(formula, name, options)


class SlicedBackend(Backend):
    """A solver that holds the GIL while it searches, so that its slices have to be short."""

    can_stop = True

    def _bind(self) -> Callable[[list[int]], bool | None]:
        prefix, attribute = ENTRIES[self.name]
        self._inner = self.solver.solver
        handle = getattr(self._inner, attribute)
        self._solve_limited = partial(getattr(pysolvers, f"{prefix}_solve_lim"), handle)
        self._allow = partial(getattr(pysolvers, f"{prefix}_cbudget"), handle)
        self._read_counts = partial(getattr(pysolvers, f"{prefix}_acc_stats"), handle)
        self._work_per_conflict = 5000.0
        return partial(getattr(pysolvers, f"{prefix}_add_cl"), handle)

    def turn(self, assumptions: list[int], work: int, budget: Budget) -> bool | None:
        self.catch_up(budget)
        work_before, conflicts_before = self.work, self._counts["conflicts"]
        answer = self._slice(assumptions, work, budget)
        self._book(self._read_counts())
        self._inner.status, self._inner.prev_assumps = answer, assumptions
        self._assumptions = assumptions
        if answer is None:
            conflicts = self._counts["conflicts"] - conflicts_before
            self._work_per_conflict = (self.work - work_before) / max(conflicts, 1)
        return answer

    def _allow_work(self, work: int) -> None:
        conflicts = min(FEWEST_CONFLICTS + int(work / self._work_per_conflict), MOST_CONFLICTS)
        if self.limits:
            self._pass_limits()
            conflicts = max(1, min(conflicts, self.limits.get("conflicts", conflicts)))
        self._allow(conflicts)

    def _slice(self, assumptions: list[int], work: int, budget: Budget) -> bool | None:
        self._allow_work(min(work, LONGEST_BLIND_SLICE))
        if self.name in CADICALS:
            return (None, True, False)[int(self._solve_limited(assumptions, False))]
        answer: bool | None = self._solve_limited(assumptions, False, False)
        return answer


class InterruptibleBackend(SlicedBackend):
    """One of MiniSat's heirs, which can search without the GIL until they are interrupted.

    They begin their schedules of restarts and of forgetting anew with each slice, so slices must
    be free to grow. A long one runs in a thread while the caller watches the budget and signals.
    """

    relative_cost = 0.3
    _answering = False

    def _slice(self, assumptions: list[int], work: int, budget: Budget) -> bool | None:
        self._allow_work(work)
        # Glucose looks at its limits only when it restarts, so even a short slice may be long.
        may_overrun = self.name in GLUCOSES and not self._answering
        if work > LONGEST_UNWATCHED_SLICE or may_overrun:
            answer = self._watch(assumptions, budget)
        else:
            # Between quick answers the GIL is kept, as getting it back can take far longer.
            answer = self._solve_limited(assumptions, False, not self._answering)
        self._answering = answer is not None
        return answer

    def _watch(self, assumptions: list[int], budget: Budget) -> bool | None:
        solver, solve = self.solver, self._solve_limited
        result: Future[bool | None] = Future()

        def search(kept_alive: object) -> None:
            try:
                result.set_result(solve(assumptions, False, True))
            except Exception as error:
                result.set_exception(error)

        self._sound = False
        try:
            Thread(target=search, args=(solver,), daemon=True).start()
            while not (wait([result], POLL_SECONDS).done or budget.ended):
                pass
        finally:
            solver.interrupt()
            if wait([result], STOPPING_SECONDS).done:
                solver.clear_interrupt()
                self._sound = True
        if not self._sound:
            raise Stopped
        return result.result()
