"""The complete engines, each in a worker process, and the shares of work that they earn."""

import warnings
from collections.abc import Callable, Iterator

from dlmsat._base import Budget
from dlmsat.sat._core import Formula
from dlmsat.sat.effort import loading_work
from dlmsat.sat.partner import batches
from dlmsat.sat.weighted._turns import BOUND, MODEL, PAUSE
from dlmsat.sat.weighted.incumbent import Incumbent
from dlmsat.sat.worker import Worker, WorkerError

Batch = tuple[list[list[int]], list[int | None]]

STARTING_WORK = 30_000_000


class Engine:
    """Starts on its first turn. If it dies, a RuntimeWarning says why, and it is ``retired``."""

    name: str
    service: str

    def __init__(self, incumbent: Incumbent, seed: int, budget: Budget) -> None:
        self.loading = STARTING_WORK + loading_work(incumbent.formula.literals)
        self.work = 0
        self.improved_at = 0
        self.retired = False
        self._incumbent, self._seed, self._budget = incumbent, seed, budget
        self._worker: Worker | None = None
        self._told = b""

    @property
    def share(self) -> float:
        """Its work for each unit of local search's."""
        raise NotImplementedError

    def close(self) -> None:
        if self._worker:
            self._worker.close()

    def run(self, work: int, meanwhile: Callable[[], bool] | None = None) -> None:
        """Take a turn. ``meanwhile`` is called in place of waiting, until it gives False."""
        worker = self._worker or self._start()
        values = self._incumbent.values
        worker.send([(work, self._incumbent.cost, None if values is self._told else values)])
        self._told = values
        try:
            self._listen(worker, meanwhile)
        except WorkerError as error:
            self.retired = True
            message = f"{self.name} {error}; the search goes on without it"
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    def _start(self) -> Worker:
        formula = self._incumbent.formula
        self._worker = Worker(self.service)
        self._worker.send([(formula.variables, self._seed)])
        self._worker.send(weighted_batches(formula))
        self._worker.send([()])
        self.work += self.loading
        return self._worker

    def _listen(self, worker: Worker, meanwhile: Callable[[], bool] | None) -> None:
        while not (self._incumbent.suffices or self._budget.ended):
            reply = worker.receive(self._budget, 0 if meanwhile else None)
            if reply is None:
                if meanwhile and meanwhile():
                    continue
                return
            kind, content = reply
            if kind == MODEL and self._incumbent.offer(content, self.name):
                self.improved_at = self.work
                self._told = content
            elif kind == BOUND:
                self._incumbent.raise_bound(content, self.name)
            elif kind == PAUSE:
                self.work += content
                return


class Cores(Engine):
    """Raises the lower bound. It gets most while it is on course to close the gap."""

    name = "rc2"
    service = "dlmsat.sat.weighted._cores:serve"

    EAGER, PATIENT, IDLE = 1.5, 0.6, 0.15
    PATIENCE = 2_000_000_000
    OUTLOOK = 2  # doublings of its work, each as fruitful as the last

    def __init__(self, incumbent: Incumbent, seed: int, budget: Budget) -> None:
        super().__init__(incumbent, seed, budget)
        self._bounds = [(0, 0)]

    def run(self, work: int, meanwhile: Callable[[], bool] | None = None) -> None:
        super().run(work, meanwhile)
        self._bounds.append((self.work, self._incumbent.bound))

    @property
    def share(self) -> float:
        bound = self._incumbent.bound
        earlier = max(then for work, then in self._bounds if work <= self.work // 2)
        if earlier and bound + self.OUTLOOK * (bound - earlier) >= self._incumbent.cost:
            return self.EAGER
        return self.PATIENT if self.work < self.PATIENCE else self.IDLE


class Neighbours(Engine):
    """Looks for better solutions near the best. It gets most while it finds them."""

    name = "glucose4"
    service = "dlmsat.sat.weighted._neighbours:serve"

    EAGER, IDLE = 2.0, 0.3
    TRIAL = 100_000_000
    PATIENCE = 3  # times the work that it had done at its last success

    @property
    def share(self) -> float:
        patience = max(self.loading + self.TRIAL, self.PATIENCE * self.improved_at)
        return self.EAGER if self.work < patience else self.IDLE


def weighted_batches(formula: Formula) -> Iterator[Batch]:
    start = 0
    for clauses in batches(formula):
        yield clauses, formula.weights(start, start + len(clauses))
        start += len(clauses)
