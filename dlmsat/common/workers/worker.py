"""A process of its own for an engine that holds the GIL and cannot be interrupted.

It owes nothing to the host's standard streams, signal dispositions or working folder, and what
``sys.path`` has cannot hide the standard library from it.

It has a process group of its own. The kernel hangs up a group that is orphaned while a member is
stopped, so a frozen worker would otherwise end a run whose shell has left.
"""

import fcntl
import marshal
import os
import select
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from io import FileIO
from math import inf
from typing import Any

from dlmsat.common._base import Budget
from dlmsat.common.workers import channel
from dlmsat.common.workers.channel import HEADER_BYTES, framed
from dlmsat.engines.backends.oracle import extension

POLL_SECONDS = 0.02  # a budget's stop flag wakes nobody, so it is looked at this often
EXIT_SECONDS = 0.1  # freeing gigabytes takes longer, and then finishes in the background
READ_BYTES = 1 << 16

# The host decides what these mean. A worker that died of them would look like a crash.
HOST_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGPIPE", "SIGXCPU", "SIGUSR1", "SIGUSR2"]

# Without `site`, an interpreter starts in a few milliseconds.
BOOT = f"import sys; sys.path += sys.argv[2:3]; from {channel.__name__} import main; main()"
PACKAGE_ROOT = os.path.normpath(os.path.join(os.path.abspath(__file__), "../../../.."))

# A worker takes these from wherever its host does, be that a relative path or an import hook.
PACKAGES = ("highspy", "numpy", "pindakaas", "pycard", "pysolvers", "scipy", "unopy")


class WorkerError(RuntimeError):
    """A worker could not start, or has ended. The message gives the cause."""


class Worker:
    """Runs a function in a fresh interpreter, which ends when its host does.

    ``service`` is ``"module:function"``, and the function takes a ``Channel``. It has ``file`` as
    the descriptor ``channel.FILE``. No method here waits for the worker past a budget's end.
    """

    def __init__(self, service: str, file: FileIO | None = None) -> None:
        self.host = os.getpid()
        self._queue: deque[Iterator[object]] = deque()
        self._unsent, self._unread = memoryview(b""), bytearray()
        self._end: str | None = None
        self.is_frozen = False
        try:
            with ExitStack() as ours, ExitStack() as theirs:
                # The host keeps both ends for requests, so writing can never raise SIGPIPE.
                requests, self._requests = pipe(ours, ours)
                self._replies, replies = pipe(ours, theirs)
                self._last_words, errors = pipe(ours, theirs)
                lifeline, _ = pipe(theirs, ours)
                ends = {channel.REQUESTS: requests, channel.REPLIES: replies, 2: errors}
                ends[channel.LIFELINE] = lifeline
                if file:
                    ends[channel.FILE] = out_of_the_way(file.fileno(), theirs)
                self.process = spawn(service, ends)
                self._files = ours.pop_all()
        except OSError as error:
            raise WorkerError(f"could not start: {error}") from None
        os.set_blocking(self._requests, False)
        os.set_blocking(self._last_words, False)

    @property
    def is_usable(self) -> bool:
        """False once it has ended, and in a fork of its host."""
        return self._end is None and self.host == os.getpid()

    def fileno(self) -> int:
        return self._replies

    def send(self, requests: Iterable[object]) -> None:
        """Queue requests. They are drawn from ``requests`` as the worker takes them."""
        self._queue.append(iter(requests))
        self._write()

    def seconds(self) -> float:
        """The processor time that it has used, or 0 where it could not be frozen anyway.

        Only on Linux does a frozen worker die with its host.
        """
        with suppress(OSError):
            if sys.platform == "linux":
                return time.clock_gettime(~self.process << 3 | 2)  # as clock_getcpuclockid
        return 0.0

    def receive(self, budget: Budget, wait: bool = True, deadline: float = inf) -> Any:
        """The next reply, or None if the budget ends first, or there is none yet and no ``wait``.

        If its :meth:`seconds` pass ``deadline`` first, the worker is frozen until the next call.
        Raises :class:`WorkerError` once the worker has ended and its replies have been taken.
        """
        if self.is_frozen:
            self._signal(signal.SIGCONT)
            self.is_frozen = False
        while True:
            size = HEADER_BYTES + int.from_bytes(self._unread[:HEADER_BYTES])
            if len(self._unread) >= size:
                reply = marshal.loads(self._unread[HEADER_BYTES:size])
                del self._unread[:size]
                return reply
            if self._end:
                raise WorkerError(self._end)
            patient = wait or bool(self._unsent)
            moved = self._exchange(min(budget.remaining, POLL_SECONDS) if patient else 0)
            if budget.ended:
                return None
            if not moved and deadline < inf and self.seconds() > deadline:
                self._signal(signal.SIGSTOP)
                self.is_frozen = True
            if self.is_frozen or not (moved or patient):
                return None

    def close(self) -> None:
        """End the worker, whatever it is doing. In a fork of the host, only let go of it."""
        if self.is_usable:
            self._end = "has been closed"
            self._signal(signal.SIGKILL)
            with suppress(RuntimeError):  # no thread starts while the interpreter shuts down
                if not sys.is_finalizing():
                    reaper = threading.Thread(target=status_of, args=[self.process], daemon=True)
                    reaper.start()
                    reaper.join(EXIT_SECONDS)
        self._files.close()

    def _signal(self, number: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.process, number)

    def _exchange(self, seconds: float) -> bool:
        """Move data both ways, after waiting so long for a chance. Tells whether there was one."""
        watcher = select.poll()
        watcher.register(self._replies, select.POLLIN)
        if self._unsent:
            watcher.register(self._requests, select.POLLOUT)
        ready = dict(watcher.poll(1000 * seconds))
        self._write()
        if self._replies in ready:
            if data := os.read(self._replies, READ_BYTES):
                self._unread += data
            else:
                self._end = describe_end(status_of(self.process), self._read_last_words())
        return bool(ready)

    def _write(self) -> None:
        with suppress(BlockingIOError):
            while self._unsent or self._queue:
                if self._unsent:
                    self._unsent = self._unsent[os.write(self._requests, self._unsent) :]
                elif (request := next(self._queue[0], None)) is None:
                    self._queue.popleft()
                else:
                    self._unsent = memoryview(framed(request))

    def _read_last_words(self) -> bytes:
        with suppress(BlockingIOError):
            return os.read(self._last_words, READ_BYTES)
        return b""


