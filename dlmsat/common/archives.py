"""Compressed files, which are read by their content and written by their suffix.

Reading goes in bounded steps. The standard library's own file classes would wait on a stalled pipe,
and some of them pass over a damaged stream that follows a sound one.
"""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from itertools import chain
from typing import IO, Any

from dlmsat.common.errors import InputError

CHUNK_BYTES = 1 << 18
LONGEST_SIGNATURE = 6
SUFFIXES = {".gz": "gzip", ".bz2": "bzip2", ".xz": "xz", ".lzma": "lzma", ".zst": "zstd"}
SIGNATURES = {
    b"\x1f\x8b": "gzip",
    b"BZh": "bzip2",
    b"\xfd7zXZ\0": "xz",
    b"]\0\0": "lzma",
    b"(\xb5/\xfd": "zstd",
    b"P*M\x18": "zstd",  # the frame to be skipped with which pzstd begins
}
UNSUPPORTED = {b"PK\3\4": "zip", b"7z\xbc\xaf": "7z", b"\x1f\x9d": ".Z"}
ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
LIBRARIES = {"gzip": "zlib", "bzip2": "bz2", "xz": "lzma", "lzma": "lzma", "zstd": ZSTD}
ZSTD_WINDOW_BITS = 31  # as `zstd --long=31` writes; the library's own limit is 27
GZIP_LEVEL = 6  # as the gzip program's; Python's 9 is several times slower


def split_suffix(path: str | os.PathLike[str]) -> tuple[str, str | None]:
    """The name without a suffix that means compression, and the kind that it means.

    >>> split_suffix("f.cnf.XZ"), split_suffix("f.cnf")
    (('f.cnf', 'xz'), ('f.cnf', None))
    """
    stem, suffix = os.path.splitext(path)
    kind = SUFFIXES.get(suffix.lower())
    return stem if kind else os.fspath(path), kind


def format_suffix(path: str | os.PathLike[str]) -> str:
    """The suffix of what the file holds, compressed or not, in lower case."""
    return os.path.splitext(split_suffix(path)[0])[1].lower()


def library(kind: str) -> Any:
    try:
        return import_module(LIBRARIES[kind])
    except ImportError:
        raise InputError(f"{kind} needs {LIBRARIES[kind]}, which this Python lacks") from None


def compressing(file: IO[bytes], kind: str | None) -> AbstractContextManager[Any]:
    """A file that writes to ``file`` and leaves it open. Equal content gives equal bytes."""
    if kind is None:
        return nullcontext(file)
    module = library(kind)
    if kind == "gzip":
        from gzip import GzipFile

        return GzipFile("", "wb", GZIP_LEVEL, file, mtime=0)
    options = {"format": module.FORMAT_ALONE} if kind == "lzma" else {}
    packer: IO[bytes] = module.open(file, "wb", **options)
    return packer


def new_decompressor(kind: str) -> tuple[Any, type[Exception]]:
    """A decompressor for one stream, and what it raises at damage."""
    module = library(kind)
    if kind == "gzip":
        return module.decompressobj(16 + module.MAX_WBITS), module.error
    if kind == "bzip2":
        return module.BZ2Decompressor(), OSError
    if kind == "zstd":
        options = {module.DecompressionParameter.window_log_max: ZSTD_WINDOW_BITS}
        return module.ZstdDecompressor(options=options), module.ZstdError
    return module.LZMADecompressor(), module.LZMAError


def drained(decompressor: Any, packed: bytes) -> Iterator[bytes]:
    """All that ``packed`` adds to a stream, at most CHUNK_BYTES at a time."""
    while True:
        chunk = decompressor.decompress(packed, CHUNK_BYTES)
        yield chunk
        # zlib hands back the input that it had no room for; the others keep it.
        packed = getattr(decompressor, "unconsumed_tail", b"")
        if decompressor.eof or not (chunk or packed):
            return


def decompressed(chunks: Iterable[bytes], kind: str) -> Iterator[bytes]:
    """The content of an archive of one or more streams, which zeros may pad."""
    decompressor, damage = new_decompressor(kind)
    for packed in chunks:
        while packed:
            if decompressor.eof:
                if not (packed := packed.lstrip(b"\0")):
                    break
                decompressor, _ = new_decompressor(kind)
            try:
                yield from drained(decompressor, packed)
            except damage as error:
                raise InputError(f"the {kind} archive is damaged ({error})") from None
            packed = decompressor.unused_data
    if not decompressor.eof:
        raise InputError(f"the {kind} archive is damaged: it is cut short")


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
    """The content of an archive, or else the chunks as they are."""
    head = split_head(chunks)
    if kind := recognised(head, UNSUPPORTED):
        raise InputError(
            f"the file is not text, and {kind} archives are not supported; "
            "unpack it, or save it as plain text"
        )
    whole = chain([head], chunks)
    return decompressed(whole, kind) if (kind := recognised(head, SIGNATURES)) else whole
