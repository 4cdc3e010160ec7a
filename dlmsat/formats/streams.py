"""From an open file to chunks of plain text, whatever its compression and encoding.

Every stage hands on chunks of bounded size, so memory stays flat and the budget is looked at often.
"""

import codecs
import io
import re
from collections.abc import Iterator
from typing import IO, Any

from dlmsat.common._base import Budget, Stopped
from dlmsat.common.archives import CHUNK_BYTES, unpacked
from dlmsat.common.budgets import within
from dlmsat.common.decoding import narrowed

POLL_MILLISECONDS = 10
SPACES = "[\xa0\u2000-\u200b\u202f\u205f\u3000\ufeff\udca0]"  # the last is Latin-1's


def text_chunks(file: IO[Any], budget: Budget) -> Iterator[bytes]:
    """The content of ``file``, unpacked, in an encoding that extends ASCII."""
    return within(budget, with_plain_spaces(narrowed(unpacked(raw_chunks(file, budget)))))


def with_plain_spaces(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Text that is pasted from a web page or a word processor has other spaces than ASCII's.

    >>> list(with_plain_spaces(iter([b"2\\xc2", b"\\xa0x"])))
    [b'2', b' x', b'']
    """
    decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
    for chunk in chunks:
        if not chunk.isascii() or decoder.getstate()[0]:
            chunk = re.sub(SPACES, " ", decoder.decode(chunk)).encode(errors="surrogateescape")
        yield chunk
    yield decoder.getstate()[0]


def raw_chunks(file: IO[Any], budget: Budget) -> Iterator[bytes]:
    # The descriptor of any other kind of file need not say whether a read would wait.
    may_stall = isinstance(file, io.FileIO | io.BufferedReader) and not file.seekable()
    read = file.read1 if isinstance(file, io.BufferedReader) else file.read
    while not budget.ended:
        if may_stall and not is_ready(file):
            continue
        chunk = read(CHUNK_BYTES)
        if chunk is None:  # a file that does not block has nothing yet
            continue
        if not chunk:
            return
        yield chunk.encode(errors="replace") if isinstance(chunk, str) else bytes(chunk)
    raise Stopped


def is_ready(file: IO[Any]) -> bool:
    """Wait a moment for ``file`` to have data or to end."""
    import select

    watcher = select.poll()
    try:
        watcher.register(file, select.POLLIN)
    except io.UnsupportedOperation:  # a buffer around something that has no descriptor
        return True
    return bool(watcher.poll(POLL_MILLISECONDS))
