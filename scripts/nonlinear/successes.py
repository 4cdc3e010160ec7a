"""Print how often, and in how many evaluations, each solver reaches the optima of a suite.

Nothing here depends on the machine's load. The peer ISRES needs nlopt, and the suite cute needs
optiprofiler.
"""

import argparse
import math
import statistics
import warnings
from importlib.util import find_spec
from pathlib import Path

from contenders import WITH_FUNCTIONS, with_formulas, with_functions
from suites import SUITES, cases


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def cell(evaluations: list[float]) -> str:
    """The successes, and the median of the evaluations that they took."""
    spent = [count for count in evaluations if count < math.inf]
    if not spent:
        return "0"
    median = float(f"{statistics.median(spent):.2g}")
    return f"{len(spent)} ({median:,.0f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=SUITES)
    parser.add_argument("--models", type=Path, help="the folder of .nl files and optima.csv")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--evaluations", type=int, default=10_000, help="the most for one run")
    parser.add_argument(
        "--methods",
        nargs="+",
        help="run these methods on formulas, in place of auto and its peers on Python functions; "
        "unbalanced is csa with balanced=False",
    )
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    peers = [name for name in WITH_FUNCTIONS if name != "ISRES" or find_spec("nlopt")]
    names, run = (
        (arguments.methods, with_formulas) if arguments.methods else (peers, with_functions)
    )
    suite = cases(arguments.suite, arguments.models)
    # The papers' figures are for their own methods, and only those for CUTE are values to compare.
    paper = bool(suite[0].published and (arguments.methods or arguments.suite == "cute"))
    print_row("Problem", *names, *["Paper"] * paper)
    print_row("---", *["---:"] * (len(names) + paper))
    totals = dict.fromkeys(names, 0)
    for case in suite:
        cells = []
        for name in names:
            spent = [
                run(name, case, seed, arguments.evaluations) for seed in range(arguments.seeds)
            ]
            totals[name] += sum(map(math.isfinite, spent))
            cells.append(cell(spent))
        print_row(case.name, *cells, *[case.published] * paper)
    print_row(f"Of {len(suite) * arguments.seeds}", *totals.values(), *[""] * paper)


if __name__ == "__main__":
    main()
