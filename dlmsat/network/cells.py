"""Splits a table into cells, however a person or a spreadsheet saved it."""

import csv
import io
import re
import warnings
from collections import Counter
from typing import NamedTuple

from dlmsat.common.decoding import UTF_8, encoding_of
from dlmsat.common.errors import InputError, InputWarning
from dlmsat.network.spelling import composed

DELIMITERS = ("\t", ";", "|", ",", " ")  # one that may also be part of a cell comes later
COMMENT = re.compile(r" *#+( |$)")  # but not a spreadsheet's #N/A
SAMPLED_LINES = 200
NUMERIC = re.compile(r"[-+.,]*\d[-+.,\deE]*")  # a number in any style
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


class Row(NamedTuple):
    line: int
    cells: list[str]


def decode(data: bytes, source: str) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError("this is a workbook or an archive; save or unpack it as CSV")
    encoding = encoding_of(data)
    lenient = data.decode(encoding, errors="ignore")
    if "\0" in lenient:
        raise InputError("this is not a text file")
    try:
        return data.decode(encoding).translate(INVISIBLE)
    except UnicodeDecodeError as error:
        if encoding != UTF_8 or not lenient.isascii():  # one guess would not fit all of it
            line = 1 + error.object.count(b"\n", 0, error.start)
            raise InputError(
                f"line {line} is not {error.encoding} text; save it as UTF-8"
            ) from None
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        raise InputError("this is neither Unicode nor Windows-1252; save it as UTF-8") from None
    note = f"{source}: read as Windows-1252; if names or labels look wrong, save it as UTF-8"
    warnings.warn(note, InputWarning, stacklevel=2)
    return text.translate(INVISIBLE)


def split(lines: list[str], delimiter: str) -> list[Row]:
    """The rows that hold anything."""
    if delimiter == " ":
        lines = [" ".join(line.split()) for line in lines]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; is a quote left open?") from None
    return [row for row in rows if any(row.cells)]


def find_delimiter(lines: list[str]) -> str:
    """The first that splits most lines. Rows of the wrong length are for the caller to report."""
    sample = [line for line in lines if line.strip()][:SAMPLED_LINES]
    for delimiter in DELIMITERS:
        rows = split(sample, delimiter)
        if 2 * sum(len(row.cells) > 1 for row in rows) > len(rows):
            return delimiter
    return ","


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


def without_empty_columns(rows: list[Row]) -> list[Row]:
    used = sorted({i for row in rows for i, cell in enumerate(row.cells) if cell})
    return [Row(line, [cells[i] for i in used if i < len(cells)]) for line, cells in rows]


def read_rows(data: bytes, source: str) -> list[Row]:
    """Rows of equal length. Comments are left out."""
    lines = list(io.StringIO(composed(decode(data, source)), newline=None))
    lines = ["" if COMMENT.match(line) else line for line in lines]
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE)):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = find_delimiter(lines)
    rows = split(lines, delimiter)
    if not rows:
        raise InputError("the file has no rows")
    rows = without_empty_columns(without_titles(rows, source))
    width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    for line, cells in rows:
        if len(cells) != width:
            raise InputError(f"line {line} has {len(cells)} cells where the others have {width}")
    return rows
