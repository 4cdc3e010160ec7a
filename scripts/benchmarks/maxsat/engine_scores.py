"""Print, by family, the MAX-SAT score that each engine reaches alone from a first model.

Effort is counted work, so the table is the same on any machine and under any load.
"""

from statistics import fmean

from dlmsat.engines.cdcl import Cdcl
from dlmsat.engines.cores import Cores
from dlmsat.engines.linear_search import LinearSearch
from dlmsat.engines.minimise import Minimise
from dlmsat.engines.neighbourhood import Lns
from dlmsat.engines.satisfy import Satisfy
from dlmsat.engines.simplifier import Simplifier
from scripts.benchmarks.common import launch, parser_for, print_table, run_jobs
from scripts.benchmarks.maxsat.counted_runs import Case, add_case_arguments, cases_of, run

ENGINES = {"`dlm`": Minimise, "`lns`": Lns, "`linear-search`": LinearSearch, "`rc2`": Cores}
FOR_A_FIRST_MODEL = (Satisfy, Cdcl, Simplifier)


def scores_of(case: Case) -> list[float]:
    formula = case.read()
    return [run(case, formula, [*FOR_A_FIRST_MODEL, kind]).score for kind in ENGINES.values()]


def row_of(family: str, runs: list[list[float]]) -> list[str]:
    return [family, *(f"{fmean(column):.3f}" for column in zip(*runs, strict=True))]


def main() -> None:
    parser = parser_for(__doc__, seeds=1, work=500_000_000, jobs=1)
    add_case_arguments(parser)
    arguments = parser.parse_args()
    cases = cases_of(arguments)
    families: dict[str, list[list[float]]] = {}
    for case, scores in zip(cases, run_jobs(scores_of, cases, arguments.jobs), strict=True):
        families.setdefault(case.family, []).append(scores)
    print_table(["Family", *ENGINES], (row_of(*family) for family in families.items()))


if __name__ == "__main__":
    launch(main)
