"""A process of its own for an engine that holds the GIL and cannot be interrupted."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from io import BufferedIOBase
from itertools import chain
from queue import Empty, SimpleQueue
from typing import Any, Self, cast

from dlmsat._base import Budget
from dlmsat.sat._serving import read_messages, write_messages

POLL_SECONDS = 0.02  # a budget's stop flag wakes nobody, so it is looked at this often
EXIT_SECONDS = 0.1  # freeing gigabytes takes longer, and then finishes in the background

# The host decides what these mean. A worker that died of them would look like a crash.
HOST_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGPIPE)

# Without `site`, an interpreter starts in a few milliseconds. It gets the host's search path.
BOOT = "import sys; sys.path[:] = sys.argv[3:]; from dlmsat.sat._serving import main; main()"
PACKAGE_ROOT = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))


class WorkerError(RuntimeError):
    """A worker could not start, or has ended. The message gives the cause."""


class Worker:
    """Runs a generator function in a fresh interpreter, which ends when its host does.

    ``service`` is ``"module:function"``. The function takes an iterator of requests and yields
    replies, any number of each. Both are plain data, as :mod:`marshal` stores it, and a reply is
    not None. The open file descriptors in ``files`` keep their numbers in the worker.

    Two threads move the data, so no method here waits for the worker longer than it is told to.

    >>> with Worker("builtins:enumerate") as worker:
    ...     worker.send(["a", "b"])
    ...     worker.receive(Budget()), worker.receive(Budget())
    ((0, 'a'), (1, 'b'))
    """

    def __init__(self, service: str, *, files: Sequence[int] = ()) -> None:
        self._requests: SimpleQueue[Iterable[Any] | None] = SimpleQueue()
        self._replies: SimpleQueue[Any] = SimpleQueue()
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._thread = threading.Thread(target=self._attend, args=(service, files), daemon=True)
        self._thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def send(self, requests: Iterable[Any]) -> None:
        """Queue requests. They are drawn from ``requests`` as the worker takes them."""
        self._requests.put(requests)

    def receive(self, budget: Budget, timeout: float | None = None) -> Any:
        """The next reply, or None if the budget or ``timeout`` seconds end first.

        Raises :class:`WorkerError` once the worker has ended and its replies have been taken.
        """
        until = time.monotonic() + (float("inf") if timeout is None else timeout)
        while True:
            left = 0 if budget.ended else max(0, min(budget.remaining, until - time.monotonic()))
            try:
                reply = self._replies.get(timeout=min(left, POLL_SECONDS))
            except Empty:
                if left == 0:
                    return None
                continue
            if isinstance(reply, BaseException):
                self._replies.put(reply)
                raise reply
            return reply

    def close(self) -> None:
        """End the worker, whatever it is doing."""
        self._closed = True
        if self._process:
            self._process.kill()
        self._thread.join(EXIT_SECONDS)

    def _attend(self, service: str, files: Sequence[int]) -> None:
        """Start the worker, pass on its replies, and in the end say why there are no more."""
        signal.pthread_sigmask(signal.SIG_BLOCK, HOST_SIGNALS)  # the worker inherits this mask
        try:
            watched, held = os.pipe()
            with open(watched, "rb"), open(held, "wb"), spawn(service, watched, files) as process:
                self._process = process
                cause = self._converse(process)
        except OSError as error:
            cause = f"could not start: {error}"
        self._replies.put(WorkerError(cause))

    def _converse(self, process: "subprocess.Popen[bytes]") -> str:
        if self._closed:
            process.kill()
        feeder = threading.Thread(target=self._feed, args=(process.stdin,), daemon=True)
        feeder.start()
        for reply in read_messages(cast(BufferedIOBase, process.stdout)):
            self._replies.put(reply)
        last_words = cast(BufferedIOBase, process.stderr).read()
        self._requests.put(None)
        feeder.join()
        return describe_end(process.wait(), last_words)

    def _feed(self, pipe: BufferedIOBase) -> None:
        try:
            with suppress(BrokenPipeError), pipe:
                write_messages(chain.from_iterable(iter(self._requests.get, None)), pipe)
        except Exception as error:
            self._replies.put(error)


def spawn(service: str, lifeline: int, files: Sequence[int]) -> "subprocess.Popen[bytes]":
    path = [*(entry for entry in sys.path if isinstance(entry, str)), PACKAGE_ROOT]
    return subprocess.Popen(
        [sys.executable or "python3", "-S", "-c", BOOT, service, str(lifeline), *path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        pass_fds=[lifeline, *files],
    )


def describe_end(status: int, last_words: bytes) -> str:
    last_line = last_words.decode(errors="replace").strip().rpartition("\n")[2].strip()
    if "bad_alloc" in last_line or last_line == "MemoryError":
        return "ran out of memory"
    if status == -signal.SIGKILL:
        return "was killed, perhaps for want of memory"
    how = f"died ({signal.strsignal(-status)})" if status < 0 else f"ended with status {status}"
    return f"{how}: {last_line}" if last_line else how
