"""Compressed files, which are read by their content and written by their suffix."""

import os
import sys
from contextlib import nullcontext
from importlib import import_module
from typing import IO, Any

from dlmsat.common.errors import InputError

ZSTD = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
SUFFIXES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma", ".lzma": "lzma", ".zst": ZSTD}
SIGNATURES = {
    b"\x1f\x8b": "isal.igzip",  # as Python's gzip, and three times as fast
    b"BZh": "bz2",
    b"\xfd7zXZ\0": "lzma",
    b"]\0\0": "lzma",
    b"(\xb5/\xfd": ZSTD,
    b"P*M\x18": ZSTD,  # the frame to be skipped with which pzstd begins
}
ZSTD_WINDOW_BITS = 31  # as `zstd --long=31` writes; the library's own limit is 27
GZIP_LEVEL = 6  # as the gzip program's; Python's 9 is several times slower


def split_suffix(path: str | os.PathLike[str]) -> tuple[str, str]:
    """The name without a suffix that means compression, and that suffix in lower case.

    >>> split_suffix("f.cnf.XZ"), split_suffix("f.cnf")
    (('f.cnf', '.xz'), ('f.cnf', ''))
    """
    stem, suffix = os.path.splitext(path)
    return (stem, suffix.lower()) if suffix.lower() in SUFFIXES else (os.fspath(path), "")


def format_suffix(path: str | os.PathLike[str]) -> str:
    """The suffix of what the file holds, compressed or not, in lower case."""
    return os.path.splitext(split_suffix(path)[0])[1].lower()


def library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(f"the archive needs {name}, which this Python lacks") from None


def decompressing(file: Any, name: str) -> Any:
    module = library(name)
    if name == ZSTD:
        window = {module.DecompressionParameter.window_log_max: ZSTD_WINDOW_BITS}
        return module.open(file, options=window)
    return module.open(file)


def compressing(file: IO[bytes], suffix: str) -> Any:
    """A file that writes to ``file`` and leaves it open. Equal content gives equal bytes."""
    if not suffix:
        return nullcontext(file)
    module = library(SUFFIXES[suffix])
    if suffix == ".gz":
        return module.GzipFile("", "wb", GZIP_LEVEL, file, mtime=0)
    return module.open(file, "wb", **{"format": module.FORMAT_ALONE} if suffix == ".lzma" else {})
