"""Print, as Markdown, what leaving out each part of `dlm` costs. Effort is counted work, so the
table is the same on any machine and under any load."""

import argparse
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

import dlmsat
from dlmsat._base import Budget
from dlmsat.sat.engines.bases.local import Satisfy
from dlmsat.sat.incremental import Incremental
from dlmsat.sat.settings import PARAMETERS, Settings

PARTS = PARAMETERS["without"].choices
VARIANTS: dict[str, dict[str, Any]] = {
    "nothing": {},
    **{part: {"without": part} for part in [*PARTS[: PARTS.index("phases")], "feedback"]},
    "simplification": {"simplify": False},
}


def penalised_work(formula: dlmsat.Formula, limit: int, **options: Any) -> int:
    """The work to find a model, or twice the limit, as in PAR-2."""
    solver = Incremental(formula, Settings(algorithm="dlm", **options))
    solver.catch_up(Budget())
    work = Satisfy(solver.incumbent).run(limit)
    return 2 * limit if solver.incumbent.values is None else max(1, work)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--work", type=float, default=5e8, help="the limit of one run")
    arguments = parser.parse_args()
    limit, seeds = int(arguments.work), range(1, arguments.seeds + 1)
    formulas = {path.name.split(".cnf")[0]: dlmsat.read(path) for path in arguments.files}

    print("| Left out | Runs solved | Work, geometric mean | Hurt most |\n|---|--:|--:|---|")
    whole: dict[str, float] = {}
    for variant, options in VARIANTS.items():
        runs = {
            name: [penalised_work(formula, limit, seed=seed, **options) for seed in seeds]
            for name, formula in formulas.items()
        }
        whole = whole or {name: fmean(works) for name, works in runs.items()}
        ratios = {name: fmean(works) / whole[name] for name, works in runs.items()}
        solved = sum(work < 2 * limit for works in runs.values() for work in works)
        worst = sorted(ratios, key=ratios.__getitem__, reverse=True)[:2]
        hurt = ", ".join(f"{name} {ratios[name]:.1f}×" for name in worst if ratios[name] > 1)
        total, mean = len(runs) * len(seeds), geometric_mean(ratios.values())
        print(f"| {variant} | {solved} of {total} | {mean:.2f}× | {hurt} |", flush=True)


if __name__ == "__main__":
    main()
