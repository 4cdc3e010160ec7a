"""Solve a SAT, MAX-SAT or integer problem by the Discrete Lagrangian Method.

examples:
  dlmsat formula.cnf.xz --time-limit 60
  dlmsat formula.cnf proof.drat
  dlmsat generate max-cut | dlmsat -q -t 5

Output follows the competition for the kind of formula. The exit status is 10 for
satisfiable, 20 for unsatisfiable, 30 for an optimum, 40 for unbounded, 0 for
unknown, 1 for bad input or a failed write, and 2 for bad usage.
"""

import argparse
import sys
from collections.abc import Callable

from dlmsat import __version__
from dlmsat._core import Formula
from dlmsat.cli.answers import (
    comment,
    minisat_result,
    print_answer,
    print_clash,
    print_cost,
    print_json,
    print_statistics,
)
from dlmsat.cli.arguments import add_shared, natural, positive, seconds_since_launch
from dlmsat.cli.signals import on_signals
from dlmsat.common._base import Budget
from dlmsat.common.errors import ClusterError, InputError, UnsupportedInput, UsageError
from dlmsat.common.files import replacing, require_outputs
from dlmsat.engines.bases.engine import EngineError
from dlmsat.model.result import (
    OPTIMUM_FOUND,
    SATISFIABLE,
    UNBOUNDED,
    UNKNOWN,
    UNSATISFIABLE,
    require_listable,
    values_in,
)
from dlmsat.portfolio.solving import run as read_and_solve
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import ALGORITHMS, PARAMETERS, Settings

EXIT_STATUS = {UNKNOWN: 0, SATISFIABLE: 10, UNSATISFIABLE: 20, OPTIMUM_FOUND: 30, UNBOUNDED: 40}


def number(text: str) -> float:
    """A decimal, or a fraction such as the thesis's 1/16."""
    numerator, slash, denominator = text.partition("/")
    try:
        return float(numerator) / float(denominator) if slash else float(text)
    except ZeroDivisionError:
        raise ValueError(text) from None


CONVERTERS: dict[str, Callable[[str], object]] = {
    "choice": str,
    "text": str,
    "integer": int,
    "real": number,
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] FILE [PROOF]"
    add = parser.add_argument
    # With nargs="?", argparse would take no option between the two.
    add("file", metavar="FILE", help="CNF, WCNF, OPB, WBO, KNF, LP, MPS, or -").required = False
    add("second", metavar="PROOF", help="the same as --proof").required = False
    add_shared(parser, "time-limit", "quiet")
    add("-n", "--no-model", action="store_true", help="do not print the model")
    add_shared(parser, "json", "seed", "threads")
    add("--proof", metavar="FILE", help="write a DRAT proof of unsatisfiability")
    add("--explain", action="store_true", help="if unsatisfiable, name constraints that clash")
    add("--alternatives", type=positive, metavar="N", help="print up to N good, distant solutions")
    add("--exact", action="store_true", help="accept no proof that rests on floating point")
    add("--minisat", action="store_true", help="the second file is MiniSat's result file")
    add("--force", action="store_true", help="go on with a file that seems cut short")
    add("-v", "--version", action="store_true", help="print the version and exit")

    add = parser.add_argument_group("MAX-SAT").add_argument
    add("--maxsat", action="store_true", help="read plain CNF as all soft, with weight 1")
    add("--target", metavar="COST", help="stop at a solution this cheap")
    add("--gap", type=float, metavar="X", help="stop at this proved relative gap, such as 0.01")
    add("--literals", action="store_true", help="print literals, not 0s and 1s")

    search = parser.add_argument_group("the search")
    add = search.add_argument
    add(
        "--algorithm",
        choices=ALGORITHMS,
        default="auto",
        help="auto (default): dlm in turns with a complete solver; dlm: self-tuning local search; "
        "the others: the papers' rules as published",
    )
    add("--max-flips", type=natural, metavar="N", help="give up after this many flips")
    add("--max-iterations", type=natural, metavar="N", help="or this many flips and ascents")
    add("--no-simplify", action="store_true", help="search the formula as given")
    add("--scheduler", metavar="ADDRESS", help="search on this dask.distributed cluster")
    add_shared(search, "profile")
    add_parameters(parser)


