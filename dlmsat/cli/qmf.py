"""Design the prototype filter of a two-channel QMF bank, or measure one.

The design has the least reconstruction error at which no other measure is worse than
the reference's. The reference is a file, or Johnston's filter for --taps and --transition.

  dlmsat qmf --taps 32 --transition 0.04 --out taps.txt --plot bank.png
  dlmsat qmf --reference taps.txt --bits 3 --bound Es=1.1 --header bank.h
  dlmsat qmf --measure taps.txt
"""

import argparse
import json
import os
import re
import sys
from contextlib import redirect_stdout
from dataclasses import fields
from typing import Any, TextIO

from dlmsat.cli.arguments import add_shared
from dlmsat.cli.signals import on_signals
from dlmsat.common._base import Budget
from dlmsat.common.archives import split_suffix
from dlmsat.common.errors import UsageError
from dlmsat.common.files import is_standard_output, replacing, require_outputs
from dlmsat.common.kinds import TABLE
from dlmsat.common.plotting import new_figure, save_figure
from dlmsat.qmf import Design, Measures, export, measure, read
from dlmsat.qmf.designing import search
from dlmsat.qmf.plots import draw
from dlmsat.qmf.prototype import unit_half
from dlmsat.qmf.specification import BOUNDED, DEFAULT_TRIES, METHODS, Specification, baseline

DESIGN_ONLY = ("taps", "transition", "weight", "bounds", "bits", "word_length")
OUTPUTS = ("out", "digits", "header", "plot")


def named_ratio(text: str) -> tuple[str, float]:
    name, _, ratio = text.partition("=")
    try:
        return name.strip(), float(ratio)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected, say, Es=1.2, not {text!r}") from None


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the filter").add_argument
    add("--reference", metavar="FILE", help="the coefficients to improve on; - for standard input")
    add("--measure", metavar="FILE", help="design nothing, and print this filter's measures")
    add("--taps", type=int, metavar="N", help="an even length (default: the reference's)")
    add(
        "--transition",
        type=float,
        metavar="WIDTH",
        help="from 0.25 cycles per sample to the start of the stopband",
    )
    add("--weight", type=float, metavar="W", help="of the stopband, with --transition (default: 1)")
    add(
        "--bound",
        type=named_ratio,
        action="append",
        dest="bounds",
        metavar="NAME=RATIO",
        help=f"the most that one of {', '.join(BOUNDED)} may be, over the reference's (default: 1)",
    )
    add = parser.add_argument_group("multiplierless designs").add_argument
    add("--bits", type=int, metavar="K", help="the most signed powers of two in a coefficient")
    add("--word-length", type=int, metavar="W", help="with the sign (default: as needed, from 16)")
    add("--method", choices=METHODS, default="auto", help="dlm starts from Booth's recoding only")
    add(
        "--tries",
        type=int,
        default=DEFAULT_TRIES,
        metavar="N",
        help="the most starting points (default: %(default)s)",
    )
    add = parser.add_argument_group("files to write").add_argument
    add("--out", metavar="FILE", help="the coefficients, one a line")
    add("--digits", metavar="FILE", help="the integers, their signed digits and the adder count")
    add("--header", metavar="FILE", help="a C header, whose names begin as the file's does")
    add("--plot", metavar="FILE", help="the response and the reconstruction error")
    add_shared(parser, "seed", "time-limit", "json", "quiet")


def run(arguments: argparse.Namespace) -> int:
    budget = Budget(arguments.time_limit)
    check_outputs(arguments)
    if arguments.measure is not None:
        return run_measure(arguments)
    settings = {field.name: getattr(arguments, field.name) for field in fields(Specification)}
    settings["bounds"] = dict(arguments.bounds or [])
    specification = Specification(**settings)
    with on_signals(budget.stop):
        design = search(specification, budget)
    # The design is printed first, so that a file that cannot be written does not lose it.
    with printing(arguments):
        if arguments.json:
            print_json(export.summary(design) | {"seed": arguments.seed, "seconds": budget.elapsed})
        else:
            print(export.coefficient_list(design) if arguments.quiet else report(design), end="")
    if design.missed:
        print(f"dlmsat: the best design found misses {export.misses(design)}", file=sys.stderr)
    elif design.ratios.Er > 1:
        excess = export.percent(design.ratios.Er - 1)
        print(
            f"dlmsat: every bound is met, but Er is {excess} above the reference's", file=sys.stderr
        )
    save(design, arguments)
    return 0


def run_measure(arguments: argparse.Namespace) -> int:
    if any(getattr(arguments, name) is not None for name in (*DESIGN_ONLY, *OUTPUTS[:-1])):
        raise UsageError("--measure designs nothing, and goes with --reference, --plot and --json")
    taps = read(arguments.measure)
    measures, ratios, filters = measure(taps), None, {"filter": taps}
    content: dict[str, Any] = {"coefficients": taps.tolist(), "measures": measures._asdict()}
    if arguments.reference is not None:
        filters = {"reference": read(arguments.reference), **filters}
        ratios = Measures(*(measures / baseline(unit_half(filters["reference"]))).tolist())
        content["ratios"] = ratios._asdict()
    with printing(arguments):
        if arguments.json:
            print_json(content)
        else:
            print(export.measure_table(measures, ratios), end="")
    if arguments.plot is not None:
        save_figure(draw(filters), arguments.plot)
    return 0


def check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse before the search what could not be written after it."""
    if arguments.digits is not None and arguments.bits is None:
        raise UsageError("--digits needs --bits")
    if arguments.plot is not None:
        new_figure()
    require_outputs(outputs(arguments), arguments.reference, arguments.measure, kind=TABLE)
    require_outputs([arguments.header, arguments.plot])


def outputs(arguments: argparse.Namespace) -> list[str]:
    return [path for option in OUTPUTS if (path := getattr(arguments, option)) is not None]


def printing(arguments: argparse.Namespace) -> redirect_stdout[TextIO]:
    """What is printed makes way for a file that goes to standard output."""
    taken = any(map(is_standard_output, outputs(arguments)))
    return redirect_stdout(sys.stderr if taken else sys.stdout)


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps({"format": "dlmsat-qmf", "version": export.FORMAT_VERSION, **content}))


def report(design: Design) -> str:
    verdict = f"missing {export.misses(design)}" if design.missed else "meeting every bound"
    taps = export.digit_table(design) if design.integers else export.coefficient_list(design)
    heading = f"{len(design.coefficients)} taps, {verdict} (engine: {design.engine})"
    return f"{heading}\n\n{export.ratio_table(design)}\n{taps}"


def save(design: Design, arguments: argparse.Namespace) -> None:
    for path, render in [
        (arguments.out, export.coefficient_list),
        (arguments.digits, export.digit_table),
        (arguments.header, lambda design: design.c_header(c_name(arguments.header))),
    ]:
        if path is not None:
            with replacing(path, kind=TABLE) as file:
                file.write(render(design))
    if arguments.plot is not None:
        save_figure(design.plot(), arguments.plot)


def c_name(path: str) -> str:
    if is_standard_output(path):
        return "qmf"
    stem = os.path.splitext(os.path.basename(split_suffix(path)[0]))[0]
    name = re.sub(r"[^A-Za-z0-9]", "_", stem)
    return name if name[:1].isalpha() else f"qmf_{name}"
