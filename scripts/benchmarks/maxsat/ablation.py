"""Print what leaving out each tactic of `dlm`, or each engine of `auto`, costs in MAX-SAT score.

Effort is counted work, so the table is the same on any machine and under any load.
"""

from functools import partial
from statistics import fmean, geometric_mean
from typing import NamedTuple

import dlmsat
from dlmsat._core import has_chains
from dlmsat.engines.cores import Cores
from dlmsat.engines.linear_search import LinearSearch
from dlmsat.engines.mip import Mip
from dlmsat.engines.neighbourhood import Lns
from dlmsat.engines.relaxation import Relaxation
from dlmsat.task.ablation import PARTS
from scripts.benchmarks.common import launch, parser_for, print_table, run_jobs
from scripts.benchmarks.maxsat.counted_runs import Case, Run, add_case_arguments, cases_of, run

ENGINES = {kind.name: kind for kind in (Cores, LinearSearch, Lns, Relaxation, Mip)}
TACTICS = [part for part in PARTS["weighted"] if part not in ENGINES]
WITHOUT_HARD_CLAUSES = ("population", "slack", "slow-soft-weighting", "even-soft-weighting", "tabu")
TABLES = {"tactics": ("dlm", TACTICS), "engines": ("auto", ENGINES)}
AT_ONCE = 3_000_000  # about 10 ms, below which differences in work do not count


class Pair(NamedTuple):
    """Two runs with the same seed: one of the whole solver, and one with a part cut out."""

    family: str
    whole: Run
    cut: Run


def is_idle(part: str, formula: dlmsat.Formula) -> bool:
    """Whether a part never gets a turn on this formula."""
    if part in ENGINES:
        return not ENGINES[part].suits(formula)
    if part in ("exchange", "core", "population", "slack") and has_chains(formula):
        return True
    is_restricted = part in TACTICS and part not in ("annealing", "regions")
    return is_restricted and (None in formula.weights()) == (part in WITHOUT_HARD_CLAUSES)


def pairs_of(algorithm: str, parts: list[str], case: Case) -> dict[str, Pair]:
    """A case is left out if the whole solver finds no model."""
    formula, pairs = case.read(), {}
    whole = run(case, formula, algorithm=algorithm)
    for part in parts:
        if whole.score and not is_idle(part, formula):
            cut = {"simplify": False} if part == "simplification" else {"without": part}
            pairs[part] = Pair(case.family, whole, run(case, formula, algorithm=algorithm, **cut))
    return pairs


def row_of(part: str, pairs: list[Pair]) -> list[object]:
    changes = [(cut.score - whole.score, family) for family, whole, cut in pairs]
    work = geometric_mean((cut.work + AT_ONCE) / (whole.work + AT_ONCE) for _, whole, cut in pairs)
    counts = [sum(sign * change > 0 for change, _ in changes) for sign in (-1, 1)]
    mean, (worst, family) = fmean(change for change, _ in changes), min(changes)
    hurt = f"{family} {worst:+.3f}" if worst < 0 else ""
    return [part, len(pairs), *counts, f"{mean:+.4f}", f"{work:.2f}×", hurt]


def main() -> None:
    parser = parser_for(__doc__, seeds=1, work=500_000_000, jobs=1)
    parser.add_argument("table", choices=TABLES)
    add_case_arguments(parser)
    parser.add_argument("--parts", nargs="+", metavar="PART", help="leave out only these")
    arguments = parser.parse_args()
    algorithm, own = TABLES[arguments.table]
    known = [*own, "simplification"]
    if not set(parts := arguments.parts or known) <= set(known):
        parser.error(f"the parts of this table are {', '.join(known)}")
    cases = list(run_jobs(partial(pairs_of, algorithm, parts), cases_of(arguments), arguments.jobs))
    by_part = {part: [pairs[part] for pairs in cases if part in pairs] for part in parts}
    print_table(
        ["Left out", "Runs", "Worse", "Better", "Change in score", "Work", "Hurt most"],
        (row_of(part, pairs) for part, pairs in by_part.items() if pairs),
    )


if __name__ == "__main__":
    launch(main)
