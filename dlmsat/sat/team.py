"""Several searches over one shared formula (Chen, 2001, section 3.3.3)."""

from _thread import LockType, allocate_lock, start_new_thread
from time import sleep
from typing import Self

from dlmsat._base import Budget
from dlmsat.sat._core import Index, Search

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
        # Each other thread holds its lock while it runs. Thread.start and Thread.join are not
        # used, as they lose track of the thread when Ctrl-C arrives in the middle.
        self._locks: list[LockType] = []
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
        if not self._locks:
            self.winner = next((search for search in self.searches if search.succeeded), None)
        return self.winner is not None

    def rest(self) -> None:
        """Stop the other threads. Their searches can then be read, changed and resumed."""
        self._shift.stop()
        while self._locks:
            with self._locks[-1]:
                self._locks.pop()
        if self._failure:
            failure, self._failure = self._failure, None
            raise failure

    @property
    def finished(self) -> bool:
        return not self._locks and all(search.finished for search in self.searches)

    @property
    def flips(self) -> int:
        return sum(search.flips for search in self.searches)

    @property
    def iterations(self) -> int:
        return sum(search.iterations for search in self.searches)

    def _run_with_others(self, budget: Budget, work: int) -> None:
        if not self._locks:
            self._start_others()
        while work > 0 and not (self.leader.finished or self._shift.stopped or budget.ended):
            self.leader.run(budget, min(work, SLICE))
            work -= SLICE
        if self._shift.stopped or budget.ended or self.leader.succeeded:
            self.rest()
        elif self.leader.finished:
            if all(search.finished for search in self.searches):
                self.rest()
            else:
                sleep(0.001)  # the others still have some of their flips to make

    def _start_others(self) -> None:
        self._shift = Budget()
        for search in self.searches[1:]:
            self._locks.append(lock := allocate_lock())
            try:
                start_new_thread(self._work, (search, self._shift, lock))
            except RuntimeError:
                raise MemoryError("no room for another thread") from None

    def _work(self, search: Search, shift: Budget, lock: LockType) -> None:
        with lock:
            try:
                if not shift.stopped and search.run(shift):
                    shift.stop()
            except Exception as failure:
                self._failure = failure
                shift.stop()


def share_of(options: dict[str, object], member: int, members: int) -> dict[str, object]:
    """The options of one member: limits on flips and iterations hold for the team as a whole."""
    shares = {
        name: (limit + members - 1 - member) // members
        for name in ("max_flips", "max_iterations")
        if isinstance(limit := options.get(name), int)
    }
    return options | shares
