"""Where an engine runs that holds the GIL and cannot be interrupted.

While its turns are short the limits hold anyway, so it runs in this process. Once a call has given
it about the work that starting a worker takes, it starts over in one, and stays there. That at most
doubles the cost of the start, and a small problem never pays it.
"""

import os
from typing import TYPE_CHECKING

from dlmsat.engines.bases.engine import Engine, EngineError
from dlmsat.portfolio.policy import longest_turn
from dlmsat.task.limits import SECONDS_PER_WORK

if TYPE_CHECKING:
    from dlmsat.portfolio.parallel.proxy import Proxy

WORK_IN_PROCESS = 12_000_000
WORK_TO_START = 20_000_000  # a worker


class Placed(Engine):
    """Stands in for ``engine``, wherever that runs."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._proxy: Proxy | None = None
        self.proves = engine.proves
        super().__init__(engine.task)

    def reset(self) -> None:
        if self._proxy:
            self._proxy.close()
        self._engine.reset()
        self._proxy, self.busy, self.has_worker = None, False, False
        self._work_here = 0
        self._booked = 0  # of the turn that is under way, each time that the worker was frozen

    def has_work(self) -> bool:
        return self._engine.has_work()

    def is_promising(self) -> bool:
        return self._engine.is_promising()

    def backlog(self) -> int:
        backlog = self._engine.backlog()
        if not self._proxy:
            return backlog + WORK_TO_START * self.in_worker()
        unseen = 1 - self._proxy.literals / max(1, self.task.formula.literals)
        return int(backlog * unseen) if unseen < 1 else 0  # the engine here has seen nothing

    def in_worker(self) -> bool:
        if self._proxy or self.task.proof:  # a proof cannot start over
            return True
        return self._work_here + self._engine.backlog() > WORK_IN_PROCESS

    def run(self, work: int) -> int:
        if self._proxy and self._proxy.worker.host != os.getpid():  # this process is a fork
            self.reset()
        if self.in_worker():
            return self._run_in_worker(work)
        try:
            loading, done = self._engine.backlog(), self._engine.run(work)
        except BaseException:
            self._engine.reset()  # it may have been cut short anywhere
            raise
        self._work_here += loading + done
        self.advised_bound = self._engine.advised_bound
        return done

    def pause(self) -> None:
        self._engine.pause()
        self._work_here = 0
        if self._proxy and self._proxy.worker.is_frozen:
            self.reset()  # it may not hear a message for a long time
        elif self._proxy and self.busy:
            self.busy = False
            self._proxy.stop()

    def _run_in_worker(self, work: int) -> int:
        from dlmsat.common.workers.worker import WorkerError
        from dlmsat.portfolio.parallel.proxy import Proxy

        seconds = longest_turn(self.task, work + self.backlog() // 3)
        try:
            if not self._proxy:
                self._engine.reset()
                self._proxy, self.has_worker = Proxy(self._engine), True
            if not (self.busy or self._proxy.worker.is_frozen):
                self._proxy.begin_turn(work)
                self.busy, self._booked = True, 0
            done = self._proxy.listen(seconds)
        except WorkerError as error:
            raise EngineError(f"{self._engine.name} {error}") from None
        except KeyboardInterrupt:
            self.reset()  # a message may have been cut in two
            raise
        if self._proxy.worker.is_frozen:
            self.busy, done = False, int(seconds / SECONDS_PER_WORK)
            self._booked += done
            return done
        self.busy, self.advised_bound = done is None, self._proxy.bound
        return max(0, (done or 0) - self._booked)
