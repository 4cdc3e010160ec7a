"""How an engine in a worker process takes turns.

The requests are the number of variables with the seed, batches of clauses with their weights, an
empty batch, and then one for each turn: its work, the best cost, and the best values if they are
new. The replies are models, lower bounds, and the pause that ends a turn.
"""

import gc
from collections.abc import Callable, Iterator
from queue import SimpleQueue
from threading import Thread
from typing import Any

from dlmsat.sat.effort import search_work

MODEL, BOUND, PAUSE = "model", "bound", "pause"

# In the work units of local search, for what Python and the solver do around a call.
PER_CALL = 5000
PER_ASSUMPTION = 30
LEAST_PROPAGATIONS = 100_000
MOST_CONFLICTS = 2**31 - 1


class Turns:
    """Counts an engine's work, and holds it up from within whenever a turn is used up."""

    def __init__(self, requests: Iterator[Any], reply: Callable[[Any], None]) -> None:
        self.variables, self.seed = next(requests)
        self.best_cost = 0
        self.news: bytes | None = None  # the values of a solution that another engine found
        self._requests, self._reply = requests, reply
        self._spent = self._allowed = 0
        self._conflicts = self._propagations = 0

    def clauses(self) -> Iterator[tuple[list[int], int | None]]:
        """The formula. Its end begins the first turn."""
        for clauses, weights in iter(self._requests.__next__, ()):
            yield from zip(clauses, weights, strict=True)
        self._await_turn()

    def report_model(self, model: list[int]) -> None:
        values = bytes([False, *(literal > 0 for literal in model[: self.variables])])
        self._reply((MODEL, values.ljust(self.variables + 1, b"\0")))

    def report_bound(self, bound: int) -> None:
        self._reply((BOUND, bound))

    def charge(self, work: int) -> None:
        self._spent += work
        if self._spent >= self._allowed:
            self._reply((PAUSE, self._spent))
            self._await_turn()

    def try_solving(self, solver: Any, assumptions: list[int]) -> bool | None:
        """One call, within the budget that has been set on the solver."""
        answer: bool | None = solver.solve_limited(assumptions)
        counts = solver.accum_stats()
        conflicts, propagations = counts["conflicts"], counts["propagations"]
        work = search_work(conflicts - self._conflicts, propagations - self._propagations, 0)
        self._conflicts, self._propagations = conflicts, propagations
        self.charge(work + PER_CALL + PER_ASSUMPTION * len(assumptions))
        return answer

    def solve(self, solver: Any, assumptions: list[int]) -> bool:
        """The answer, over as many turns as it takes."""
        answer = None
        while answer is None:
            solver.conf_budget(MOST_CONFLICTS)
            solver.prop_budget(LEAST_PROPAGATIONS + self._allowed // search_work(0, 1, 0))
            answer = self.try_solving(solver, assumptions)
        solver.prop_budget(-1)
        return answer

    def _await_turn(self) -> None:
        self._allowed, self.best_cost, values = next(self._requests)
        self._spent, self.news = 0, values or self.news


def replies_of(engine: Callable[[Turns], None], requests: Iterator[Any]) -> Iterator[Any]:
    """Run an engine in a thread, since it replies from deep in calls that cannot yield."""
    gc.disable()  # clauses are millions of lists, none of them in a cycle
    replies: SimpleQueue[Any] = SimpleQueue()

    def work() -> None:
        try:
            engine(Turns(requests, replies.put))
            replies.put(None)
        except BaseException as error:
            replies.put(error)

    Thread(target=work, daemon=True).start()
    for reply in iter(replies.get, None):
        if isinstance(reply, BaseException):
            raise reply
        yield reply
