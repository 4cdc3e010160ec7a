"""Solve a SAT or MAX-SAT formula by the Discrete Lagrangian Method.

Output follows the SAT Competition and the MaxSAT Evaluation. The exit status is 10 for
satisfiable, 20 for unsatisfiable, 30 for an optimum, 0 for unknown, 1 for bad input and
2 for bad usage.
"""

import argparse
import sys
from collections.abc import Callable

from dlmsat import __version__
from dlmsat._base import Budget
from dlmsat.cli.arguments import add_shared, natural, on_signals, seconds_since_launch
from dlmsat.errors import UsageError
from dlmsat.sat._core import format_model
from dlmsat.sat.result import OPTIMUM_FOUND, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result, values_in
from dlmsat.sat.settings import ALGORITHMS, PARAMETERS, Settings
from dlmsat.sat.solving import run as read_and_solve

EXIT_STATUS = {UNKNOWN: 0, SATISFIABLE: 10, UNSATISFIABLE: 20, OPTIMUM_FOUND: 30}
JSON_FIELDS = ("status", "model", "cost", "engine", "seed", "flips", "iterations", "seconds")
MAXSAT_FIELDS = ("lower_bound", "proved_by")
COST_FIELDS = ("cost", "lower_bound")
DIGITS = bytes.maketrans(b"\0\1", b"01")


def number(text: str) -> float:
    """A decimal, or a fraction such as the thesis's 1/16."""
    numerator, slash, denominator = text.partition("/")
    try:
        return float(numerator) / float(denominator) if slash else float(text)
    except ZeroDivisionError:
        raise ValueError(text) from None


CONVERTERS: dict[str, Callable[[str], object]] = {"choice": str, "integer": int, "real": number}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] FILE"
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="CNF or WCNF, compressed or not; - for stdin")
    add("-v", "--version", action="version", version=f"dlmsat {__version__}")
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="auto",
        help="auto (default): dlm in turns with a complete solver; dlm: self-tuning local search; "
        "the others: the papers' rules as published",
    )
    add_shared(parser)
    add("--max-flips", type=natural, metavar="N", help="give up after this many flips")
    add("--max-iterations", type=natural, metavar="N", help="or this many flips and ascents")
    add("--no-simplify", action="store_true", help="search the formula as given")
    add("--maxsat", action="store_true", help="read plain CNF as all soft, with weight 1")
    add("--target", metavar="COST", help="MAX-SAT: stop at a solution this cheap")
    add("--literals", action="store_true", help="MAX-SAT: print literals, not 0s and 1s")
    add("--force", action="store_true", help="go on with a file that seems cut short")
    add("--proof", metavar="FILE", help="write a DRAT proof of unsatisfiability")
    add_parameters(parser)


def add_parameters(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("parameters, with the algorithms that read them")
    for name, parameter in PARAMETERS.items():
        metavar = "|".join(parameter.choices) or ("N" if parameter.kind == "integer" else "X")
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=CONVERTERS[parameter.kind],
            metavar=f"{metavar}|FILE" if name == "start" else metavar,
            help=f"[{' '.join(parameter.algorithms)}] {parameter.help}",
        )


def settings_from(arguments: argparse.Namespace) -> Settings:
    names = ("algorithm", "seed", "threads", "max_flips", "max_iterations", "proof", *PARAMETERS)
    given = {name: getattr(arguments, name) for name in names}
    if arguments.start not in (None, *PARAMETERS["start"].choices):
        from dlmsat.sat.formats.start import read_start

        given["start"] = read_start(arguments.start)
    callback = None if arguments.quiet or arguments.json else print_cost
    return Settings(
        simplify=not arguments.no_simplify, target=arguments.target, callback=callback, **given
    )


def comment(line: str) -> None:
    print("c", line, flush=True)


def in_full(cost: object) -> str:
    """Every digit of a whole or decimal cost, and no exponent."""
    return format(cost, "d" if isinstance(cost, int) else "f")


def print_cost(result: Result) -> None:
    print("o", in_full(result.cost), flush=True)


def print_json(result: Result) -> None:
    import json

    def text_of(field: str) -> str:
        value = getattr(result, field)
        return in_full(value) if field in COST_FIELDS and value is not None else json.dumps(value)

    fields = JSON_FIELDS + (() if result.cost is None else MAXSAT_FIELDS)
    print("{" + ", ".join(f'"{field}": {text_of(field)}' for field in fields) + "}")


def print_statistics(result: Result) -> None:
    if result.engine:
        comment(f"engine: {result.engine}")
    if result.proved_by:
        comment(f"proved by: {result.proved_by}")
    elif result.lower_bound:
        comment(f"lower bound: {in_full(result.lower_bound)}")
    comment(f"flips: {result.flips}")
    comment(f"iterations: {result.iterations}")
    comment(f"seconds: {result.seconds:.3f}")


def print_answer(result: Result, arguments: argparse.Namespace) -> None:
    if arguments.quiet and result.cost is not None:
        print_cost(result)
    print("s", result.status, flush=True)
    if (values := values_in(result)) is None:
        return
    if result.cost is None or arguments.literals:
        sys.stdout.write(format_model(values).decode())
    else:
        print("v", values[1:].translate(DIGITS).decode())


def run(arguments: argparse.Namespace) -> int:
    if arguments.file is None and (sys.stdin is None or sys.stdin.isatty()):
        raise UsageError("no formula given (see dlmsat --help)")
    budget = Budget(arguments.time_limit, seconds_since_launch())
    talkative = not (arguments.quiet or arguments.json)
    with on_signals(budget.stop):
        settings = settings_from(arguments)
        if talkative:
            comment(f"dlmsat {__version__}, algorithm {settings.algorithm}, seed {settings.seed}")
        result = read_and_solve(
            arguments.file or "-",
            settings,
            budget,
            maxsat=arguments.maxsat,
            force=arguments.force,
            profile=arguments.profile,
            say=comment if talkative else None,
        )
        if talkative:
            print_statistics(result)
        if arguments.json:
            print_json(result)
        else:
            print_answer(result, arguments)
        sys.stdout.flush()
    return EXIT_STATUS[result.status]
