"""The far end of a :class:`dlmsat.sat.worker.Worker`. It imports little, to start quickly."""

import fcntl
import marshal
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from io import BufferedIOBase

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

MARSHAL_VERSION = 2  # later ones spend time looking for shared objects


def die_with(lifeline: int) -> None:
    """Have the kernel end this process when the other end of the pipe ``lifeline`` closes.

    Nothing is ever written to the pipe, so its one event is the death of its holder. That raises
    SIGIO here, which is fatal even while an engine holds the GIL.
    """
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
    with suppress(BlockingIOError):
        os.read(lifeline, 1)
        os._exit(0)  # the pipe had closed already


def write_messages(messages: "Iterable[Any]", pipe: BufferedIOBase) -> None:
    for message in messages:
        # Wrapped twice, since marshal reads a stream with one call for each number in it.
        marshal.dump(marshal.dumps(message, MARSHAL_VERSION), pipe)
        pipe.flush()


def read_messages(pipe: BufferedIOBase) -> Iterator[object]:
    with suppress(EOFError):
        while True:
            yield marshal.loads(marshal.load(pipe))


def main() -> None:
    module, _, function = sys.argv[1].partition(":")
    die_with(int(sys.argv[2]))
    # What an engine prints must neither mix with the replies nor, unread, block the engine.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.set_blocking(2, False)
    service = getattr(__import__(module, fromlist=[function]), function)
    try:
        write_messages(service(read_messages(os.fdopen(0, "rb"))), replies)
    except BaseException:
        sys.excepthook(*sys.exc_info())
        os._exit(1)
    os._exit(0)  # without freeing a large formula piece by piece
