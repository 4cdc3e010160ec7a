"""Writing files without losing what they held, and the versioned JSON that users store.

An output named ``-`` is standard output. A stream that is already open, such as /dev/stdout or the
file behind it, is written through and never replaced. A suffix such as .gz compresses.
"""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any, Self

from dlmsat.common.archives import SUFFIXES, compressing, library, split_suffix
from dlmsat.common.decoding import open_text
from dlmsat.common.errors import InputError, UsageError

FilePath = str | os.PathLike[str]

STDIN, STDOUT, STDERR = 0, 1, 2
DESCRIPTOR_FOLDERS = ("/dev/fd", "/proc/self/fd")


def same_file(one: FilePath | int, other: FilePath | int) -> bool:
    try:
        return os.path.samefile(one, other)
    except OSError:
        return False


def descriptor_of(path: FilePath) -> int | None:
    """The open descriptor that an output's name stands for."""
    folder, name = os.path.split(path)
    if path == "-":
        return STDOUT
    if folder in DESCRIPTOR_FOLDERS and name.isdecimal():
        return int(name)
    if same_file(path, os.devnull):
        return None
    return next((number for number in (STDOUT, STDERR) if same_file(path, number)), None)


def is_standard_output(path: FilePath | None) -> bool:
    return path is not None and descriptor_of(path) == STDOUT


def is_replaceable(path: FilePath) -> bool:
    """Whether a new file may be moved to ``path``, which is not so for a stream or a device."""
    return descriptor_of(path) is None and (os.path.isfile(path) or not os.path.exists(path))


def file_behind(source: Any) -> FilePath | int | None:
    """The name or the descriptor of an input, unless it is held in memory."""
    if isinstance(source, str | os.PathLike):
        return STDIN if source == "-" else source
    try:
        return int(source.fileno())
    except (AttributeError, OSError, ValueError):
        return None


def refuse_input(path: FilePath, kind: str | None = None) -> None:
    """Keep an output off a formula or the like, as in ``--proof *.cnf``, unless it is one too."""
    if os.path.isfile(path) and is_replaceable(path):
        from dlmsat.common.kinds import kind_of

        if (found := kind_of(path)) not in (None, kind):
            raise UsageError(
                f"{path} looks like a {found}, and would be overwritten; "
                "name another file, or remove it first"
            )


def require_writable(path: FilePath, *sources: object, kind: str | None = None) -> None:
    """Refuse before a long run an output that could not be written, or that is an input.

    ``kind`` is that of :mod:`dlmsat.common.kinds` which the output has itself, and may replace.
    """
    output = STDOUT if path == "-" else path
    for source in map(file_behind, sources):
        if source is not None and os.path.isfile(source) and same_file(output, source):
            raise UsageError(f"{path} is an input, and would be overwritten")
    refuse_input(path, kind)
    if suffix := split_suffix(path)[1]:
        library(SUFFIXES[suffix])
    if cause := obstacle(path):
        reason = "its folder does not exist" if cause == errno.ENOENT else os.strerror(cause)
        raise OSError(cause, reason, os.fspath(path))


def obstacle(path: FilePath) -> int | None:
    """The number of the error that writing would meet."""
    if (descriptor := descriptor_of(path)) is not None:
        return None if os.path.exists(descriptor) else errno.EBADF
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path) or not os.path.basename(path):
        return errno.EISDIR
    if not os.path.isdir(folder):
        return errno.ENOENT
    touched = [path] * os.path.exists(path) + [folder] * is_replaceable(path)
    return None if all(os.access(one, os.W_OK) for one in touched) else errno.EACCES


def require_outputs(
    paths: Iterable[FilePath | None], *sources: object, kind: str | None = None
) -> None:
    """As :func:`require_writable` for each path that is given, of which no two may be one file."""
    taken = set()
    for path in paths:
        if path is not None:
            require_writable(path, *sources, kind=kind)
            if is_replaceable(path) and os.path.realpath(path) in taken:
                raise UsageError(f"{path} is named for two outputs, and one would be overwritten")
            taken.add(os.path.realpath(path))


