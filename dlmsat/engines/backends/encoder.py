"""Encodes a long row in a worker, since the libraries that do it cannot be interrupted."""

import gc
import marshal
from collections.abc import Iterator
from itertools import chain, islice

from dlmsat.common._base import Budget
from dlmsat.common.workers.channel import Channel
from dlmsat.common.workers.worker import Worker
from dlmsat.engines.backends.encoding import Terms, encode

CLAUSES_PER_MESSAGE = 2000


class Encoder:
    """Does as :func:`encode`, and goes on while nobody waits for it."""

    def __init__(self, terms: Terms, least: int, most: int, top: int) -> None:
        self.worker = Worker("dlmsat.engines.backends.encoder:serve")
        self.worker.send([(terms, least, most, top)])
        self._batches: list[bytes] = []

    def result(self, budget: Budget) -> tuple[Iterator[list[int]], int] | None:
        """The clauses and their last variable, or None if the budget ends first."""
        while isinstance(reply := self.worker.receive(budget), bytes):
            self._batches.append(reply)
        if reply is None:
            return None
        return chain.from_iterable(map(marshal.loads, self._batches)), reply


def serve(channel: Channel) -> None:
    gc.disable()
    clauses, top = encode(*channel.receive())
    while batch := list(islice(clauses, CLAUSES_PER_MESSAGE)):
        channel.send(marshal.dumps(batch))  # as lists, they would take many times the memory
    channel.send(top)
