"""Several searches over one shared formula (Chen, 2001, section 3.3.3)."""

from _thread import LockType, allocate_lock, start_new_thread
from time import sleep
from typing import Any

from dlmsat._core import Search
from dlmsat.common._base import Budget


class Team:
    """Searches that differ in random stream, and through it in the order of their tactics.

    The first, the leader, runs in the caller's thread during :meth:`run`. Each of the others has
    a thread of its own and keeps going, also between calls, until one succeeds or the team rests.
    They never need the GIL, so a partner that holds it does not slow them.
    """

    def __init__(
        self,
        problem: Any,
        options: dict[str, object],
        streams: range,
        start: bytes | None = None,
        kind: type[Search] | None = None,
    ) -> None:
        self.searches = [(kind or Search)(problem, options, stream, start) for stream in streams]
        self.leader = self.searches[0]
        # Each other thread holds its lock while it runs. Thread.start and Thread.join are not
        # used, as they lose track of the thread when Ctrl-C arrives in the middle.
        self._locks: list[LockType] = []
        self._shift = Budget()
        self._failure: Exception | None = None

    @property
    def resting(self) -> bool:
        return not self._locks

    @property
    def finished(self) -> bool:
        return self.resting and all(search.finished for search in self.searches)

    @property
    def counts(self) -> tuple[int, int]:
        """The flips and the iterations."""
        return sum(s.flips for s in self.searches), sum(s.iterations for s in self.searches)

    def limit(self, flips: int | None, iterations: int | None, target: int) -> None:
        """As ``Search.limit``, for a resting team as a whole."""
        size = len(self.searches)
        for extra, search in enumerate(reversed(self.searches)):
            shares = (left and (left + extra) // size for left in (flips, iterations))
            search.limit(next(shares), next(shares), target)

    def run(self, budget: Budget, work: int) -> None:
        """Give the leader this much work. The team rests once a search has succeeded."""
        if len(self.searches) == 1:
            self.leader.run(budget, work)
            return
        if self.resting:
            self._start_others()
        if not self._shift.stopped:
            self.leader.run(budget, work)
        finished = all(search.finished for search in self.searches)
        if self._shift.stopped or budget.ended or self.leader.succeeded or finished:
            self.rest()
        elif self.leader.finished:
            sleep(0.001)  # the others still have some of their flips to make

    def rest(self) -> None:
        """Stop the other threads. Their searches can then be read, changed and resumed."""
        self._shift.stop()
        while self._locks:
            with self._locks[-1]:
                self._locks.pop()
        if self._failure:
            failure, self._failure = self._failure, None
            raise failure

    def pool(self) -> None:
        """Give each search of a resting team the best that any has found in each region."""
        first, *others = [search for search in self.searches if search.ready]
        for other in others:
            first.combine(other.best)
        for other in others:
            other.combine(first.best)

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
