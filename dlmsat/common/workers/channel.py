"""The far end of a :class:`Worker`, and the messages between the two."""

import fcntl
import marshal
import os
import select
import sys
from _signal import SIG_DFL, SIGIO, SIGKILL, signal  # type: ignore[import-not-found]
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

# A worker's descriptors, after the null device for output and a pipe for its last words.
REQUESTS, REPLIES, LIFELINE, FILE = 0, 3, 4, 5

HEADER_BYTES = 8


def framed(message: Any) -> bytes:
    body = marshal.dumps(message)
    return len(body).to_bytes(HEADER_BYTES) + body


class Channel:
    """Requests come in and replies go out, as plain data that :mod:`marshal` can store."""

    def __init__(self) -> None:
        self._replies = os.fdopen(REPLIES, "wb")
        self._watcher = select.poll()
        self._watcher.register(REQUESTS, select.POLLIN)

    def send(self, reply: object) -> None:
        self._replies.write(framed(reply))
        self._replies.flush()

    def receive(self) -> Any:
        return marshal.loads(self._read(int.from_bytes(self._read(HEADER_BYTES))))

    def has_message(self) -> bool:
        return bool(self._watcher.poll(0))

    def _read(self, size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            data += os.read(REQUESTS, size - len(data)) or os._exit(0)
        return data


def die_with(lifeline: int) -> None:
    """Have the kernel end this process when the other end of the pipe ``lifeline`` closes.

    Nothing is ever written to the pipe, so its one event is the death of its holder. That raises
    SIGIO here, which is fatal even while an engine holds the GIL. Linux can raise SIGKILL
    instead, which also ends a worker that is frozen.
    """
    signal(SIGIO, SIG_DFL)
    if sys.platform == "linux":
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, SIGKILL)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
    try:
        os.read(lifeline, 1)
    except BlockingIOError:
        return
    os._exit(0)  # the pipe had closed already


def in_fork(function: Callable[[], bytes]) -> bytes:
    """What ``function`` gives in a copy of this worker; nothing if there is no room for one."""
    (report, reporting), (watched, held) = os.pipe(), os.pipe()
    with open(report, "rb") as reader, open(watched), open(held, "wb") as lifeline:
        with open(reporting, "wb") as writer:
            try:
                child = os.fork()
            except OSError:
                return b""
            if child == 0:
                status = 1
                try:
                    lifeline.close()
                    die_with(watched)
                    writer.write(function())
                    writer.flush()
                    status = 0
                finally:
                    os._exit(status)
        result = reader.read()
    return b"" if os.waitpid(child, 0)[1] else result


class HostsPackages:
    """An import hook that finds packages in the folders where the host has them."""

    def __init__(self, homes: list[str]) -> None:
        self._folders = dict(home.split("=", 1) for home in homes)

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [self._folders[name]]) if name in self._folders else None


def main() -> None:
    """The arguments are the service, dlmsat's folder, the packages' homes and the host's path."""
    places = sys.argv[3:]
    sys.path[-1:] = [place for place in places if os.path.isabs(place)]
    sys.meta_path.insert(0, HostsPackages([place for place in places if not os.path.isabs(place)]))
    module, _, function = sys.argv[1].partition(":")
    die_with(LIFELINE)
    os.set_blocking(2, False)  # what an engine prints must not block it while nobody reads
    try:
        getattr(__import__(module, fromlist=[function]), function)(Channel())
    except BaseException:
        sys.excepthook(*sys.exc_info())
        os._exit(1)
    os._exit(0)  # without freeing a large formula piece by piece
