"""Finding instances in files, folders, globs and lists, and the costs listed for them."""

import glob
import hashlib
import os
import re
import warnings
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path, PurePath
from typing import NamedTuple

from dlmsat.common.archives import format_suffix, split_suffix
from dlmsat.common.decoding import open_text
from dlmsat.common.errors import InputError, InputWarning
from dlmsat.common.kinds import FORMULA, KINDS
from dlmsat.common.tables import read_rows
from dlmsat.formats.answer import COST

SIGNED_SUFFIXES = (".opb", ".lp", ".mps")  # their costs may be negative
FORMULA_SUFFIXES = {".sat", *SIGNED_SUFFIXES, *(one for one in KINDS if KINDS[one] == FORMULA)}
LONGEST_PATH = 4096
MAY_BE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
AS_FILE_NAMES = "surrogateescape"  # which need not be UTF-8


class Instance(NamedTuple):
    path: str  # absolute, so that no solver takes it for an option
    digest: str


def digest_of(path: str) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def has_formula_suffix(path: str | Path) -> bool:
    return format_suffix(path) in FORMULA_SUFFIXES


def csv_columns(path: str | Path, *names: str) -> Iterator[tuple[int, list[str]]]:
    """The line number and the named cells of each row that is not blank."""
    rows = read_rows(path, "\t;,", AS_FILE_NAMES)
    header = [cell.lower() for cell in rows[0].cells] if rows else []
    if missing := [name for name in names if name not in header]:
        raise InputError(f"{path}: the first line names no column {missing[0]!r}")
    for line, cells in rows[1:]:
        named = dict(zip(header, cells, strict=False))
        yield line, [named.get(name, "") for name in names]


def list_entries(path: Path) -> Iterator[tuple[int, str]]:
    if path.suffix.lower() == ".csv":
        yield from ((number, name) for number, (name,) in csv_columns(path, "file"))
        return
    with open_text(path, AS_FILE_NAMES) as file:
        for number, line in enumerate(iter(lambda: file.readline(LONGEST_PATH), ""), 1):
            if line.strip() and not line.startswith("#"):
                yield number, line.strip()


def matches(pattern: str, folder: Path) -> list[Path]:
    """The path itself if there is one, so that a name with brackets or stars stays a name."""
    if os.path.exists(folder / pattern):
        return [folder / pattern]
    found = [folder / name for name in sorted(glob.glob(pattern, root_dir=folder, recursive=True))]
    return [path for path in found if has_formula_suffix(path) or path.is_dir()] or found


def is_list(path: Path) -> bool:
    """Whether a file names instances, rather than being one."""
    if has_formula_suffix(path) or not path.is_file():
        return False
    if path.suffix.lower() == ".csv":
        return True
    try:
        _, first = next(list_entries(path), (0, ""))
    except InputError:  # a bad archive, which is skipped when its turn comes
        return False
    if not first or re.match(r"[cp]\s|\*(\s|\*\*|SENSE:|$)|\\|NAME\s", first):
        return False
    return has_formula_suffix(first) or os.path.exists(path.parent / first.split("*")[0])


def formulas_at(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise InputError(f"{path}: not a regular file, and a sweep reads each instance many times")
    inside = (file for file in path.rglob("*") if has_formula_suffix(file))
    return sorted(file for file in inside if file.is_file())


def listed_formulas(path: Path) -> Iterator[Path]:
    for number, entry in list_entries(path):
        found = entry and (matches(entry, path.parent) or matches(entry, Path()))
        if not found:
            raise InputError(f"{path}:{number}: {entry}: no such file or folder")
        for match in found:
            yield from formulas_at(match)


def named_formulas(pattern: str) -> list[Path]:
    found = matches(pattern, Path())
    if not found:
        raise InputError(f"{pattern}: no such file or folder")
    files = [
        file
        for path in found
        for file in (listed_formulas(path) if is_list(path) else formulas_at(path))
    ]
    if not files:
        raise InputError(
            f"{pattern}: holds no .cnf, .wcnf, .opb, .wbo, .lp, .mps, .knf, .dimacs or .sat file"
        )
    return files


def find_instances(patterns: Iterable[str]) -> list[Instance]:
    """The instances in the order given. Files with equal content are one instance."""
    files = (file for pattern in patterns for file in named_formulas(pattern))
    by_digest: dict[str, Instance] = {}
    for path in dict.fromkeys(os.path.abspath(file) for file in files):
        digest = digest_of(path)
        first = by_digest.setdefault(digest, Instance(path, digest))
        if first.path != path:
            warnings.warn(f"{path} is skipped as a copy of {first.path}", InputWarning, 2)
    return list(by_digest.values())


def path_parts(path: str) -> tuple[str, ...]:
    return PurePath(split_suffix(path)[0]).parts


class BestCosts:
    """The costs in a CSV file with columns ``file`` and ``best``.

    A row applies to the instance whose path ends in its ``file``, compressed or not.
    """

    def __init__(self, path: str | None = None) -> None:
        self.path = path
        self.costs: dict[tuple[str, ...], Decimal] = {}
        rows = list(csv_columns(path, "file", "best")) if path else []
        is_decimal = any("." in c and not MAY_BE_THOUSANDS.fullmatch(c) for _, (_, c) in rows)
        for number, (file, best) in rows:
            if MAY_BE_THOUSANDS.fullmatch(best) and not is_decimal:
                raise InputError(
                    f"{path}:{number}: {best} may have a decimal point or a thousands separator; "
                    f"write {best}0 or {best.replace('.', '')}"
                )
            may_be_negative = format_suffix(file) in SIGNED_SUFFIXES
            if COST.fullmatch(best) and (may_be_negative or not best.startswith("-")):
                self.costs[path_parts(file)] = Decimal(best)
            elif best:
                raise InputError(f"{path}:{number}: expected a cost, not {best!r}")

    def of(self, path: str) -> Decimal | None:
        parts = path_parts(path)
        endings = (parts[start:] for start in range(len(parts)))
        return next((self.costs[ending] for ending in endings if ending in self.costs), None)

    def require_any(self, paths: Iterable[str]) -> None:
        if self.path and {self.of(path) for path in paths} <= {None}:
            raise InputError(f"{self.path}: lists a cost for none of the instances")