def await_reply(workers: list[Worker], seconds: float) -> None:
    watcher = select.poll()
    for worker in workers:
        watcher.register(worker, select.POLLIN)
    watcher.poll(1000 * min(seconds, POLL_SECONDS))


def out_of_the_way(descriptor: int, owner: ExitStack) -> int:
    """A copy that is neither a standard stream, which may be closed, nor one of a worker's."""
    copy = fcntl.fcntl(descriptor, fcntl.F_DUPFD_CLOEXEC, channel.FILE + 1)
    owner.callback(os.close, copy)
    return copy


def pipe(reader: ExitStack, writer: ExitStack) -> tuple[int, int]:
    """A pipe, whose ends close with these stacks."""
    reading, writing = os.pipe()
    try:
        return out_of_the_way(reading, reader), out_of_the_way(writing, writer)
    finally:
        os.close(reading)
        os.close(writing)


def homes() -> Iterator[str]:
    """``name=folder`` for each package that the host has imported or would import."""
    for name in PACKAGES:
        with suppress(ImportError, OSError, TypeError, ValueError):
            if (spec := find_spec(name)) and spec.origin:
                place = os.path.dirname(spec.origin) if spec.parent else spec.origin
                yield f"{name}={os.path.dirname(os.path.abspath(place))}"


def spawn(service: str, descriptors: dict[int, int]) -> int:
    python = sys.executable or "python3"
    isolation = "-P" if "PYTHONHOME" in os.environ else "-I"
    path = [entry for entry in sys.path if isinstance(entry, str) and os.path.isabs(entry)]
    path.append(os.path.dirname(os.path.abspath(extension().__file__)))
    actions: list[tuple[Any, ...]] = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    actions += [(os.POSIX_SPAWN_DUP2, ours, theirs) for theirs, ours in descriptors.items()]
    return os.posix_spawnp(
        python,
        [python, "-S", isolation, "-c", BOOT, service, PACKAGE_ROOT, *homes(), *path],
        {name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
        file_actions=actions,
        setpgroup=0,
        setsigmask=[signal.Signals[name] for name in HOST_SIGNALS],
        setsigdef=[signal.SIGCHLD],
    )


def status_of(process: int) -> int | None:
    """Wait for the process to end. A host that ignores SIGCHLD does not learn how."""
    try:
        return os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
    except ChildProcessError:
        return None


def describe_end(status: int | None, last_words: bytes) -> str:
    last_line = last_words.decode(errors="replace").strip().rpartition("\n")[2].strip()
    if "bad_alloc" in last_line or last_line == "MemoryError":
        return "ran out of memory"
    if status == -signal.SIGKILL:
        return "was killed, perhaps for want of memory"
    if status is None:
        how = "ended"
    else:
        how = f"died ({signal.strsignal(-status)})" if status < 0 else f"ended with status {status}"
    return f"{how}: {last_line}" if last_line else how
