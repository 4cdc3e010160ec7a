"""Print what leaving out each part of `dlm` costs on satisfiable formulas.

Effort is counted work, so the table is the same on any machine and under any load.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any

import dlmsat
from dlmsat.common._base import Budget
from dlmsat.engines.satisfy import Satisfy
from dlmsat.portfolio.incremental import Incremental
from dlmsat.portfolio.registry import TACTICS
from dlmsat.task.settings import Settings
from scripts.benchmarks.common import (
    launch,
    name_of,
    parser_for,
    print_table,
    ratio_cells,
    run_jobs,
)

VARIANTS: dict[str, dict[str, Any]] = {
    "nothing": {},
    **{part: {"without": part} for part in TACTICS["satisfy"].split()},
    "simplification": {"simplify": False},
}

Works = dict[str, list[int]]
"""The work of each run, by formula."""


def penalised_work(formula: dlmsat.Formula, limit: int, **options: Any) -> int:
    """The work to find a model, or twice the limit, as in PAR-2."""
    solver = Incremental(formula, Settings(algorithm="dlm", **options))
    solver.catch_up(Budget())
    work = Satisfy(solver.task).run(limit)
    return 2 * limit if solver.incumbent.values is None else max(1, work)


def works_of(files: list[Path], seeds: int, limit: int, options: dict[str, Any]) -> Works:
    return {
        name_of(path): [penalised_work(formula, limit, seed=1 + n, **options) for n in range(seeds)]
        for path, formula in zip(files, map(dlmsat.read, files), strict=True)
    }


def rows(files: list[Path], seeds: int, limit: int, jobs: int) -> Iterator[list[str]]:
    measured = run_jobs(partial(works_of, files, seeds, limit), VARIANTS.values(), jobs)
    whole: Works = {}
    for variant, runs in zip(VARIANTS, measured, strict=True):
        whole = whole or runs
        ratios = {name: fmean(runs[name]) / fmean(whole[name]) for name in runs}
        solved = sum(work < 2 * limit for works in runs.values() for work in works)
        yield [variant, f"{solved} of {len(runs) * seeds}", *ratio_cells(ratios, 2)]


def main() -> None:
    parser = parser_for(__doc__, seeds=5, work=500_000_000, jobs=1)
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE")
    arguments = parser.parse_args()
    print_table(
        ["Left out", "Runs solved", "Work, geometric mean", "Hurt most"],
        rows(arguments.files, arguments.seeds, arguments.work, arguments.jobs),
    )


if __name__ == "__main__":
    launch(main)
