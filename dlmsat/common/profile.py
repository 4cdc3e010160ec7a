"""The record of a search that ``--profile`` stores and ``dlmsat plot`` draws."""

from collections.abc import Sequence
from typing import Any

from dlmsat.common.errors import InputError
from dlmsat.common.files import FilePath, load_versioned, save_versioned

FORMAT_VERSION = 1
MOST_ROWS = 4096


class Profile:
    """Named columns of numbers sampled over a run, in bounded memory.

    ``kind`` names the package that draws it. ``details`` holds whatever else that needs, as JSON.

    >>> profile = Profile("sat", ["iteration", "false_clauses"])
    >>> profile.add([0, 12])
    >>> profile["false_clauses"]
    [12]
    """

    def __init__(self, kind: str, columns: Sequence[str], **details: Any) -> None:
        self.kind = kind
        self.columns = list(columns)
        self.details = details
        self.rows: list[list[float]] = []
        self.stride = 1

    def add(self, row: Sequence[float]) -> None:
        """Append a sample. A full profile drops every other row and doubles ``stride``.

        Callers multiply their sampling interval by ``stride``, which keeps the rows evenly spaced.
        """
        if len(self.rows) == MOST_ROWS:
            del self.rows[1::2]
            self.stride *= 2
        self.rows.append(list(row))

    def __getitem__(self, column: str) -> list[float]:
        if column not in self.columns:
            raise InputError(f"the profile has no column {column!r}")
        index = self.columns.index(column)
        return [row[index] for row in self.rows]

    def save(self, path: FilePath) -> None:
        content = {name: getattr(self, name) for name in ("kind", "columns", "details", "rows")}
        save_versioned(path, "profile", FORMAT_VERSION, content)

    @classmethod
    def load(cls, path: FilePath) -> "Profile":
        content = load_versioned(path, "profile", FORMAT_VERSION)
        try:
            profile = cls(str(content["kind"]), content["columns"], **content["details"])
            profile.rows = [[float(number) for number in row] for row in content["rows"]]
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"{path}: the profile is damaged ({error!r})") from None
        if any(len(row) != len(profile.columns) for row in profile.rows):
            raise InputError(f"{path}: the profile is damaged (a row does not match the columns)")
        return profile
