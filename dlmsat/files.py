"""Writing files without losing what they held, and the versioned JSON that users store."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from dlmsat.errors import InputError

FilePath = str | os.PathLike[str]


@contextmanager
def replacing(path: FilePath, mode: str = "w") -> Iterator[IO[Any]]:
    """Open a file that takes the place of ``path`` only once it has been written whole."""
    encoding = None if "b" in mode else "utf-8"
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
        with open(path, mode, encoding=encoding) as file:
            yield file
        return
    target = os.path.realpath(path)
    draft = f"{target}.{os.getpid()}.part"
    try:
        with open(draft, mode, encoding=encoding) as file:
            yield file
        os.replace(draft, target)
    except OSError as error:
        if error.filename in (draft, None):
            error.filename = os.fspath(path)
        raise
    finally:
        with suppress(OSError):
            os.remove(draft)


def save_versioned(path: FilePath, kind: str, version: int, content: dict[str, Any]) -> None:
    """Store ``content`` as JSON that says what it is and which version of the format it has."""
    with replacing(path) as file:
        json.dump({"format": f"dlmsat-{kind}", "version": version, **content}, file)
        file.write("\n")


def load_versioned(path: FilePath, kind: str, newest: int) -> dict[str, Any]:
    """Read what :func:`save_versioned` stored, in any version up to ``newest``."""
    with open(path, "rb") as file:
        try:
            content = json.load(file)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: not a dlmsat {kind} file ({error})") from None
    if not isinstance(content, dict) or content.get("format") != f"dlmsat-{kind}":
        raise InputError(f"{path}: not a dlmsat {kind} file")
    version = content.get("version")
    if version not in range(1, newest + 1):
        raise InputError(
            f"{path}: {kind} format version {version} is unknown; "
            f"this release reads up to version {newest}"
        )
    return content