@contextmanager
def temporary(target: FilePath, suffix: str) -> Iterator[str]:
    """A name beside ``target``, for a file that does not outlive the block."""
    path = f"{os.path.realpath(target)}.{os.getpid()}{suffix}"
    try:
        yield path
    except OSError as error:
        if error.filename == path:
            error.filename = os.fspath(target)
        raise
    finally:
        with suppress(OSError):
            os.remove(path)


@contextmanager
def destination(path: FilePath) -> Iterator[IO[bytes]]:
    if is_replaceable(path):
        with temporary(path, ".part") as part:
            with open(part, "wb") as file:
                yield file
            os.replace(part, os.path.realpath(path))
        return
    descriptor = descriptor_of(path)
    if descriptor is not None and sys.stdout is not None:
        sys.stdout.flush()
    if path == "-" and hasattr(sys.stdout, "buffer"):
        yield sys.stdout.buffer
        sys.stdout.flush()
    else:
        with open(path if descriptor is None else os.dup(descriptor), "wb") as file:
            yield file


@contextmanager
def replacing(path: FilePath, mode: str = "w", *, kind: str | None = None) -> Iterator[IO[Any]]:
    """Open a file that takes the place of ``path`` only once it has been written whole."""
    refuse_input(path, kind)
    try:
        with destination(path) as raw, compressing(raw, split_suffix(path)[1]) as file:
            if "b" in mode:
                yield file
            else:
                text = io.StringIO()
                yield text
                file.write(text.getvalue().encode())
    except OSError as error:
        error.filename = error.filename or os.fspath(path)
        raise


class Draft:
    """A plain file at ``path`` for another process to write, which becomes ``target`` if kept.

    A device is its own draft. What is meant for a stream waits in the folder of temporary files.
    """

    def __init__(self, target: FilePath) -> None:
        refuse_input(target)
        self._target = target
        self.path = os.fspath(target)
        self._plain = not split_suffix(target)[1]
        self._cleanup = ExitStack()
        if is_replaceable(target):
            self.path = self._cleanup.enter_context(temporary(target, ".draft"))
        elif not (self._plain and is_device(target)):
            from tempfile import TemporaryDirectory

            folder = self._cleanup.enter_context(TemporaryDirectory(prefix="dlmsat-"))
            self.path = os.path.join(folder, "draft")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, OSError) and error.filename in (self.path, None):
            error.filename = os.fspath(self._target) if is_replaceable(self._target) else self.path
        self._cleanup.close()

    def keep(self) -> None:
        if self._plain and is_replaceable(self._target):
            os.replace(self.path, os.path.realpath(self._target))
        elif self.path != os.fspath(self._target):
            from shutil import copyfileobj

            with open(self.path, "rb") as draft, replacing(self._target, "wb") as file:
                copyfileobj(draft, file)


def is_device(path: FilePath) -> bool:
    return path != "-" and stat.S_ISCHR(os.stat(path).st_mode)


def save_versioned(path: FilePath, kind: str, version: int, content: dict[str, Any]) -> None:
    """Store ``content`` as JSON that says what it is and which version of the format it has."""
    import json

    with replacing(path) as file:
        json.dump({"format": f"dlmsat-{kind}", "version": version, **content}, file)
        file.write("\n")


def load_versioned(path: FilePath, kind: str, newest: int) -> dict[str, Any]:
    """Read what :func:`save_versioned` stored, in any version up to ``newest``."""
    import json

    with open_text(path, "strict") as file:
        try:
            content = json.load(file)
        except (ValueError, RecursionError) as error:
            raise InputError(f"not a dlmsat {kind} file ({error})") from None
        if not isinstance(content, dict) or content.get("format") != f"dlmsat-{kind}":
            raise InputError(f"not a dlmsat {kind} file")
        require_version(kind, content.get("version"), newest)
    return content


def require_version(kind: str, version: object, newest: int) -> None:
    if version not in range(1, newest + 1):
        raise InputError(
            f"{kind} format version {version!r:.20} is unknown; "
            f"this release reads up to version {newest}"
        )
