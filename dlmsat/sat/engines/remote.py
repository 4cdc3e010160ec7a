"""An engine as it runs in a worker, beside a copy of the formula and of the incumbent."""

import gc
from collections.abc import Sequence
from importlib import import_module
from io import FileIO

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, Numbering, unpack_clauses, unpack_rows
from dlmsat.sat.channel import FILE, Channel
from dlmsat.sat.engines.engine import Engine
from dlmsat.sat.formats.proof import Proof
from dlmsat.sat.incumbent import Incumbent
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.settings import Settings

HOST = "host"  # the credit for what the worker is told


class Relay(Incumbent):
    """Passes on each report that is news. A message from the host ends the turn."""

    def __init__(self, formula: Formula, settings: Settings, channel: Channel) -> None:
        self._channel = channel
        super().__init__(Numbering(formula), settings, Monitor())

    @property
    def over(self) -> bool:
        return self.settled or self._channel.has_message()

    def consider(self, values: bytes, engine: str) -> bool:
        cost, is_model = self.cost, super().consider(values, engine)
        if self.cost < cost and engine != HOST:
            self._channel.send((self.call, "model", values, engine))
        return is_model

    def raise_bound(self, bound: int, engine: str) -> None:
        if bound > self.bound and engine != HOST:
            self._channel.send((self.call, "bound", bound, engine))
        super().raise_bound(bound, engine)

    def fix(self, literals: Sequence[int], engine: str) -> None:
        self._channel.send((self.call, "units", literals, engine))

    def note_depth(self, depth: float | None, engine: str) -> None:
        self._channel.send((self.call, "depth", depth, engine))

    def advise(self, runs: int, cost: int, engine: str) -> None:
        self._channel.send((self.call, "advice", (runs, cost), engine))

    def refute(self, engine: str, core: Sequence[int] = ()) -> None:
        super().refute(engine, core)
        self._channel.send((self.call, "refutation", self.core, engine))

    def follow(self, call: int, variables: int, assumptions: list[int]) -> None:
        """Begin the host's call."""
        self.formula.declare(variables)
        self.numbering.update(Budget(), keep_gaps=True)
        self.bound = 0  # the host may have missed a report that came after its call had ended
        self.begin(assumptions, Budget())
        self.call = call


def serve(channel: Channel) -> None:
    gc.disable()  # clauses are millions of lists, none of them in a cycle
    module, name, weighted, with_proof, seed, once, exact = channel.receive()
    settings = Settings(seed=seed, exact=exact)
    settings.once = once
    incumbent = Relay(Formula(weighted=weighted), settings, channel)
    incumbent.call = 0
    incumbent.proof = Proof(FileIO(FILE, "w")) if with_proof else None
    engine: Engine = getattr(import_module(module), name)(incumbent, isolated=True)
    while True:
        match channel.receive():
            case "clauses", packed:
                unpack_clauses(incumbent.formula, packed)
            case "rows", rows, terms:
                unpack_rows(incumbent.formula, rows, terms)
            case "turn", work, problem, bound, hints:
                if problem[0] != incumbent.call:
                    engine.pause()
                    incumbent.follow(*problem)
                incumbent.raise_bound(bound, HOST)
                if values := hints.pop("values", None):
                    incumbent.consider(values, HOST)
                vars(incumbent).update(hints)
                try:
                    channel.send((incumbent.call, "done", engine.run(work)))
                except OSError as error:
                    channel.send((incumbent.call, "unwritable", error.errno, error.strerror))
