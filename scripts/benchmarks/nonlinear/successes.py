"""Print how often, and in how many evaluations, each solver reaches the optima of a suite.

Nothing here depends on the machine's load. The peer ISRES is skipped unless nlopt is installed.
"""

import argparse
import math
import statistics
import warnings
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from scripts.benchmarks.common import count, launch, parser_for, print_table
from scripts.benchmarks.nonlinear.contenders import WITH_FUNCTIONS, with_formulas, with_functions
from scripts.benchmarks.nonlinear.suites import SUITES, Case, cases


def cell(evaluations: list[float]) -> str:
    """The successes, and the median of the evaluations that they took."""
    spent = [number for number in evaluations if number < math.inf]
    if not spent:
        return "0"
    median = float(f"{statistics.median(spent):.2g}")
    return f"{len(spent)} ({median:,.0f})"


def rows(
    suite: list[Case], names: list[str], arguments: argparse.Namespace, with_paper: bool
) -> Iterator[list[object]]:
    run, seeds = with_formulas if arguments.methods else with_functions, range(arguments.seeds)
    totals = dict.fromkeys(names, 0)
    for case in suite:
        cells = []
        for name in names:
            spent = [run(name, case, seed, arguments.evaluations) for seed in seeds]
            totals[name] += sum(map(math.isfinite, spent))
            cells.append(cell(spent))
        yield [case.name, *cells, *[case.published] * with_paper]
    yield [f"Of {len(suite) * len(seeds)}", *totals.values(), *[""] * with_paper]


def main() -> None:
    parser = parser_for(__doc__, seeds=3)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--models", type=Path, help="the folder of .nl files and optima.csv")
    parser.add_argument("--evaluations", type=count, default=10_000, help="the most for one run")
    parser.add_argument(
        "--methods",
        nargs="+",
        help="run these methods on formulas, in place of auto and its peers on Python functions; "
        "unbalanced is csa with balanced=False",
    )
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    peers = [name for name in WITH_FUNCTIONS if name != "ISRES" or find_spec("nlopt")]
    names, suite = arguments.methods or peers, cases(arguments.suite, arguments.models)
    with_paper = bool(suite[0].published and arguments.methods)  # its figures are for its methods
    header = ["Problem", *names, *["Paper"] * with_paper]
    print_table(header, rows(suite, names, arguments, with_paper))


if __name__ == "__main__":
    launch(main)
