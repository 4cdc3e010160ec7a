"""Reads a model from a TOML or ``.nl`` file. The content decides which it is."""

import os
import re
import sys
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager

from dlmsat.common.decoding import decode
from dlmsat.common.errors import InputError
from dlmsat.common.files import FilePath
from dlmsat.optimize.models.model import Model
from dlmsat.optimize.models.nl import NlReader

FORMAT_VERSION = 1
MOST_BYTES = 64 << 20
KEYS = ("version", "variables", "definitions", "minimize", "maximize", "constraints")
NL_START = re.compile(r"[gb]\d+(?![^\n#]*=)")


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name before any complaint about its content."""
    try:
        yield
    except InputError as error:
        error.args = (f"{os.fspath(path)}: {error}",)
        raise


def read_text(path: FilePath) -> str:
    if path == "-":
        content = sys.stdin.buffer.read(MOST_BYTES + 1)
    else:
        with open(path, "rb") as file:
            content = file.read(MOST_BYTES + 1)
    if len(content) > MOST_BYTES:
        raise InputError(f"the file is larger than {MOST_BYTES >> 20} MiB")
    return decode(content).replace("\r\n", "\n").replace("\r", "\n")


def from_toml(text: str) -> Model:
    try:
        content = tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"neither TOML nor an .nl file: {error}") from None
    except RecursionError:
        raise InputError("the tables are nested too deeply") from None
    version = content.pop("version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(
            f"model format version {version!r:.20} is unknown; "
            f"this release reads version {FORMAT_VERSION}"
        )
    for key in content:
        if key not in KEYS:
            raise InputError(f"unknown key {key!r:.40}; a model has {', '.join(KEYS)}")
    # TOML puts a key that follows a table's heading into that table.
    for table, entries in content.items():
        for key in ("minimize", "maximize", "constraints"):
            if isinstance(entries, dict) and key in entries:
                raise InputError(f"{key!r} must come before the heading [{table}]")
    return Model(**{"variables": {}, **content})


def is_nl(text: str) -> bool:
    return NL_START.match(text.lstrip()) is not None


def read_model(path: FilePath) -> Model:
    """Read a TOML model, or an AMPL ``.nl`` file in text form. ``"-"`` is standard input.

    >>> read_model("instances/pressure-vessel.toml").names
    ['shell', 'head', 'radius', 'length']
    """
    with naming(path):
        text = read_text(path)
        return NlReader(text).model() if is_nl(text) else from_toml(text)
