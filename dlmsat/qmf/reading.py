"""Reading coefficients as people save them.

A list of numbers can often be read in several ways: across or down, with decimal commas or with
separating ones. Only the right way gives a symmetric low-pass filter, so that decides.
"""

import json
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise, product

import numpy as np

from dlmsat.common.decoding import open_text
from dlmsat.common.errors import InputError
from dlmsat.common.files import FilePath
from dlmsat.common.tables import split
from dlmsat.qmf.prototype import unit_half
from dlmsat.qmf.response import Reals, mirror

MOST_CHARACTERS = 1 << 20
COMMENT = re.compile(r"/\*.*?(\*/|\Z)|(#|//|%|!)[^\n]*|\.\.\.", re.DOTALL)
LABEL = re.compile(r"^\s*radix\s*=\s*10\b|^.*([=:]|\barray\()|^[a-z]+,(?=.*,.*,)", re.IGNORECASE)
DECORATION = str.maketrans("−–[]{}()\"'`|\\&\x1a", "--" + " " * 13, "\ufeff\u200b")
NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?[fl]?|[+-]?(nan|inf)", re.I | re.A)
DECIMAL_COMMA = re.compile(r"(?<![\d,.])([+-]?\d+),(\d+)(?![\d,.])")
BRACKETED_NEGATIVE = re.compile(r"(?<!\w)\(([\d.]+)\)")  # as spreadsheets may show it

Rows = dict[int, list[float]]  # by the number of the line


def read(path: FilePath) -> Reals:
    """Read a prototype filter from a text file, or from standard input for ``"-"``.

    The numbers may be one per line, in a row or in a column of a table, with or without a header.
    They may also be an array in C, MATLAB, Python or JSON syntax. The taps that are returned are
    scaled to a passband gain of 1.

    >>> taps = read("32C.csv")  # doctest: +SKIP
    """
    # Numbers are ASCII in every code page, so what does not decode can only be a remark.
    with open_text(path) as file:
        if len(text := file.read(MOST_CHARACTERS + 1)) > MOST_CHARACTERS:
            raise InputError("the file is too large for a list of coefficients (over 1 MiB)")
        return mirror(parse(unicodedata.normalize("NFKC", text)))


def parse(text: str) -> Reals:
    """The half of the one prototype in ``text``. Without one, the likeliest reading's error."""
    if text.lstrip().startswith("{"):
        with suppress(ValueError, RecursionError, KeyError):
            text = str(json.loads(text)["coefficients"])
    text = COMMENT.sub(lambda comment: "\n" * comment[0].count("\n") or " ", text)
    errors: list[InputError] = []
    for spelling in spellings(text):
        try:
            return only_prototype(rows_of(spelling))
        except InputError as error:
            errors.append(error)
    raise errors[0]


def spellings(text: str) -> Iterator[str]:
    """The text with its commas taken either way, and then without its columns of words."""
    plain = [DECIMAL_COMMA.sub(r"\1.\2", text), text]
    if re.search(r"\d\.\d", text):
        plain.reverse()
    yield from plain
    for spelling, delimiter in product(plain, ",;\t"):
        with suppress(InputError, IndexError):
            table = [row.cells for row in split(spelling.split("\n"), delimiter)]
            kept = [i for i, cell in enumerate(table[-1]) if NUMBER.fullmatch(cell)]
            yield "\n".join(" ".join(row[i] for i in kept if i < len(row)) for row in table)


def rows_of(text: str) -> Rows:
    """The numbers of each line below the header. A line may begin with a label."""
    rows: Rows = {}
    for number, line in enumerate(text.split("\n"), start=1):
        bare = BRACKETED_NEGATIVE.sub(r"-\1", LABEL.sub("", line)).translate(DECORATION)
        words = re.findall(r"[^\s,;]+", bare)
        others = [word for word in words if not NUMBER.fullmatch(word)]
        if others and len(rows) > 1:
            raise InputError(f"line {number}: {others[0][:30]!r} is not a number")
        if words and not others:
            rows[number] = [to_float(word) for word in words]
    if not rows:
        raise InputError("no line consists of numbers")
    return rows


def to_float(word: str) -> float:
    """Also takes C's suffixes and Fortran's exponents."""
    return float(re.sub(r"(?<=[\d.])[fl]$", "", word.lower()).replace("d", "e"))


def readings(rows: Rows) -> list[list[float]]:
    """The lists in a table that may be the filter, the likeliest first."""
    table = list(rows.values())
    if table[0] == [sum(map(len, table[1:]))]:  # the taps are counted
        table = table[1:]
    widths = [len(row) for row in table]
    columns = [list(column) for column in zip(*table, strict=False)]
    numbered = len(table) > 2 and all(abs(b - a) == 1 for a, b in pairwise(columns[0]))
    if numbered and max(widths) > 1:
        if min(widths) < max(widths):
            line = min(rows, key=lambda number: len(rows[number]))
            raise InputError(f"line {line}: a cell is empty")
        return columns[1:]
    is_table = len(table) > 1 and 1 < min(widths) == max(widths)
    return [[number for row in table for number in row], *(columns if is_table else [])]


def only_prototype(rows: Rows) -> Reals:
    halves, errors = [], []
    for reading in readings(rows):
        try:
            halves.append(unit_half(reading))
        except InputError as error:
            errors.append(error)
    if not halves:
        raise InputError(f"{errors[0]} (the numbers begin on line {min(rows)})")
    if any(not np.array_equal(half, halves[0]) for half in halves):
        raise InputError(f"the table holds {len(halves)} filters; keep the column of one")
    return halves[0]
