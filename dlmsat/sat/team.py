"""Several searches over one shared formula (Chen, 2001, section 3.3.3)."""

from typing import TYPE_CHECKING, Self

from dlmsat._base import Budget
from dlmsat.sat._core import Index, Search

if TYPE_CHECKING:
    from threading import Thread

SLICE = 1 << 20
"""Work between two looks at the other searches: a few milliseconds."""


class Team:
    """Searches that differ in random stream, and through it in the order of their tactics.

    The first, the leader, runs in the caller's thread during :meth:`run`. Each of the others has
    a thread of its own and keeps going, also between calls, until one succeeds or the team rests.
    They never need the GIL, so a partner that holds it does not slow them.
    """

    def __init__(
        self, index: Index, options: dict[str, object], threads: int = 1, start: bytes | None = None
    ) -> None:
        self.searches = [
            Search(index, share_of(options, stream, threads), stream, start)
            for stream in range(threads)
        ]
        self.leader = self.searches[0]
        self.winner: Search | None = None
        self._threads: list[Thread] = []
        self._shift = Budget()
        self._failure: Exception | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.rest()

    def run(self, budget: Budget, work: int) -> bool:
        """Give the leader this much work, and tell whether ``winner`` has succeeded."""
        self.winner = None
        if len(self.searches) == 1:
            self.leader.run(budget, work)
        else:
            self._run_with_others(budget, work)
        if not self._threads:
            self.winner = next((search for search in self.searches if search.succeeded), None)
        return self.winner is not None

    def rest(self) -> None:
        """Stop the other threads. Their searches can then be read, changed and resumed."""
        self._shift.stop()
        while self._threads:
            self._threads[-1].join()
            self._threads.pop()
        if self._failure:
            failure, self._failure = self._failure, None
            raise failure

    @property
    def finished(self) -> bool:
        return not self._threads and all(search.finished for search in self.searches)

    @property
    def flips(self) -> int:
        return sum(search.flips for search in self.searches)

    @property
    def iterations(self) -> int:
        return sum(search.iterations for search in self.searches)

    def _run_with_others(self, budget: Budget, work: int) -> None:
        if not self._threads:
            self._start_others()
        while work > 0 and not (self.leader.finished or self._shift.stopped or budget.ended):
            self.leader.run(budget, min(work, SLICE))
            work -= SLICE
        if self.leader.finished and not self.leader.succeeded:
            for thread in self._threads:
                thread.join(timeout=0.01 / len(self._threads))
            if any(thread.is_alive() for thread in self._threads) and not budget.ended:
                return
        if self.leader.finished or self._shift.stopped or budget.ended:
            self.rest()

    def _start_others(self) -> None:
        from threading import Thread

        self._shift = Budget()
        for search in self.searches[1:]:
            thread = Thread(target=self._work, args=(search,), daemon=True)
            try:
                thread.start()
            except RuntimeError:
                raise MemoryError("no room for another thread") from None
            self._threads.append(thread)

    def _work(self, search: Search) -> None:
        try:
            if search.run(self._shift):
                self._shift.stop()
        except Exception as failure:
            self._failure = failure
            self._shift.stop()


def share_of(options: dict[str, object], member: int, members: int) -> dict[str, object]:
    """The options of one member: limits on flips and iterations hold for the team as a whole."""
    shares = {
        name: (limit + members - 1 - member) // members
        for name in ("max_flips", "max_iterations")
        if isinstance(limit := options.get(name), int)
    }
    return options | shares
