"""The host's side of an engine that runs in a worker. ``remote.py`` is the other end."""

from collections.abc import Iterable, Iterator
from math import inf

from dlmsat._core import is_plain, pack, pack_clauses, pack_outline, pack_rows
from dlmsat.common.workers.worker import Worker, WorkerError
from dlmsat.engines.bases.engine import Engine
from dlmsat.portfolio.parallel import messages
from dlmsat.task.hints import Advice, Guide

LITERALS_PER_MESSAGE = 1_000_000


class Proxy:
    """Starts the worker, keeps its copy of the task up to date, and passes on its reports.

    Attributes:
        literals: How much of the formula the worker has been sent.
        bound: That of the engine, after its last turn.
    """

    # What the worker knows in this call.
    _values: bytes | None
    _closest: bytes | None
    _units: tuple[int, ...]
    _guide: Guide | None

    def __init__(self, engine: Engine) -> None:
        task = self._task = engine.task
        proof, settings, kind = task.proof, task.settings, type(engine)
        if proof and not proof.hand_over():
            raise WorkerError("cannot take back the part of the proof that it has written")
        self.worker = Worker(
            "dlmsat.portfolio.parallel.remote:serve", proof.file if proof else None
        )
        self._call = self._clauses = self._rows = self.literals = 0
        self.bound: float | None = None
        self._follows_guide = engine.follows_guide
        self._is_plain = is_plain(task.formula)
        if not self._is_plain:
            self._clauses, self._rows = len(task.formula), task.formula.rows
        self._forget_call()
        start = messages.Start(
            module=kind.__module__,
            name=kind.__name__,
            formula=(pack_outline(task.numbering.given),) if self._is_plain else pack(task.formula),
            with_proof=proof is not None,
            seed=settings.seed,
            once=settings.once,
            exact=settings.exact,
            gap=settings.gap,
            without=",".join(settings.without),
        )
        self._send([start])
        task.monitor.say(f"partner: {engine.name} joins after {task.limits.flips} flips")

    def close(self) -> None:
        self.worker.close()

    def stop(self) -> None:
        self._send([messages.Stop()])

    def begin_turn(self, work: int) -> None:
        task, formula, incumbent = self._task, self._task.formula, self._task.incumbent
        self._send(self._new_clauses(self._clauses, len(formula)))
        if self._rows < formula.rows:
            self._send([messages.Rows(*pack_rows(formula, self._rows))])
        self._clauses, self._rows, self.literals = len(formula), formula.rows, formula.literals
        if self._call != task.call:
            self._forget_call()
        hints = task.hints
        guide = hints.guide if self._follows_guide else None
        turn = messages.Turn(
            call=task.call,
            work=work,
            variables=formula.variables,
            assumptions=task.assumptions,
            bound=incumbent.bound if self._is_plain else -inf,  # a float would not be exact
            advice=hints.advice and (*hints.advice,),
            values=None if incumbent.values is self._values else incumbent.values,
            closest=None if hints.closest is self._closest else hints.closest,
            units=None if hints.units is self._units else hints.units,
            guide=None if guide is None or guide is self._guide else (*guide,),
        )
        self._send([turn])
        self._call, self._values = task.call, incumbent.values
        self._closest, self._units, self._guide = hints.closest, hints.units, guide

    def listen(self, seconds: float) -> int | None:
        """The work of the turn, or None if it goes on. Waits unless it has a spare core.

        After so many more processor seconds, the worker is frozen until this is called again.
        """
        task, incumbent = self._task, self._task.incumbent
        waits = task.settings.searches == task.settings.threads
        deadline = self.worker.seconds() + seconds
        while not task.over and (reply := self.worker.receive(task.budget, waits, deadline)):
            match messages.unpacked(reply):
                case messages.Unwritable(errno, cause):
                    raise OSError(errno, cause)
                case messages.Model(task.call, values, engine):
                    incumbent.offer(values, engine)
                    self._values = values
                case messages.Bound(task.call, cost, engine):
                    incumbent.raise_bound(cost, engine)
                case messages.Refutation(task.call, core, engine):
                    incumbent.refute(engine, core)
                case messages.Ray(task.call, values, steps, engine):
                    from fractions import Fraction

                    direction = {x: Fraction(*step) for x, step in steps.items()}
                    incumbent.consider_ray(values, direction, engine)
                case messages.Done(task.call, work, units, depth, advice, bound):
                    self.bound = bound
                    task.hints.add_units(units)
                    task.hints.note_depth(depth)
                    task.hints.advice = Advice(*advice) if advice else task.hints.advice
                    return work
        return None

    def _forget_call(self) -> None:
        """The worker drops its model and its hints when a call begins."""
        self._values, self._closest, self._units, self._guide = None, None, (), None

    def _send(self, items: Iterable[messages.Message]) -> None:
        self.worker.send(map(messages.packed, items))

    def _new_clauses(self, first: int, count: int) -> Iterator[messages.Clauses]:
        formula = self._task.formula
        step = 1 + LITERALS_PER_MESSAGE * count // (formula.literals + count + 1)
        for start in range(first, count, step):
            yield messages.Clauses(pack_clauses(formula, start, min(start + step, count)))
