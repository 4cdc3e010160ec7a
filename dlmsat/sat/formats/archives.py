"""Decompression in bounded steps, by the standard library, so that no C library is needed to build.

The library's own file classes would wait on a stalled pipe, and some of them pass over a damaged
stream that follows a sound one.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from dlmsat.errors import InputError


def new_decompressor(kind: str) -> tuple[Any, type[Exception]]:
    """A decompressor for one stream, and what it raises at damage."""
    try:
        if kind == "gzip":
            import zlib

            return zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error
        if kind == "bzip2":
            import bz2

            return bz2.BZ2Decompressor(), OSError
        import lzma

        return lzma.LZMADecompressor(), lzma.LZMAError
    except ImportError:
        raise InputError(f"this Python was built without support for {kind}") from None


def drained(decompressor: Any, packed: bytes, most: int) -> Iterator[bytes]:
    """All that ``packed`` adds to a stream, at most ``most`` bytes at a time."""
    while True:
        chunk = decompressor.decompress(packed, most)
        yield chunk
        # zlib hands back the input that it had no room for; the others keep it.
        packed = getattr(decompressor, "unconsumed_tail", b"")
        if decompressor.eof or not (chunk or packed):
            return


def decompressed(chunks: Iterable[bytes], kind: str, most: int) -> Iterator[bytes]:
    """The content of an archive of one or more streams, which zeros may pad."""
    decompressor, damage = new_decompressor(kind)
    for packed in chunks:
        while packed:
            if decompressor.eof:
                if not (packed := packed.lstrip(b"\0")):
                    break
                decompressor, _ = new_decompressor(kind)
            try:
                yield from drained(decompressor, packed, most)
            except damage as error:
                raise InputError(f"the {kind} archive is damaged ({error})") from None
            packed = decompressor.unused_data
    if not decompressor.eof:
        raise InputError(f"the {kind} archive is damaged: it is cut short")
