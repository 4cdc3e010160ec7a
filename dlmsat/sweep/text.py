"""Tables for a terminal and for Markdown, in which a name is never anything but text."""

import re
from typing import NamedTuple


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: int = 1  # the others hold numbers
    alarming: bool = False


def printable(text: str) -> str:
    """Spell out line breaks, escape codes and the like."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def as_text(table: Table) -> str:
    rows = [list(map(printable, row)) for row in [table.header, *table.rows]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = (
        "  ".join(
            cell.ljust(width) if column < table.text_columns else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )
    return "\n".join([f"!!! {table.title} !!!" if table.alarming else table.title, *lines])


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*|<>\[\]&~$]|\b_|_\b", r"\\\g<0>", printable(text))


def as_markdown(table: Table) -> str:
    header, *rows = (list(map(markdown_text, row)) for row in [table.header, *table.rows])
    rule = ["---" if column < table.text_columns else "--:" for column in range(len(header))]
    lines = (f"| {' | '.join(row)} |" for row in [header, rule, *rows])
    return "\n".join([f"**{table.title}**", "", *lines])
