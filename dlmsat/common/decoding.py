"""The text of a user's file, whatever its compression and its encoding."""

import codecs
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from itertools import chain
from typing import IO, Any

from dlmsat.common.archives import CHUNK_BYTES, recognised, split_head, unpacked
from dlmsat.common.errors import InputError

UTF_8 = "utf-8-sig"  # with or without its mark
# The mark of little-endian UTF-32 begins with that of UTF-16, so it comes first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
UNMARKED_UTF_16 = {b"\1\0": "utf-16-le", b"\0\1": "utf-16-be"}


def encoding_of(head: bytes) -> str:
    """UTF-16 or UTF-32 by its mark, UTF-16 by the zero half of its first letter, or else UTF-8.

    >>> encoding_of("p cnf".encode("utf-16")), encoding_of("p cnf".encode("utf-16-be"))
    ('utf-16', 'utf-16-be')
    """
    nonzero = bytes(map(bool, head[:2]))
    return recognised(head, BYTE_ORDER_MARKS) or recognised(nonzero, UNMARKED_UTF_16) or UTF_8


def decode(content: bytes) -> str:
    return content.decode(encoding_of(content), errors="replace")


def narrowed(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The same text without a mark, in an encoding that extends ASCII."""
    head = split_head(chunks)
    if (encoding := encoding_of(head)) == UTF_8:
        yield head.removeprefix(codecs.BOM_UTF8)
        yield from chunks
        return
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    for chunk in chain([head], chunks):
        yield decoder.decode(chunk).encode()
    yield decoder.decode(b"", final=True).encode()


def input_name(path: str | os.PathLike[str]) -> str:
    return "standard input" if path == "-" else os.fspath(path)


def standard_input() -> IO[bytes]:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return sys.stdin.buffer


def plain_chunks(file: IO[bytes], name: str) -> Iterator[bytes]:
    try:
        yield from narrowed(unpacked(iter(partial(file.read, CHUNK_BYTES), b"")))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


class ChunkReader(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self.chunks = filter(None, chunks)
        self.current = io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if count := self.current.readinto(buffer):
            return count
        self.current = io.BytesIO(next(self.chunks, b""))
        return self.current.readinto(buffer)


@contextmanager
def open_text(path: str | os.PathLike[str], errors: str = "replace") -> Iterator[IO[str]]:
    """Open a file for reading, or standard input for ``"-"``."""
    with nullcontext(standard_input()) if path == "-" else open(path, "rb") as file:
        plain = io.BufferedReader(ChunkReader(plain_chunks(file, input_name(path))))
        yield io.TextIOWrapper(plain, "utf-8", errors)
