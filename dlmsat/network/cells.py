"""Finds the cells of the data in a CSV file, which may have a title and empty columns."""

import re
import warnings
from collections import Counter

from dlmsat.common.decoding import input_name
from dlmsat.common.errors import InputError, InputWarning
from dlmsat.common.tables import Row, read_rows
from dlmsat.network.spelling import composed

DELIMITERS = "\t;|, "  # one that may also be part of a cell comes later
NUMERIC = re.compile(r"[-+.,]*\d[-+.,\deE]*")  # a number in any style


def filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def holds_number(row: Row) -> bool:
    return any(map(NUMERIC.fullmatch, row.cells))


def without_titles(rows: list[Row], source: str) -> list[Row]:
    """Drop the lines above the table: those that are much shorter, and do not start as data do.

    Unless a header follows it, a line with a number may be a row that lacks values, and stays.
    """
    usual = Counter(map(filled, reversed(rows))).most_common(1)[0][0]
    first = 0
    while filled(rows[first]) < max(2, usual - 1) <= usual:
        if all(re.fullmatch(r"[-+.,\deE]*", cell) for cell in rows[first].cells):
            break
        first += 1
    if holds_number(rows[first]):
        first = next(place for place, row in enumerate(rows) if holds_number(row))
    if first:
        note = f"{source}: the text above line {rows[first].line} is skipped as a title"
        warnings.warn(note, InputWarning, stacklevel=2)
    return rows[first:]


def data_rows(path: str) -> list[Row]:
    """Rows of equal length, without the columns that are empty."""
    if not (rows := read_rows(path, DELIMITERS)):
        raise InputError("the file has no rows")
    rows = without_titles(rows, input_name(path))
    used = sorted({i for row in rows for i, cell in enumerate(row.cells) if cell})
    rows = [Row(line, [composed(cells[i]) for i in used if i < len(cells)]) for line, cells in rows]
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    for line, cells in rows:
        if "\N{REPLACEMENT CHARACTER}" in "".join(cells):
            raise InputError(f"line {line} is not UTF-8; save it as UTF-8 (Excel's 'CSV UTF-8')")
        if len(cells) != width:
            raise InputError(f"line {line} has {len(cells)} cells where the others have {width}")
    return rows
