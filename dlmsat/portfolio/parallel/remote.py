"""Engines as they run in a worker, beside a copy of the formula and of the incumbent."""

import gc
from collections.abc import Sequence
from importlib import import_module
from io import FileIO
from typing import Any

from dlmsat._core import Formula, Numbering, is_plain, unpack, unpack_clauses, unpack_rows
from dlmsat.common._base import Budget
from dlmsat.common.workers.channel import FILE, Channel
from dlmsat.engines.bases.engine import Engine
from dlmsat.formats.proof import Proof
from dlmsat.portfolio.parallel import messages
from dlmsat.task.hints import Advice, Guide
from dlmsat.task.incumbent import Incumbent
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings
from dlmsat.task.task import Task

HOST = "host"  # the credit for what the worker is told


class Relay(Incumbent):
    """Passes each report that is news on to the host."""

    call = 0

    def __init__(self, formula: Formula, channel: Channel) -> None:
        self._channel = channel
        super().__init__(Numbering(formula))

    def send(self, message: messages.Message) -> None:
        self._channel.send(messages.packed(message))

    def consider(self, values: bytes, engine: str) -> bool:
        best, is_model = self.values, super().consider(values, engine)
        if self.values is not best and engine != HOST:
            self.send(messages.Model(self.call, values, engine))
        return is_model

    def raise_bound(self, bound: Any, engine: str) -> None:
        if self.call and bound > self.bound and engine != HOST:
            self.send(messages.Bound(self.call, bound, engine))
        super().raise_bound(bound, engine)

    def refute(self, engine: str, core: Sequence[int] = ()) -> None:
        super().refute(engine, core)
        self.send(messages.Refutation(self.call, self.core, engine))

    def consider_ray(self, values: bytes, direction: dict[int, Any], engine: str) -> None:
        steps = {x: step.as_integer_ratio() for x, step in direction.items()}
        self.send(messages.Ray(self.call, values, steps, engine))


def relay_for(formula: Formula, channel: Channel) -> Relay:
    if is_plain(formula):
        return Relay(formula, channel)
    from dlmsat.task.mixed import MixedIncumbent

    class MixedRelay(Relay, MixedIncumbent):
        pass

    return MixedRelay(formula, channel)


class RemoteTask(Task):
    """Follows the host's calls. Any message from the host ends the turn."""

    incumbent: Relay

    def __init__(self, start: messages.Start, channel: Channel) -> None:
        shared = ("seed", "simplify", "exact", "gap", "without")
        settings = Settings(**{name: getattr(start, name) for name in shared})
        settings.once, settings.first_stream = start.once, start.stream
        super().__init__(relay_for(unpack(*start.formula), channel), settings, Monitor())
        self.proof = Proof(FileIO(FILE, "w")) if start.with_proof else None
        self.call, self._channel = 0, channel
        self.engines: dict[tuple[str, str], Engine] = {}

    @property
    def over(self) -> bool:
        return self.settled or self._channel.has_message()

    def follow(self, request: messages.Message) -> None:
        match request:
            case messages.Clauses(clauses):
                unpack_clauses(self.formula, clauses)
            case messages.Rows(rows, terms):
                unpack_rows(self.formula, rows, terms)
            case messages.Drop(engine) if engine in self.engines:
                self.engines.pop(engine).reset()
            case messages.Turn():
                try:
                    self.incumbent.send(self._take_turn(request))
                except OSError as error:
                    self.incumbent.send(messages.Unwritable(error.errno, error.strerror))

    def _take_turn(self, turn: messages.Turn) -> messages.Done:
        if turn.call != self.call:
            self._begin_call(turn)
        if (engine := self.engines.get(turn.engine)) is None:
            module, name = turn.engine
            engine = self.engines[turn.engine] = getattr(import_module(module), name)(self, True)
        incumbent, hints = self.incumbent, self.hints
        incumbent.raise_bound(turn.bound, HOST)
        if turn.values:
            incumbent.consider(turn.values, HOST)
        hints.closest, hints.units = turn.closest or hints.closest, turn.units or hints.units
        hints.guide = Guide(*turn.guide) if turn.guide else hints.guide
        hints.advice = Advice(*turn.advice) if turn.advice else None
        hints.rivals = [turn.rival] if turn.rival else hints.rivals
        self.limits.flips = self.limits.iterations = 0
        known, work = len(hints.units), engine.run(turn.work)
        return messages.Done(
            call=self.call,
            turn=turn.number,
            work=work,
            counts=(self.limits.flips, self.limits.iterations),
            units=hints.units[known:],
            depth=hints.depth,
            advice=hints.advice and (*hints.advice,),
            bound=engine.advised_bound,
        )

    def _begin_call(self, turn: messages.Turn) -> None:
        for engine in self.engines.values():
            engine.pause()
        self.formula.declare(turn.variables)
        self.numbering.update(Budget(), keep_gaps=True)
        self.incumbent.bound = 0  # the host may have missed a report that came after its call
        self.incumbent.call = 0  # what it knows at the start is no news
        self.begin(turn.assumptions, Budget())
        self.call = self.incumbent.call = turn.call


def serve(channel: Channel) -> None:
    gc.disable()  # clauses are millions of lists, none of them in a cycle
    start = messages.unpacked(channel.receive())
    assert isinstance(start, messages.Start)
    task = RemoteTask(start, channel)
    while True:
        task.follow(messages.unpacked(channel.receive()))
