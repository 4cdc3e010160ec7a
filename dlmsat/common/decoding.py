"""The one way to open a user's file: as text, whatever its compression and its encoding.

Libraries unpack and decode. They are fed in chunks, so that a stalled pipe holds up no
limit, and so that the first bytes can be looked at without seeking.
"""

import io
import os
import sys
from codecs import BOM_UTF8, BOM_UTF16_BE, BOM_UTF16_LE, BOM_UTF32_BE, BOM_UTF32_LE, iterdecode
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import IO, Any

from dlmsat.common._base import Budget, Stopped
from dlmsat.common.archives import SIGNATURES, decompressing
from dlmsat.common.budgets import within
from dlmsat.common.errors import InputError

CHUNK_BYTES = 1 << 18
HEAD_BYTES = 16
POLL_MILLISECONDS = 10
# The mark of little-endian UTF-32 begins with that of UTF-16, so it comes first.
MARKS = {(BOM_UTF32_LE, BOM_UTF32_BE): "utf-32", (BOM_UTF16_LE, BOM_UTF16_BE): "utf-16"}
NOT_TEXT = (
    "the file is not text; unpack a zip, 7z or tar archive, save a workbook as CSV, "
    "and save UTF-16 with a byte-order mark"
)

Input = str | os.PathLike[str] | IO[Any]


def input_name(source: Input) -> str:
    if source is sys.stdin or source == "-":
        return "standard input"
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fsdecode(name) if name and isinstance(name, str | os.PathLike) else "input"


@contextmanager
def naming(source: Input) -> Iterator[None]:
    """Put the file's name before any complaint about its content, once."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith(prefix := f"{input_name(source)}:"):
            error.args = (f"{prefix} {error}",)
        raise


@contextmanager
def open_text(source: Input, errors: str = "replace") -> Iterator[IO[str]]:
    """The text of :func:`utf8_chunks`. An ``InputError`` within the block gets the file's name."""
    with naming(source), closing(utf8_chunks(source, Budget())) as chunks:
        file: Any = ChunkFile(chunks)
        yield io.TextIOWrapper(file, "utf-8", errors)


def utf8_chunks(source: Input, budget: Budget) -> Generator[bytes]:
    """Read a path, an open file, or standard input for ``"-"``, until the budget ends.

    The text is taken to be UTF-8 unless a byte-order mark says otherwise.
    """
    with ExitStack() as opened:
        file: Any = source
        if source is sys.stdin or source == "-":
            if (file := getattr(sys.stdin, "buffer", sys.stdin)) is None:
                raise InputError("the stream is closed")
        elif isinstance(source, str | os.PathLike):
            file = opened.enter_context(open(source, "rb", 0, opener=open_without_waiting))
        content = ChunkFile(chunks_of(file, budget))
        if library := content.recognised(SIGNATURES):
            content = ChunkFile(unpacked(content, library))
        chunks: Iterator[bytes] = iter(partial(content.read, CHUNK_BYTES), b"")
        if encoding := content.recognised(MARKS):
            chunks = map(str.encode, iterdecode(chunks, encoding, "replace"))
        elif b"\0" in content.head:
            raise InputError(NOT_TEXT)
        elif content.head.startswith(BOM_UTF8):
            content.read(len(BOM_UTF8))
        yield from within(budget, chunks)


def open_without_waiting(path: str, flags: int) -> int:
    """Opening a named pipe would otherwise wait for a writer, past any time limit."""
    return os.open(path, flags | os.O_NONBLOCK)


def chunks_of(file: IO[Any], budget: Budget) -> Iterator[bytes]:
    # The descriptor of any other kind of file need not say whether a read would wait.
    may_stall = isinstance(file, io.FileIO | io.BufferedReader) and not file.seekable()
    read = file.read1 if isinstance(file, io.BufferedReader) else file.read
    while not budget.ended:
        # A file that does not block gives None while it has nothing.
        if (may_stall and not is_ready(file)) or (chunk := read(CHUNK_BYTES)) is None:
            continue
        if not chunk:
            return
        yield chunk.encode(errors="replace") if isinstance(chunk, str) else chunk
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


class ChunkFile(io.BufferedIOBase):
    """Chunks as a file. ``head`` is its beginning, and ``ended`` says that a read got nothing."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._current = chunks, io.BytesIO()
        self.head = self.read(HEAD_BYTES)
        self._current = io.BytesIO(self.head + self._current.read())

    def recognised(self, beginnings: dict[Any, str]) -> str | None:
        return next((beginnings[one] for one in beginnings if self.head.startswith(one)), None)

    def readable(self) -> bool:
        return True

    def read(self, size: Any = -1) -> bytes:
        parts = [self._current.read(size)]
        while (size := size - len(parts[-1])) and (chunk := next(self._chunks, b"")):
            self._current = io.BytesIO(chunk)
            parts.append(self._current.read(size))
        self.ended = not any(parts)
        return b"".join(filter(None, parts))  # which copies nothing if one part is left

    read1 = read


def unpacked(archive: ChunkFile, library: str) -> Iterator[bytes]:
    with decompressing(archive, library) as file:
        try:
            yield from iter(partial(file.read, CHUNK_BYTES), b"")
        except (Stopped, MemoryError):
            raise
        except Exception as error:  # each library has its own
            raise InputError(f"the archive is damaged ({error})") from None
    # bz2 and lzma stop without a word at a damaged stream that follows a sound one.
    if not archive.ended:
        raise InputError("the archive is damaged after its first part")
