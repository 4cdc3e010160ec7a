"""Writing files without losing what they held, and the versioned JSON that users store."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, Self

from dlmsat.errors import InputError, UsageError

FilePath = str | os.PathLike[str]


def require_writable(path: FilePath, source: object = None) -> None:
    """Refuse before a long run an output that could not be written, or that is the input."""
    folder = os.path.dirname(path) or "."
    exists = os.path.exists(path)
    if exists and isinstance(source, str | os.PathLike):
        with suppress(OSError):
            if os.path.samefile(path, source):
                raise UsageError(f"{path} is the input, and would be overwritten")
    if os.path.isdir(path):
        cause = errno.EISDIR
    elif not os.path.isdir(folder):
        cause = errno.ENOENT
    elif not os.access(path if exists else folder, os.W_OK):
        cause = errno.EACCES
    else:
        return
    raise OSError(cause, os.strerror(cause), os.fspath(path))


class Draft:
    """A ``path`` to write to, which takes the place of ``target`` only if it is kept.

    A pipe or a device cannot be replaced, and is its own draft.
    """

    def __init__(self, target: FilePath) -> None:
        self._name = os.fspath(target)
        self._direct = os.path.exists(target) and not os.path.isfile(target)
        self._target = os.path.realpath(target)
        self.path = self._name if self._direct else f"{self._target}.{os.getpid()}.part"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, OSError) and error.filename in (self.path, None):
            error.filename = self._name
        if not self._direct:
            with suppress(OSError):
                os.remove(self.path)

    def keep(self) -> None:
        if not self._direct:
            os.replace(self.path, self._target)


@contextmanager
def replacing(path: FilePath, mode: str = "w") -> Iterator[IO[Any]]:
    """Open a file that takes the place of ``path`` only once it has been written whole."""
    with Draft(path) as draft:
        with open(draft.path, mode, encoding=None if "b" in mode else "utf-8") as file:
            yield file
        draft.keep()


def save_versioned(path: FilePath, kind: str, version: int, content: dict[str, Any]) -> None:
    """Store ``content`` as JSON that says what it is and which version of the format it has."""
    import json

    with replacing(path) as file:
        json.dump({"format": f"dlmsat-{kind}", "version": version, **content}, file)
        file.write("\n")


def load_versioned(path: FilePath, kind: str, newest: int) -> dict[str, Any]:
    """Read what :func:`save_versioned` stored, in any version up to ``newest``."""
    import json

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
