"""Printing the answer to a formula, as the competitions want it or as JSON."""

import argparse
import sys
from typing import TYPE_CHECKING

from dlmsat._core import Formula, format_model, has_columns, is_plain
from dlmsat.common.errors import UsageError
from dlmsat.model.result import UNKNOWN, UNSATISFIABLE, Result, numbers_of, values_in

if TYPE_CHECKING:
    from dlmsat.portfolio.clashes.explaining import Explanation

JSON_FIELDS = ("status", "model", "cost", "engine", "seed", "flips", "iterations", "seconds")
MAXSAT_FIELDS = ("lower_bound", "proved_by", "precision")
COST_FIELDS = ("cost", "lower_bound", "precision")
NAMES_PER_LINE = 10
DIGITS = bytes.maketrans(b"\0\1", b"01")


def comment(line: str) -> None:
    print("c", line, flush=True)


def in_full(cost: object) -> str:
    """Every digit of a cost, and no exponent.

    >>> in_full(9.0), in_full(2.5e-7)
    ('9', '0.00000025')
    """
    if isinstance(cost, float):
        from decimal import Decimal

        cost = Decimal(repr(cost).removesuffix(".0"))
    return format(cost, "d" if isinstance(cost, int) else "f")


def print_cost(result: Result) -> None:
    print("o", in_full(result.cost), flush=True)


def print_json(
    result: Result, formula: Formula, with_model: bool, clash: "Explanation | None"
) -> None:
    import json

    def text_of(field: str) -> str:
        value = getattr(result, field) if with_model or field != "model" else None
        if field not in COST_FIELDS or value is None:
            return json.dumps(value)
        return text if (text := in_full(value))[-1].isdigit() else "null"  # JSON has no infinity

    fields = JSON_FIELDS + (() if result.cost is None else MAXSAT_FIELDS)
    fields += ("exact",) * bool(formula.weighted or formula.rows or not is_plain(formula))
    members = [f'"{field}": {text_of(field)}' for field in fields]
    if formula.names and with_model:
        members.append(f'"names": {json.dumps(formula.names)}')
        numbers = numbers_of(result)
        values = numbers and {name: numbers[x] + 0 for name, x in formula.names.items()}
        members.append(f'"values": {json.dumps(values)}')
    if formula.labels and result.given_up_labels:
        members.append(f'"given_up_labels": {json.dumps(result.given_up_labels)}')
    if clash is not None:
        members.append(f'"clash": {json.dumps(clash)}, "minimal": {json.dumps(clash.minimal)}')
    print("{" + ", ".join(members) + "}")


def print_statistics(result: Result, formula: Formula) -> None:
    if result.engine:
        comment(f"engine: {result.engine}")
    if result.proved_by:
        precision = result.precision
        shown = f"{precision:.3g}" if isinstance(precision, float) else in_full(precision)
        within = f", to within {shown}" if precision else ""
        comment(f"proved by: {result.proved_by}{within}")
    elif result.lower_bound or (result.lower_bound == 0 and formula.offset is not None):
        comment(f"{'upper' if formula.maximizes else 'lower'} bound: {in_full(result.lower_bound)}")
    for label in (formula.labels and result.given_up_labels) or ():
        comment(f"given up: {label}")
    comment(f"flips: {result.flips}")
    comment(f"iterations: {result.iterations}")
    comment(f"seconds: {result.seconds:.3f}")


def print_clash(clash: "Explanation") -> None:
    for label in clash:
        comment(f"clash: {label}")
    if clash.status == UNKNOWN:
        comment("the time ended before a clash was found")
    elif not clash:
        comment("no clash was found among the hard constraints; the top cost rules out the rest")
    elif not clash.minimal:
        comment("the time ended, so these may be more than need to clash")
    if not clash.exact:
        comment("this clash rests on floating point (HiGHS); --exact asks for an exact proof")


def print_named(result: Result, formula: Formula) -> None:
    """The ``v`` lines of the Pseudo-Boolean Competition, with ``name=3`` for a number."""
    numbers = numbers_of(result) or []
    if formula.names or has_columns(formula):
        from dlmsat.formats.values import words_of

        words = words_of(formula, numbers)
    else:
        words = [f"x{bit}" if numbers[bit] else f"-x{bit}" for bit in range(1, len(numbers))]
    starts = range(0, len(words) or 1, NAMES_PER_LINE)
    print("\n".join(" ".join(["v", *words[start : start + NAMES_PER_LINE]]) for start in starts))


def print_answer(result: Result, formula: Formula, arguments: argparse.Namespace) -> None:
    if arguments.quiet and result.cost is not None:
        print_cost(result)
    if not result.exact:
        comment("this answer rests on floating point (HiGHS); --exact asks for an exact proof")
    print("s", result.status, flush=True)
    if arguments.no_model or (values := values_in(result)) is None:
        return
    if formula.names is not None or has_columns(formula):
        print_named(result, formula)
    elif result.cost is None or arguments.literals:
        sys.stdout.write(format_model(values).decode())
    else:
        print("v", values[1:].translate(DIGITS).decode())


def minisat_result(result: Result, formula: Formula) -> bytes:
    if has_columns(formula):
        raise UsageError("MiniSat's result file cannot hold integer or real variables")
    if (values := values_in(result)) is None:
        return b"UNSAT\n" if result.status == UNSATISFIABLE else b"INDET\n"
    return b"SAT\n" + format_model(values).replace(b"\nv", b"").removeprefix(b"v ")
