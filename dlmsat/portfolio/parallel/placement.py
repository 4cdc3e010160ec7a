"""Where an engine runs that cannot be interrupted, or that is a copy for a further core.

While its turns are short the limits hold anyway, so it runs in this process. Once a call has given
it about the work that starting a worker takes, it starts over in one, and stays there. That at most
doubles the cost of the start, and a small problem never pays it.

There is one worker for each core, and the engines that are placed there share its formula.
"""

from typing import TYPE_CHECKING

from dlmsat.engines.bases.engine import Engine, EngineError
from dlmsat.portfolio.policy import longest_turn
from dlmsat.task.limits import SECONDS_PER_WORK
from dlmsat.task.task import Task

if TYPE_CHECKING:
    from dlmsat.portfolio.parallel.proxy import Proxy

WORK_IN_PROCESS = 12_000_000
WORK_TO_START = 20_000_000  # a worker

Proxies = dict[tuple[Task, object], "Proxy"]


class Placed(Engine):
    """Stands in for ``engine``. It belongs in the worker of this ``number`` among ``proxies``."""

    def __init__(
        self, engine: Engine, proxies: Proxies, number: int = 0, is_copy: bool = False
    ) -> None:
        self._engine, self._proxies, self._number, self._is_copy = engine, proxies, number, is_copy
        self._address = engine.task, type(engine) if engine.overruns else number
        self._proxy: Proxy | None = None
        self.proves, self.advises = engine.proves, engine.advises
        super().__init__(engine.task)

    def reset(self) -> None:
        if self._proxy:
            self._proxy.drop(self._engine)
        self._engine.reset()
        self._proxy, self.busy = None, False
        self._work_here = self._literals = 0  # the second are those that it has seen in the worker
        self._booked = 0  # of the turn that is under way, each time that the worker was frozen

    def has_work(self) -> bool:
        return self._engine.has_work()

    def is_promising(self) -> bool:
        return self._engine.is_promising()

    def must_wait(self) -> bool:
        proxy = self._running_proxy()
        return proxy is not None and proxy.occupant not in (None, self._engine)

    def backlog(self) -> int:
        backlog = self._engine.backlog()
        if not self._proxy:
            return backlog + WORK_TO_START * (self.in_worker() and not self._running_proxy())
        unseen = 1 - self._literals / max(1, self.task.formula.literals)
        return int(backlog * unseen) if unseen < 1 else 0  # the engine here has seen nothing

    def in_worker(self) -> bool:
        if self._proxy or self._is_copy or self.task.proof:  # a proof cannot start over
            return True
        return self._work_here + self._engine.backlog() > WORK_IN_PROCESS

    def run(self, work: int) -> int:
        if self._proxy and self._proxy is not self._running_proxy():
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
        self._work_here, proxy = 0, self._proxy
        if proxy and proxy.occupant is self._engine and not proxy.worker.is_frozen:
            self.busy = False
            proxy.stop()
        if proxy and (proxy.occupant is self._engine or self._engine.is_spent()):
            self.reset()

    def _running_proxy(self) -> "Proxy | None":
        """None if its worker has not started, has been closed, or is that of a parent process."""
        proxy = self._proxies.get(self._address)
        return proxy if proxy and proxy.engines and proxy.worker.is_usable else None

    def _join(self) -> "Proxy":
        from dlmsat.portfolio.parallel.proxy import Proxy

        task, proxy = self.task, self._running_proxy() or Proxy(self.task, self._number)
        self._engine.reset()
        self._proxy = self._proxies[self._address] = proxy
        if not self._is_copy:
            task.monitor.say(f"partner: {self._engine.name} joins after {task.limits.flips} flips")
        return proxy

    def _run_in_worker(self, work: int) -> int:
        from dlmsat.common.workers.worker import WorkerError

        seconds = longest_turn(self.task, work + self.backlog() // 3)
        try:
            proxy = self._proxy or self._join()
            if proxy.occupant is not self._engine:
                proxy.begin_turn(self._engine, work)
                self._literals, self._booked = self.task.formula.literals, 0
            if not self.busy:
                self.busy, self._seconds = True, seconds
                self._deadline = proxy.worker.seconds() + seconds
            done = proxy.listen(self.task.settings.cores == 1, self._deadline)
        except (WorkerError, KeyboardInterrupt) as error:  # a message may have been cut in two
            if self._proxy:
                self._proxy.close()
            self.reset()
            if isinstance(error, KeyboardInterrupt):
                raise
            raise EngineError(f"{self._engine.name} {error}") from None
        if proxy.worker.is_frozen:
            self.busy, overrun = False, int(self._seconds / SECONDS_PER_WORK)
            self._booked += overrun
            return overrun
        if done is None:
            return 0
        self.busy, self.advised_bound = False, done.bound
        # A copy that is stuck cannot say so, and must not keep the turn.
        return max(work * self._is_copy, done.work - self._booked)


def await_any(proxies: Proxies, seconds: float) -> None:
    """Until a worker with a turn has something to say."""
    from dlmsat.common.workers.worker import await_reply

    await_reply([proxy.worker for proxy in proxies.values() if proxy.occupant], seconds)
