"""Reads a model from a TOML or ``.nl`` file. The content decides which it is."""

import re
import tomllib

from dlmsat.common.decoding import naming, open_text
from dlmsat.common.errors import InputError
from dlmsat.common.files import FilePath, require_version
from dlmsat.optimize.models.model import Model
from dlmsat.optimize.models.nl import NlReader

FORMAT_VERSION = 1
MOST_CHARACTERS = 64 << 20
KEYS = ("version", "variables", "definitions", "minimize", "maximize", "constraints")
NL_START = re.compile(r"[gb]\d+(?![^\n#]*=)")


def read_text(path: FilePath) -> str:
    with open_text(path) as file:
        if len(text := file.read(MOST_CHARACTERS + 1)) > MOST_CHARACTERS:
            raise InputError(f"the file is larger than {MOST_CHARACTERS >> 20} MiB")
    return text


def from_toml(text: str) -> Model:
    try:
        content = tomllib.loads(text)
    except ValueError as error:
        raise InputError(f"neither TOML nor an .nl file: {error}") from None
    except RecursionError:
        raise InputError("the tables are nested too deeply") from None
    require_version("model", content.pop("version", FORMAT_VERSION), FORMAT_VERSION)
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
