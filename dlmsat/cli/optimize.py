"""Minimise a constrained nonlinear model: a TOML file of formulas, or an AMPL .nl file.

Ctrl-C ends the search and prints the best point so far. The exit status is 0 whenever a search
ran, even if it found no feasible point or no minimum: read the message, or `success` in --json.

A linear .nl model is solved as `dlmsat FILE` solves an LP file, for 30 seconds unless --time-limit
or --max-evaluations is given.
"""

import argparse
import json
import math
from functools import partial
from typing import Any

from dlmsat.cli.arguments import add_shared, bounded, positive, seconds_since_launch
from dlmsat.cli.signals import cut_short_by, on_signals
from dlmsat.common._base import Budget, Stopped
from dlmsat.common.decoding import naming
from dlmsat.common.errors import UsageError
from dlmsat.common.files import require_writable
from dlmsat.common.profile import Profile

JSON_FIELDS = (
    *("x", "fun", "success", "maxcv", "variables", "multipliers", "status", "message"),
    *("engine", "nfev", "njev", "seconds"),
)


def setting(text: str) -> tuple[str, Any]:
    """``NAME=VALUE``, where the value is a number, true, false or a word."""
    name, equals, value = text.partition("=")
    if not name or not equals:
        raise UsageError(f"expected NAME=VALUE, not {text!r}")
    if value.lower() in ("true", "false"):
        return name, value.lower() == "true"
    for convert in (int, float):
        try:
            return name, convert(value)
        except ValueError:
            pass
    return name, value


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a .toml or .nl file, or - for a pipe")
    parser.add_argument(
        "--method", default="auto", help="auto (default), csa, cga, csaga, dlm or novel"
    )
    parser.add_argument(
        "--option",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="an option of the method; may be repeated",
    )
    parser.add_argument(
        "--target",
        type=bounded(float, -math.inf, math.inf, "a number"),
        metavar="VALUE",
        help="stop at a feasible point this good",
    )
    parser.add_argument(
        "--max-evaluations", type=positive, metavar="N", help="stop after this many evaluations"
    )
    parser.add_argument(
        "--tolerance",
        type=bounded(float, 0, 1e18, "a number from 0 up"),
        default=1e-4,
        metavar="VIOLATION",
        help="the largest violation of a feasible point (default: 1e-4)",
    )
    add = partial(parser.add_argument_group("for a linear model").add_argument, dest="option")
    add("--gap", action="append", type="gap={}".format, metavar="X", help="stop at this proved gap")
    add("--exact", action="append_const", const="exact=true", help="no proof in floating point")
    add_shared(parser)


def plain(value: Any) -> Any:
    """``value`` in the terms of JSON, which has no infinity and no NaN."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


class ProgressTable:
    """Prints a row for a new best point, at most once for each doubling of the evaluations."""

    def __init__(self) -> None:
        self.next_row = 0

    def __call__(self, intermediate_result: Any) -> None:
        best = intermediate_result
        if self.next_row == 0:
            print(
                f"{'evaluations':>11} {'seconds':>8} {'objective':>17} {'violation':>9}  found by"
            )
        if best.nfev >= self.next_row:
            self.next_row = 2 * best.nfev + 1
            row = f"{best.nfev:11} {best.seconds:8.2f} {best.fun:17.10g} {best.maxcv:9.1e}"
            print(f"{row}  {best.engine}", flush=True)


def print_answer(result: Any, quiet: bool) -> None:
    if not quiet:
        print(f"\n{result.nfev} evaluations in {result.seconds:.2f} s")
    if not (quiet and result.success):
        print(result.message)
    if math.isfinite(result.maxcv):
        print(f"objective: {result.fun:.12g}")
        if result.get("bound") is not None:
            print(f"bound: {result.bound:.12g}")
        print(f"largest violation: {result.maxcv:.3g}")
        if not quiet:
            print(f"found by: {result.engine}")
        for name, value in result.variables.items():
            print(f"{name} = {value:.15g}")


def solved(path: str, text: str, budget: Budget, **settings: Any) -> Any:
    """The result for the text of a model. Reading it counts against the time limit."""
    # SciPy is slow to import, and --help does not need it.
    from dlmsat.optimize.choosing import search_for
    from dlmsat.optimize.result import PROFILE_COLUMNS, unread_result

    try:
        with naming(path), cut_short_by(budget):
            search, budget = search_for(text, budget, **settings)
    except Stopped:
        result = unread_result()
        result.update(seconds=budget.elapsed, profile=Profile("optimize", PROFILE_COLUMNS))
        return result
    with on_signals(budget.stop):
        return search()


def run(arguments: argparse.Namespace) -> int:
    budget = Budget(arguments.time_limit, seconds_since_launch())
    if arguments.profile is not None:
        require_writable(arguments.profile, arguments.model)
    from dlmsat.optimize.models.reading import read_text

    text = read_text(arguments.model)
    result = solved(
        arguments.model,
        text,
        budget,
        method=arguments.method,
        seed=arguments.seed,
        max_evaluations=arguments.max_evaluations,
        target=arguments.target,
        tolerance=arguments.tolerance,
        threads=arguments.threads,
        callback=None if arguments.json or arguments.quiet else ProgressTable(),
        options=dict(map(setting, arguments.option)),
        profiled=arguments.profile is not None,
    )
    if arguments.json:
        fields = {name: plain(result[name]) for name in JSON_FIELDS}
        fields.update(proved=result.get("proved", False), bound=plain(result.get("bound")))
        print(json.dumps({**fields, "seed": arguments.seed}))
    else:
        print_answer(result, arguments.quiet)
    if arguments.profile is not None:
        result.profile.save(arguments.profile)
    return 0
