"""Print, as Markdown, what leaving out each tactic or engine costs on weighted formulas.

Effort is counted work, so the table is the same on any machine and under any load. FOLDER has
best-costs.csv, and the files whose names hold one of the PATTERNs are run. Those that the whole
search solves at once are left out.
"""

import argparse
import csv
from pathlib import Path
from statistics import fmean
from typing import Any

import dlmsat
from dlmsat._base import Budget
from dlmsat.sat.engines.engine import Engine, Record
from dlmsat.sat.incremental import Incremental
from dlmsat.sat.settings import PARAMETERS, Settings

PARTS = PARAMETERS["without"].choices
TACTICS = PARTS[PARTS.index("cost-bound") : PARTS.index("rc2")]
ENGINES = PARTS[PARTS.index("rc2") :]
WITHOUT_HARD_CLAUSES = [name for name in TACTICS if "soft" in name or name == "tabu"]
AT_ONCE = 1 / 20  # of the limit

Run = tuple[float, int]
"""The Evaluation's score, and the work done."""


class WorkLimit(Engine):
    limit = 0

    def share(self, record: Record) -> float:
        return float(self.incumbent.work >= self.limit)

    def run(self, work: int) -> int:
        self.incumbent.give_up()
        return 0


def run(formula: dlmsat.Formula, best: int, limit: int, **options: Any) -> Run:
    settings = Settings(target=best, **options)
    settings.once = True
    solver = Incremental(formula, settings)
    solver.enlist(stop := WorkLimit(solver.incumbent))
    stop.limit = limit
    cost = solver.solve(Budget()).result().cost
    return 0 if cost is None else float((best + 1) / (cost + 1)), solver.incumbent.work


def is_idle(part: str, formula: dlmsat.Formula) -> bool:
    """Whether a tactic never gets a turn on this formula."""
    is_restricted = part in TACTICS and part != "annealing"
    return is_restricted and (None in formula.weights()) == (part in WITHOUT_HARD_CLAUSES)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("algorithm", choices=["dlm", "auto"], help="for tactics, or for engines")
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("patterns", nargs="*", default=[""], metavar="PATTERN")
    parser.add_argument("--work", type=float, default=5e8, help="the limit of one run")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    parts, limit = TACTICS if arguments.algorithm == "dlm" else ENGINES, int(arguments.work)
    variants = {part: {"without": part} for part in parts} | {"simplification": {"simplify": False}}
    common = {"algorithm": arguments.algorithm, "seed": arguments.seed}
    pairs: dict[str, dict[str, tuple[Run, Run]]] = {part: {} for part in variants}
    with open(arguments.folder / "best-costs.csv") as table:
        bests = {row["file"]: int(row["best"]) for row in csv.DictReader(table) if row["best"]}
    for file, best in bests.items():
        if any(pattern in file for pattern in arguments.patterns):
            formula = dlmsat.read(arguments.folder / file, maxsat=True)
            whole = run(formula, best, limit, **common)
            for part, options in variants.items():
                if whole[0] and whole[1] > AT_ONCE * limit and not is_idle(part, formula):
                    pairs[part][file] = whole, run(formula, best, limit, **common, **options)
    print("| Left out | Formulas | Worse | Better | Mean score, change | Hurt most |")
    print("|---|--:|--:|--:|--:|---|")
    for part, runs in pairs.items():
        changes = {file: cut[0] - whole[0] for file, (whole, cut) in runs.items()}
        if changes:
            worst = min(changes, key=changes.__getitem__)
            hurt = f"{Path(worst).parent} {changes[worst]:+.3f}" if changes[worst] < 0 else ""
            counts = [sum(sign * change > 0 for change in changes.values()) for sign in (-1, 1)]
            row = [part, len(runs), *counts, f"{fmean(changes.values()):+.4f}", hurt]
            print("|", " | ".join(map(str, row)), "|")


if __name__ == "__main__":
    main()