def add_parameters(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("parameters, with the algorithms that read them")
    for name, parameter in PARAMETERS.items():
        metavar = "|".join(parameter.choices) or ("N" if parameter.kind == "integer" else "X")
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=CONVERTERS[parameter.kind],
            metavar={"start": f"{metavar}|FILE", "without": "PART,..."}.get(name, metavar),
            help=f"[{' '.join(parameter.algorithms)}] {parameter.help}",
        )


def start_file(arguments: argparse.Namespace) -> str | None:
    return None if arguments.start in PARAMETERS["start"].choices else arguments.start


def settle_files(arguments: argparse.Namespace) -> None:
    """Give the second name its meaning, and see that no output would destroy anything."""
    if arguments.file is None and (sys.stdin is None or sys.stdin.isatty()):
        raise UsageError("no formula given (see dlmsat --help)")
    arguments.file = arguments.file or "-"
    if arguments.file == arguments.start == "-":
        raise UsageError("FILE and --start cannot both be standard input")
    arguments.result_file = arguments.second if arguments.minisat else None
    if arguments.second is not None and not arguments.minisat:
        if arguments.proof is not None:
            raise UsageError(f"{arguments.second} would be the proof, but --proof names another")
        arguments.proof = arguments.second
    outputs = [arguments.proof, arguments.profile, arguments.result_file]
    require_outputs(outputs, arguments.file, start_file(arguments))


def settings_from(arguments: argparse.Namespace) -> Settings:
    names = ("algorithm", "seed", "threads", "max_flips", "max_iterations", "proof", *PARAMETERS)
    given = {name: getattr(arguments, name) for name in (*names, "scheduler", "exact", "gap")}
    if arguments.scheduler is not None:
        from dlmsat.common.connection import silence_dask

        silence_dask()
    if start_file(arguments) is not None:
        from dlmsat.formats.solutions import read_start

        given["start"] = read_start(arguments.start)
    return Settings(simplify=not arguments.no_simplify, target=arguments.target, **given)


def run(arguments: argparse.Namespace) -> int:
    if arguments.version:  # argparse's own action would hide a failed write
        print(f"dlmsat {__version__}")
        return 0
    settle_files(arguments)
    budget = Budget(arguments.time_limit, seconds_since_launch())
    talkative = not (arguments.quiet or arguments.json)
    with on_signals(budget.stop):
        settings = settings_from(arguments)
        if talkative:
            comment(f"dlmsat {__version__}, algorithm {settings.algorithm}, seed {settings.seed}")
        failure, monitor = None, Monitor(comment, print_cost) if talkative else Monitor()
        try:
            if arguments.alternatives:
                from dlmsat.cli.alternatives import print_alternatives

                return EXIT_STATUS[print_alternatives(arguments, settings, budget, monitor)]
            result = read_and_solve(
                arguments.file,
                settings,
                budget,
                maxsat=arguments.maxsat,
                force=arguments.force,
                profile=arguments.profile,
                monitor=monitor,
                lines=arguments.explain,
            )
        except UnsupportedInput:
            if not arguments.json:
                print("s UNSUPPORTED", flush=True)  # as the Pseudo-Boolean Competition asks
            raise
        except (EngineError, ClusterError) as error:
            result, failure = vars(error)["result"], error
        formula = Formula() if monitor.formula is None else monitor.formula
        if values_in(result) is not None and (arguments.result_file or not arguments.no_model):
            require_listable(formula)
        clash = None
        if arguments.explain and result.status == UNSATISFIABLE:
            from dlmsat.portfolio.clashes.explaining import clash_in

            own = Settings(seed=settings.seed, exact=settings.exact)
            clash = clash_in(formula, own, budget, known=formula.top_cost is None)
        if talkative:
            print_statistics(result, formula)
        if arguments.json:
            print_json(result, formula, not arguments.no_model, clash)
        else:
            if clash is not None:
                print_clash(clash)
            print_answer(result, formula, arguments)
        sys.stdout.flush()
        if arguments.result_file is not None:
            with replacing(arguments.result_file, "wb") as file:
                file.write(minisat_result(result, formula))
    if failure:
        raise InputError(str(failure))
    return EXIT_STATUS[result.status]
