"""Solve STUB.nl and write STUB.sol, as AMPL and Pyomo expect of a solver.

Settings come as NAME=VALUE, here or in the variable dlmsat_options: method, seed, time_limit,
max_evaluations, target, tolerance, threads, and the options of the method.

A linear model whose variables are all bounded integers goes to the 0-1 solver, for 30 seconds
unless time_limit or max_evaluations is set.
"""

import argparse
import os
import re

from scipy.optimize import OptimizeResult

from dlmsat import __version__
from dlmsat._base import Budget
from dlmsat.cli.integer_models import solve_if_linear
from dlmsat.cli.optimize import setting
from dlmsat.cli.signals import on_signals
from dlmsat.errors import UsageError
from dlmsat.optimize.domain import EmptyRange
from dlmsat.optimize.models.linear import LinearReader
from dlmsat.optimize.models.model import problem_of
from dlmsat.optimize.models.nl import NlReader
from dlmsat.optimize.models.reading import naming, read_text
from dlmsat.optimize.models.sol import EMPTY_RANGE, summary, write_answer, write_solution
from dlmsat.optimize.options import checked_time_limit
from dlmsat.optimize.solving import solve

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


def answer(stub: str, header: NlReader, result: OptimizeResult) -> int:
    print(summary(result))
    write_solution(f"{stub}.sol", header, result)
    return 0


def run(arguments: argparse.Namespace) -> int:
    if not (words := arguments.before + arguments.after):
        raise UsageError("-AMPL needs the name of an .nl file")
    stub = words[0].removesuffix(".nl")
    options = dict(map(setting, inherited_settings() + words[1:]))
    budget = Budget(checked_time_limit(options.pop("time_limit", None)))
    settings = {name: options.pop(name) for name in SETTINGS if name in options}
    with naming(f"{stub}.nl"):
        text = read_text(f"{stub}.nl")
        reader = LinearReader(text)
    if (result := solve_if_linear(reader, budget, options=options, **settings)) is not None:
        return answer(stub, reader, result)
    with naming(f"{stub}.nl"):
        try:
            problem = problem_of(NlReader(text).model())
        except EmptyRange as error:
            print(message := f"dlmsat {__version__}: the model is infeasible: {error}")
            write_answer(f"{stub}.sol", reader, message, EMPTY_RANGE)
            return 0
    with on_signals(budget.stop):
        result = solve(problem, budget, options=options, **settings)
    return answer(stub, reader, result)
