"""Reads the cells of a table as features and labels."""

import math
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dlmsat.common.decoding import input_name, naming
from dlmsat.common.errors import InputError, InputWarning
from dlmsat.common.tables import Row
from dlmsat.network.cells import NUMERIC, data_rows
from dlmsat.network.spelling import composed, lookalikes
from dlmsat.network.topology import Array

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # the mark may be decimal, or of thousands
MISTYPED = re.compile(r"[-+.,]*\d")  # how a number with a slip or a unit begins
MISSING = {"", "?", "na", "n/a", "#n/a", "nan"}


def plain_digits(cell: str) -> str:
    """Without the minus sign and the spaces between thousands that spreadsheets write."""
    return cell.replace("−", "-").replace("\xa0", "").replace("\u202f", "")


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(plain_digits(cell)) is not None


def plain_label(cell: str) -> str:
    """A whole number in its shortest spelling, so that 1 and 1.0 are one class. Words get single
    spaces between them."""
    number = float(plain_digits(cell).replace(",", ".")) if is_number(cell) else math.nan
    is_whole = abs(number) < 2**53 and number.is_integer()
    return str(int(number)) if is_whole else " ".join(cell.split())


class Table:
    """A CSV file, or standard input for ``-``. Columns go by name, or by number from 1."""

    def __init__(self, path: str, decimal: str | None = None) -> None:
        self.source = input_name(path)
        with naming(path):
            self.rows = data_rows(path)
        self.width = len(self.rows[0].cells)
        self.header = self.rows.pop(0).cells if self.has_header() else None
        if not self.rows:
            raise self.fault("there is a header but no data")
        self.decimal = decimal or self.evident_decimal()

    def fault(self, message: str) -> InputError:
        return InputError(f"{self.source}: {message}")

    def warn(self, message: str) -> None:
        warnings.warn(f"{self.source}: {message}", InputWarning, stacklevel=3)

    def has_header(self) -> bool:
        """Whether the first row has words above numbers, or counts the columns as pandas does."""
        first, *rest = self.rows
        named = [i for i, cell in enumerate(first.cells) if cell.lower() not in MISSING]
        words = [i for i in named if not NUMERIC.fullmatch(plain_digits(first.cells[i]))]
        recurring = {i for i in named if any(row.cells[i] == first.cells[i] for row in rest)}
        if words == named:
            return len(named) == self.width or not (named and recurring.issuperset(named))
        if not rest or recurring.intersection(words):  # which is then a label
            return False
        counts = [cell for cell in first.cells if is_number(cell)]
        counted = counts == [str(i) for i in range(len(counts))] and len(counts) > 2 - bool(words)
        if counted and len(recurring) == self.width:
            raise self.fault(
                f"line {first.line} may be data or the numbers of the columns; "
                "begin the table with a header of words"
            )
        names = [i for i in words if not MISTYPED.match(first.cells[i])]
        if counted or any(all(is_number(row.cells[i]) for row in rest) for i in names):
            self.warn(f"line {first.line} is read as the header, though it holds numbers")
            return True
        return False

    def evident_decimal(self) -> str | None:
        """The decimal mark, unless there are commas and no cell settles it."""
        cells = [plain_digits(cell) for row in self.rows for cell in row.cells]
        marked = [cell for cell in cells if NUMBER.fullmatch(cell) and not cell.isdecimal()]
        for mark in ",.":
            if any(mark in cell and not GROUPED.fullmatch(cell) for cell in marked):
                return mark
        return None if any("," in cell for cell in marked) else "."

    def name(self, column: int) -> str:
        return (self.header[column] if self.header else "") or str(column + 1)

    def column(self, key: str) -> int:
        names = [self.name(column) for column in range(self.width)]
        for fold in (str, str.casefold):
            wanted = composed(fold(key))
            found = [i for i, name in enumerate(names) if composed(fold(name)) == wanted]
            if len(found) > 1:
                raise self.fault(f"{len(found)} columns are named {key!r}")
            if found:
                return found[0]
        if key.isdecimal() and 1 <= int(key) <= self.width:
            return int(key) - 1
        raise self.fault(f"there is no column {key!r}; there are {', '.join(names)[:200]}")

    def other_columns(self, taken: Sequence[int]) -> list[int]:
        """The rest, but for the unnamed first column in which pandas and R number the rows."""
        columns = [column for column in range(self.width) if column not in taken]
        if self.header and not self.header[0] and 0 in columns:
            cells = [row.cells[0] for row in self.rows]
            has_fractions = any(is_number(cell) and not cell.isdecimal() for cell in cells)
            if has_fractions or len(set(cells)) < len(cells):
                raise self.fault(
                    "the first column has no name, but does not number the rows; "
                    "name it, or give --ignore 1"
                )
            self.warn("the first column has no name, and is skipped as the rows' index")
            columns.remove(0)
        return columns

    def cell_fault(self, row: Row, column: int, fault: str) -> InputError:
        return self.fault(f"line {row.line}, column {self.name(column)}: {fault}")

    def number(self, row: Row, column: int) -> float:
        cell = row.cells[column]
        if cell.lower() in MISSING:
            raise self.cell_fault(row, column, "the value is missing; fill it in or drop the row")
        if self.decimal is None and "," in cell:
            raise self.cell_fault(row, column, f"{cell!r} has two readings; give --decimal . or ,")
        text = plain_digits(cell)
        thousands = "." if self.decimal == "," else ","
        if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{thousands}\d{{3}})+([.,]\d*)?", text):
            text = text.replace(thousands, "")
        readable = is_number(text) and thousands not in text
        if readable and math.isfinite(number := float(text.replace(",", "."))):
            return number
        fault = f"{cell[:40]!r} is not a number; mend it, or name the column in --ignore or --label"
        raise self.cell_fault(row, column, fault)

    def features(self, columns: Sequence[int]) -> Array:
        if not columns:
            raise self.fault("no column is left for the inputs")
        return np.array([[self.number(row, column) for column in columns] for row in self.rows])

    def labels(self, column: int) -> NDArray[Any]:
        """Whole numbers if they all are, and else text."""
        labels = [plain_label(row.cells[column]) for row in self.rows]
        # Among words, NA may be a class.
        has_words = any(not is_number(one) and one.lower() not in MISSING for one in set(labels))
        missing = {"", "?", "#n/a"} if has_words else MISSING
        for row, label in zip(self.rows, labels, strict=True):
            if label.lower() in missing:
                raise self.cell_fault(row, column, "the label is missing")
        if all(re.fullmatch(r"-?[0-9]{1,18}", label) for label in labels):
            return np.array([int(label) for label in labels])
        if all(map(is_number, labels)) and len(set(labels)) > max(2, len(labels) / 4):
            raise self.fault(
                f"column {self.name(column)} holds measurements, not classes; "
                "name the column of classes in --label"
            )
        return np.array(labels)

    def refuse_lookalikes(self, column: int, labels: NDArray[Any], known: Sequence[Any]) -> None:
        texts = labels.tolist()
        if labels.dtype.kind == "U" and (pair := lookalikes(texts, known)):
            usual, other = pair
            if usual not in known and texts.count(usual) < texts.count(other):
                usual, other = other, usual
            raise self.cell_fault(
                self.rows[texts.index(other)],
                column,
                f"{other!r} differs from {usual!r} only by case or spaces; "
                "mend it, or give --exact-labels if they are two classes",
            )
