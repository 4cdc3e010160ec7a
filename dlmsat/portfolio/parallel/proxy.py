"""The host's side of a worker in which engines run. ``remote.py`` is the other end."""

from collections.abc import Iterable, Iterator
from math import inf

from dlmsat._core import is_plain, pack, pack_clauses, pack_outline, pack_rows
from dlmsat.common.workers.worker import Worker, WorkerError
from dlmsat.engines.bases.engine import Engine
from dlmsat.portfolio.parallel import messages
from dlmsat.task.hints import Advice, Guide
from dlmsat.task.settings import seed_for
from dlmsat.task.task import Task

LITERALS_PER_MESSAGE = 1_000_000


def key_of(engine: Engine) -> tuple[str, str]:
    return type(engine).__module__, type(engine).__name__


class Proxy:
    """Starts the worker, keeps its copy of the task up to date, and passes on its reports.

    The worker's ``number`` gives it a seed of its own. Its engines take turns, one at a time.

    Attributes:
        engines: Those that have had a turn in it. It ends when the last has left.
        occupant: The engine whose turn is under way, if any.
    """

    # What the worker knows in this call.
    _values: bytes | None
    _closest: bytes | None
    _units: tuple[int, ...]
    _guide: Guide | None

    def __init__(self, task: Task, number: int) -> None:
        self._task, proof, settings = task, task.proof, task.settings
        if proof and not proof.hand_over():
            raise WorkerError("cannot take back the part of the proof that it has written")
        self.worker = Worker(
            "dlmsat.portfolio.parallel.remote:serve", proof.file if proof else None
        )
        self.engines: set[tuple[str, str]] = set()
        self.occupant: Engine | None = None
        self._turn = self._call = self._clauses = self._rows = 0
        self._is_plain = is_plain(task.formula)
        if not self._is_plain:
            self._clauses, self._rows = len(task.formula), task.formula.rows
        self._forget_call()
        start = messages.Start(
            formula=(pack_outline(task.numbering.given),) if self._is_plain else pack(task.formula),
            with_proof=proof is not None,
            seed=seed_for(settings.seed, number),
            stream=settings.first_stream + number,
            simplify=settings.simplify,
            once=settings.once,
            exact=settings.exact,
            gap=settings.gap,
            without=",".join(settings.without),
        )
        self._send([start])

    def drop(self, engine: Engine) -> None:
        """An engine in the middle of a turn may not hear for long, so it takes the worker along."""
        self.engines.discard(key_of(engine))
        if self.engines and self.occupant is not engine and self.worker.is_usable:
            self._send([messages.Drop(key_of(engine))])
        else:
            self.close()

    def close(self) -> None:
        self.engines, self.occupant = set(), None
        self.worker.close()

    def stop(self) -> None:
        self.occupant = None
        self._send([messages.Stop()])

    def begin_turn(self, engine: Engine, work: int) -> None:
        task, formula, incumbent = self._task, self._task.formula, self._task.incumbent
        self._send(self._new_clauses(self._clauses, len(formula)))
        if self._rows < formula.rows:
            self._send([messages.Rows(*pack_rows(formula, self._rows))])
        self._clauses, self._rows = len(formula), formula.rows
        if self._call != task.call:
            self._forget_call()
        hints, self._turn, self.occupant = task.hints, self._turn + 1, engine
        self.engines.add(key_of(engine))
        guide = hints.guide if engine.follows_guide else self._guide
        turn = messages.Turn(
            number=self._turn,
            engine=key_of(engine),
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
            rival=hints.rivals.pop() if engine.merges and hints.rivals else None,
        )
        self._send([turn])
        self._call, self._values = task.call, incumbent.values
        self._closest, self._units, self._guide = hints.closest, hints.units, guide

    def listen(self, waits: bool, deadline: float) -> messages.Done | None:
        """The end of the turn, or None if it goes on.

        Once the worker's processor time passes the deadline, it is frozen until the next call.
        """
        task, incumbent = self._task, self._task.incumbent
        while not task.over and (reply := self.worker.receive(task.budget, waits, deadline)):
            match messages.unpacked(reply):
                case messages.Unwritable(errno, cause):
                    raise OSError(errno, cause)
                case messages.Model(task.call, values, engine):
                    self._take(values, engine)
                case messages.Bound(task.call, cost, engine):
                    incumbent.raise_bound(cost, engine)
                case messages.Refutation(task.call, core, engine):
                    incumbent.refute(engine, core)
                case messages.Ray(task.call, values, steps, engine):
                    from fractions import Fraction

                    direction = {x: Fraction(*step) for x, step in steps.items()}
                    incumbent.consider_ray(values, direction, engine)
                case messages.Done(task.call) as done:
                    task.limits.count(*done.counts)
                    task.hints.add_units(done.units)
                    task.hints.note_depth(done.depth)
                    if done.advice and self.occupant and self.occupant.advises:
                        task.hints.advice = Advice(*done.advice)
                    if done.turn == self._turn:
                        self.occupant = None
                        return done
        return None

    def _take(self, values: bytes, engine: str) -> None:
        incumbent = self._task.incumbent
        if not self._task.consider_late(values, engine, self._values):
            raise RuntimeError(f"internal error: the model from {engine} leaves a constraint false")
        self._values = incumbent.values if incumbent.values == values else values

    def _forget_call(self) -> None:
        """The worker drops its model and its hints when a call begins."""
        self._values, self._closest, self._units, self._guide = None, None, (), None

    def _send(self, items: Iterable[messages.Request]) -> None:
        self.worker.send(map(messages.packed, items))

    def _new_clauses(self, first: int, count: int) -> Iterator[messages.Clauses]:
        formula = self._task.formula
        step = 1 + LITERALS_PER_MESSAGE * count // (formula.literals + count + 1)
        for start in range(first, count, step):
            yield messages.Clauses(pack_clauses(formula, start, min(start + step, count)))
