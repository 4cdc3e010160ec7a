"""Where an engine runs that holds the GIL and cannot be interrupted.

While its turns are short the limits hold anyway, so it runs in this process. Once a call has given
it about the work that starting a worker takes, it starts over in one, and stays there. That at most
doubles the cost of the start, and a small problem never pays it.
"""

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from dlmsat.sat._core import pack_clauses, pack_rows
from dlmsat.sat.engines.engine import Engine, EngineError, Record

if TYPE_CHECKING:
    from dlmsat.sat.worker import Worker

WORK_IN_PROCESS = 12_000_000
WORK_TO_START = 20_000_000  # a worker
SHORTEST_TURN_IN_WORKER = 10_000_000
LITERALS_PER_MESSAGE = 1_000_000


class Placed(Engine):
    """Stands in for ``engine``, wherever that runs. ``remote.py`` is the other end."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._worker: Worker | None = None
        self.proves = engine.proves
        super().__init__(engine.incumbent)

    def reset(self) -> None:
        if self._worker:
            self._worker.close()
        self._engine.reset()
        self._worker, self.busy, self.has_worker = None, False, False
        self._work_here = self._clauses = self._rows = self._literals = 0
        self._told: dict[str, object] = {}

    def share(self, record: Record) -> float:
        return self._engine.share(record)

    def turn_length(self, record: Record) -> int:
        return self._engine.turn_length(record)

    def backlog(self) -> int:
        backlog = self._engine.backlog()
        if not self._worker:
            return backlog + WORK_TO_START * self.in_worker()
        unseen = 1 - self._literals / max(1, self.incumbent.formula.literals)
        return int(backlog * unseen) if unseen < 1 else 0  # the engine here has seen nothing

    def in_worker(self) -> bool:
        if self._worker or self.incumbent.proof:  # a proof cannot start over
            return True
        return self._work_here + self._engine.backlog() > WORK_IN_PROCESS

    def run(self, work: int) -> int:
        if self._worker and self._worker.host != os.getpid():  # this process is a fork
            self.reset()
        if self.in_worker():
            return self._run_in_worker(work)
        try:
            loading, done = self._engine.backlog(), self._engine.run(work)
        except BaseException:
            self._engine.reset()  # it may have been cut short anywhere
            raise
        self._work_here += loading + done
        return done

    def pause(self) -> None:
        self._engine.pause()
        self._work_here = 0
        if self._worker and self.busy:
            self.busy = False
            self._worker.send([("stop",)])

    def _run_in_worker(self, work: int) -> int:
        from dlmsat.sat.worker import WorkerError

        try:
            worker = self._worker or self._start_worker()
            if not self.busy:
                self._begin_turn(worker, max(work, SHORTEST_TURN_IN_WORKER))
            return self._listen(worker)
        except WorkerError as error:
            raise EngineError(f"{self._engine.name} {error}") from None
        except KeyboardInterrupt:
            self.reset()  # a message may have been cut in two
            raise

    def _start_worker(self) -> "Worker":
        from dlmsat.sat.worker import Worker, WorkerError

        incumbent, kind = self.incumbent, type(self._engine)
        self._engine.reset()
        proof, settings = incumbent.proof, incumbent.settings
        if proof and not proof.hand_over():
            raise WorkerError("cannot take back the part of the proof that it has written")
        worker = Worker("dlmsat.sat.engines.remote:serve", proof.file if proof else None)
        self._worker, self.has_worker = worker, True
        problem = (incumbent.formula.weighted, proof is not None, settings.seed, settings.once)
        worker.send([(kind.__module__, kind.__name__, *problem, settings.exact)])
        incumbent.monitor.say(f"partner: {self._engine.name} joins after {incumbent.flips} flips")
        return worker

    def _begin_turn(self, worker: "Worker", work: int) -> None:
        incumbent, formula = self.incumbent, self.incumbent.formula
        worker.send(self._new_clauses(self._clauses, len(formula)))
        if self._rows < formula.rows:
            worker.send([("rows", *pack_rows(formula, self._rows))])
        self._clauses, self._rows, self._literals = len(formula), formula.rows, formula.literals
        if self._told.get("call") != incumbent.call:
            self._told = {"call": incumbent.call}
        hints = {name: getattr(incumbent, name) for name in ("values", *self._engine.reads)}
        news = {name: hint for name, hint in hints.items() if hint is not self._told.get(name)}
        problem = (incumbent.call, formula.variables, incumbent.assumptions)
        worker.send([("turn", work, problem, incumbent.bound, news)])
        self._told |= news
        self.busy = True

    def _new_clauses(self, first: int, count: int) -> Iterator[tuple[str, bytes]]:
        formula = self.incumbent.formula
        step = 1 + LITERALS_PER_MESSAGE * count // (formula.literals + count + 1)
        for start in range(first, count, step):
            yield "clauses", pack_clauses(formula, start, min(start + step, count))

    def _listen(self, worker: "Worker") -> int:
        """Pass on the worker's reports. With a core to itself, it is not waited for."""
        incumbent = self.incumbent
        waits = incumbent.settings.searches == incumbent.settings.threads
        while not incumbent.over and (reply := worker.receive(incumbent.budget, waits)):
            call, kind, *content = reply
            if kind == "unwritable":
                raise OSError(*content)
            if call != incumbent.call:
                continue
            if kind == "done":
                self.busy = False
                return int(content[0])
            self._relay(kind, *content)
        return 0

    def _relay(self, kind: str, content: Any, engine: str) -> None:
        if kind == "model":
            self.incumbent.offer(content, engine)
            self._told["values"] = content
        elif kind == "units":
            self.incumbent.fix(content, engine)
        elif kind == "depth":
            self.incumbent.note_depth(content, engine)
        elif kind == "advice":
            self.incumbent.advise(content[0], content[1], engine)
        elif kind == "bound":
            self.incumbent.raise_bound(content, engine)
        else:
            self.incumbent.refute(engine, content)
