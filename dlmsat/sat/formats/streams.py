"""From an open file to chunks of plain text, whatever its compression and encoding.

Every stage hands on chunks of bounded size, so memory stays flat and the budget is looked at often.
"""

import codecs
import io
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO, Any, TypeVar

from dlmsat._base import Budget, Stopped
from dlmsat.errors import InputError

Item = TypeVar("Item")

CHUNK_BYTES = 1 << 18
POLL_MILLISECONDS = 10
LONGEST_SIGNATURE = 6
ARCHIVES = {b"\x1f\x8b": "gzip", b"BZh": "bzip2", b"\xfd7zXZ\0": "xz", b"]\0\0": "lzma"}
OTHER_ARCHIVES = {b"PK\3\4": "zip", b"(\xb5/\xfd": "zstd", b"7z\xbc\xaf": "7z", b"\x1f\x9d": ".Z"}
# The mark of little-endian UTF-32 begins with that of UTF-16, so it comes first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
UNMARKED_UTF_16 = {b"\1\0\1\0": "utf-16-le", b"\0\1\0\1": "utf-16-be"}


def text_chunks(file: IO[Any], budget: Budget) -> Iterator[bytes]:
    """The content of ``file``, unpacked, in an encoding that extends ASCII."""
    return within(budget, decoded(unpacked(raw_chunks(file, budget))))


def within(budget: Budget, items: Iterable[Item]) -> Iterator[Item]:
    """Hand on ``items``, but raise ``Stopped`` once the budget has ended."""
    for item in items:
        if budget.ended:
            raise Stopped
        yield item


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


def split_head(chunks: Iterator[bytes]) -> bytes:
    """Take enough from ``chunks`` to hold any signature."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= LONGEST_SIGNATURE:
            break
    return head


def recognised(head: bytes, signatures: dict[bytes, str]) -> str | None:
    return next((name for start, name in signatures.items() if head.startswith(start)), None)


def unpacked(chunks: Iterator[bytes]) -> Iterator[bytes]:
    head = split_head(chunks)
    if kind := recognised(head, OTHER_ARCHIVES):
        raise InputError(f"{kind} archives are not supported; unpack it, or use gzip, bzip2 or xz")
    whole = chain([head], chunks)
    if kind := recognised(head, ARCHIVES):
        from dlmsat.sat.formats.archives import decompressed

        return decompressed(whole, kind, CHUNK_BYTES)
    return whole


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 by its mark, or UTF-16 by the zero halves of its first two letters."""
    nonzero = bytes(map(bool, head[:4]))
    return recognised(head, BYTE_ORDER_MARKS) or recognised(nonzero, UNMARKED_UTF_16)


def decoded(chunks: Iterator[bytes]) -> Iterator[bytes]:
    head = split_head(chunks)
    if encoding := wide_encoding(head):
        decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
        for chunk in chain([head], chunks):
            yield decoder.decode(chunk).encode()
        yield decoder.decode(b"", final=True).encode()
    else:
        yield head.removeprefix(codecs.BOM_UTF8)
        yield from chunks
