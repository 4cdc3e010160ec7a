"""Formulas from wherever the user has them. ``docs/input.md`` describes the formats."""

import os
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import chain
from typing import IO, Any, Protocol, SupportsIndex

from dlmsat._core import Formula, make_soft, parse, parse_opb, parse_program
from dlmsat.common._base import Budget
from dlmsat.common.archives import format_suffix
from dlmsat.common.decoding import Input, input_name, naming
from dlmsat.common.errors import InputWarning
from dlmsat.formats.conversion import formula_from
from dlmsat.formats.streams import text_chunks

__all__ = ["read"]

TELLING_BYTES = 1 << 16  # of a text, which tell its format
COMMENTS = rb"(?:\s*+[\\*][^\r\n]*+[\r\n])++"  # of LP and MPS, which do not count towards those
LONGEST_COMMENTS = 1 << 24
CALLER_OF_READ = 4  # as a stack level seen from read_file


class PysatFormula(Protocol):
    nv: int


Source = str | os.PathLike[str] | IO[Any] | Iterable[Iterable[SupportsIndex]] | PysatFormula


def read(source: Source, *, maxsat: bool = False, force: bool = False) -> Formula:
    """Read a formula from a path, ``"-"``, an open file, clauses, or one of PySAT's formulas.

    A file may be CNF, WCNF, OPB, WBO, KNF, cnf+, wcnf+, LP or MPS, plain or compressed; its content
    decides. ``maxsat`` makes every clause of a plain formula soft, with weight 1. ``force`` accepts
    a file with fewer clauses than its header declares. What cannot be read raises
    :class:`InputError`, and what is irregular warns with :class:`InputWarning`.

    >>> from io import StringIO
    >>> formula = read(StringIO("h 1 2 0\\n3 -1 0\\n"))
    >>> list(formula), formula.weights()
    ([[1, 2], [-1]], [None, 3])
    """
    return load(source, Budget(), maxsat=maxsat, force=force)


def load(
    source: Any, budget: Budget, *, maxsat: bool = False, force: bool = False, lines: bool = False
) -> Formula:
    """As :func:`read`, but raise ``Stopped`` when the budget ends. ``source`` never changes.

    With ``lines``, a file's constraints that have no label get that of their line.
    """
    if isinstance(source, Formula):
        formula = source.__copy__() if maxsat and not source.weighted else source
    elif isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        formula = read_file(source, budget, force, lines)
    else:
        formula = formula_from(source, budget)
    if maxsat:
        make_soft(formula)
    return formula


def parse_either(
    chunks: Iterator[bytes], suffix: str, budget: Budget, force: bool, lines: bool
) -> tuple[Formula, list[str]]:
    head, start = bytearray(), 0
    while len(head) < start + TELLING_BYTES and (chunk := next(chunks, None)) is not None:
        head += chunk
        if start < LONGEST_COMMENTS and (comments := re.compile(COMMENTS).match(head, start)):
            start = comments.end()
    chunks, beginning = chain([bytes(head)], chunks), b"\n" + head[:TELLING_BYTES]
    if b"\np cnf " not in beginning and b"\np wcnf " not in beginning:
        from dlmsat.formats.detection import is_opb, program_kind

        telling = bytes(head[start : start + TELLING_BYTES])
        if kind := program_kind(beginning, suffix) or (start and program_kind(telling, "")):
            return parse_program(chunks, kind, budget), []
        if is_opb(beginning, suffix):
            return parse_opb(chunks, budget, force=force, lines=lines)
    return parse(chunks, budget, suffix=suffix.removesuffix("+"), force=force, lines=lines)


def read_file(source: Input, budget: Budget, force: bool, lines: bool) -> Formula:
    name = input_name(source)
    with naming(source), closing(text_chunks(source, budget)) as chunks:
        formula, remarks = parse_either(chunks, format_suffix(name), budget, force, lines)
    for remark in remarks:
        warnings.warn(f"{name}: {remark}", InputWarning, stacklevel=CALLER_OF_READ)
    return formula
