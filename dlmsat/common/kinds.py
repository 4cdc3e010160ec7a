"""Telling whether an existing file is somebody's input, so that no output takes its place."""

import os
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

from dlmsat.common.archives import format_suffix
from dlmsat.common.decoding import open_text
from dlmsat.common.errors import InputError

FORMULA, MODEL, TABLE, SWEEP = "formula", "model", "table", "sweep's store"
# Not .sat, which names MiniSat's results as often as formulas.
KINDS = {
    **dict.fromkeys(
        [".cnf", ".wcnf", ".dimacs", ".opb", ".wbo", ".knf", ".cnf+", ".wcnf+"], FORMULA
    ),
    **dict.fromkeys([".toml", ".nl", ".lp", ".mps"], MODEL),
    **dict.fromkeys([".csv", ".tsv"], TABLE),
    ".sqlite": SWEEP,
}
HEADERS = [["p", name] for name in ("cnf", "wcnf", "knf", "cnf+", "wcnf+")]
LONGEST_LINE = 1 << 16
LINES_BEFORE_HEADER = 100  # such as a title
TELLING_CHARACTERS = 1 << 16
MPS_START = r"(?:\*.*\n|\s)*+(?:NAME\s|OBJSENSE\s)|(?:.*\n)*?ROWS\s*\n(?:\*.*\n)*\s*[NELG]\s"
LP_START = (
    r"(?i)(?:\\.*\n|\s)*+(?:subject\s+to\s|(?:max|min)(?:imi[sz]e|imum)?"
    r"(?:[ \t]*(?:\\.*)?\n(?!\s*:)|[ \t]+\w+[ \t]*:"
    r"|[ \t]+[^:\s](?s:.*?)\s(?:subject\s+to|such\s+that|s\.?t\.?)\s))"
)


def program_format(head: str) -> str | None:
    """``".lp"`` or ``".mps"``, if a text begins as such a file does.

    >>> program_format("Maximize\\n obj: x"), program_format("max: +1 x1 ;")
    ('.lp', None)
    """
    head = head.replace("\r", "\n")
    return ".lp" if re.match(LP_START, head) else ".mps" if re.match(MPS_START, head) else None


def is_clause(words: list[str]) -> bool:
    literals = (word.removeprefix("-").isdecimal() for word in words[1:])
    return len(words) > 1 and words[-1] == "0" and all(literals) and words[0][0] in "-h0123456789"


def is_opb_statement(words: list[str]) -> bool:
    line = "".join(words)
    bounds = line.endswith(";") and line.rpartition("=")[2].strip("+-;").isdecimal()
    return line.startswith(("*#variable=", "min:", "max:", "soft:", "preserved:")) or (
        bounds and line[0] in "@+-0123456789"
    )


def is_formula(lines: Iterator[list[str]]) -> bool:
    """Without a header, a formula differs from a proof in having no deletion or empty clause."""
    head = list(islice(lines, LINES_BEFORE_HEADER))
    if any(words[:2] in HEADERS or is_opb_statement(words) for words in head):
        return True
    if not (head and is_clause(head[0])):
        return False
    return head[0][0] == "h" or not any(words[0] in ("d", "0") for words in chain(head, lines))


def kind_of(path: str | os.PathLike[str]) -> str | None:
    """What a regular file holds, by its name or, for a formula, LP or MPS, by its content."""
    if not os.path.getsize(path):
        return None
    if kind := KINDS.get(format_suffix(path)) or KINDS.get(format_suffix(os.path.realpath(path))):
        return kind
    try:
        with open_text(path) as file:
            lines = (
                line.lower().split() for line in iter(partial(file.readline, LONGEST_LINE), "")
            )
            telling = (words for words in lines if words and not words[0].startswith("c"))
            if is_formula(telling):
                return FORMULA
        with open_text(path) as file:
            return MODEL if program_format(file.read(TELLING_CHARACTERS)) else None
    except (InputError, OSError):
        return None
