"""The one way to read a CSV file, whichever delimiter a person or a spreadsheet gave it."""

import csv
import re
from typing import NamedTuple

from dlmsat.common.decoding import Input, open_text
from dlmsat.common.errors import InputError

COMMENT = re.compile(r" *#+( |$)")  # but not a spreadsheet's #N/A
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))
SAMPLED_LINES = 200


class Row(NamedTuple):
    line: int
    cells: list[str]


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


def read_rows(source: Input, delimiters: str, errors: str = "replace") -> list[Row]:
    """The rows but for comments, split by the first of ``delimiters`` that splits most of them.

    ``csv.Sniffer`` would split numbers at their decimal commas.
    """
    with open_text(source, errors) as file:
        lines = ["" if COMMENT.match(line) else line.translate(INVISIBLE) for line in file]
        if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE)):
            return split(["", *lines[1:]], declared[1])
        sample = [line for line in lines if line.strip()][:SAMPLED_LINES]
        for delimiter in delimiters:
            rows = split(sample, delimiter)
            if 2 * sum(len(row.cells) > 1 for row in rows) > len(rows):
                return split(lines, delimiter)
        return split(lines, max(",;\t", key="".join(sample[:1]).count))  # most rows are short
