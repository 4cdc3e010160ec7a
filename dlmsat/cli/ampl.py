"""Solve STUB.nl and write STUB.sol, as AMPL and Pyomo expect of a solver.

Settings come as NAME=VALUE, here or in the variable dlmsat_options: method, seed, time_limit,
max_evaluations, target, tolerance, threads, and the options of the method.

A linear model is solved as `dlmsat FILE` solves an LP file, for 30 seconds unless time_limit or
max_evaluations is set. It also takes gap and exact.
"""

import argparse
import os
import re

from dlmsat import __version__
from dlmsat.cli.arguments import seconds_since_launch
from dlmsat.cli.optimize import setting, solved
from dlmsat.common._base import Budget
from dlmsat.common.decoding import naming
from dlmsat.common.errors import UsageError

SETTINGS = ("method", "seed", "max_evaluations", "target", "tolerance", "threads")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("before", nargs="*", metavar="STUB", help="the .nl file")
    parser.add_argument("-AMPL", dest="after", nargs="*", metavar="NAME=VALUE", help="settings")


def inherited_settings() -> list[str]:
    """AMPL's own form is ``name value``, and Pyomo's is ``name=value``."""
    words = re.findall(r"[^\s=\"']+", os.environ.get("dlmsat_options", ""))  # noqa: SIM112
    if len(words) % 2:
        raise UsageError(f"dlmsat_options gives no value for {words[-1]!r}")
    return [f"{name}={value}" for name, value in zip(words[::2], words[1::2], strict=True)]


def run(arguments: argparse.Namespace) -> int:
    clock = Budget(None, seconds_since_launch())
    # SciPy is slow to import, and that counts against the time limit.
    from dlmsat.optimize.domain import EmptyRange
    from dlmsat.optimize.models.nl import NlReader
    from dlmsat.optimize.models.reading import read_text
    from dlmsat.optimize.models.sol import EMPTY_RANGE, summary, write_answer, write_solution
    from dlmsat.optimize.options import checked_time_limit

    if not (words := arguments.before + arguments.after):
        raise UsageError("-AMPL needs the name of an .nl file")
    stub = words[0].removesuffix(".nl")
    options = dict(map(setting, inherited_settings() + words[1:]))
    budget = Budget(checked_time_limit(options.pop("time_limit", None)), clock.elapsed)
    settings = {name: options.pop(name) for name in SETTINGS if name in options}
    with naming(f"{stub}.nl"):
        text = read_text(f"{stub}.nl")
        header = NlReader(text)
    try:
        result = solved(f"{stub}.nl", text, budget, options=options, **settings)
    except EmptyRange as error:
        print(message := f"dlmsat {__version__}: the model is infeasible: {error}")
        write_answer(f"{stub}.sol", header, message, EMPTY_RANGE)
    else:
        print(summary(result))
        write_solution(f"{stub}.sol", header, result)
    return 0
