"""Print, as Markdown, what leaving out each tactic or engine costs on weighted formulas, or
what each engine reaches alone.

Effort is counted work, so the table is the same on any machine and under any load. FOLDER has
best-costs.csv, and the files whose names hold one of the PATTERNs are run. A run ends at the best
known cost, so the work tells apart the runs that all reach it.
"""

import argparse
import csv
import sys
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

import dlmsat
from dlmsat._base import Budget
from dlmsat.sat.engine import Engine, Record
from dlmsat.sat.engines import engine_named
from dlmsat.sat.engines.linear_search import LinearSearch
from dlmsat.sat.engines.mip import Mip
from dlmsat.sat.incremental import Incremental
from dlmsat.sat.settings import PARAMETERS, Settings

PARTS = PARAMETERS["without"].choices
TACTICS = PARTS[PARTS.index("cost-bound") : PARTS.index("rc2")]
ENGINES = PARTS[PARTS.index("rc2") :]
WITHOUT_HARD_CLAUSES = [name for name in TACTICS if "soft" in name or name == "tabu"]
SELECTIVE = {"linear-search": LinearSearch, "highs": Mip}
ALONE = {
    "dlm": "local.Minimise",
    "lns": "neighbourhood.Lns",
    "linear-search": "linear_search.LinearSearch",
    "rc2": "cores.Cores",
}
FOR_A_FIRST_MODEL = ["local.Satisfy", "cdcl.Cdcl", "simplifier.Simplifier"]
AT_ONCE = 3_000_000  # about 10 ms, below which differences in work do not count

Run = tuple[float, int]
"""The Evaluation's score, and the work done."""


class WorkLimit(Engine):
    limit = 0

    def share(self, record: Record) -> float:
        return float(self.incumbent.work >= self.limit)

    def run(self, work: int) -> int:
        self.incumbent.give_up()
        return 0


def run(
    formula: dlmsat.Formula, best: int, limit: int, options: Any, engines: list[str] | None = None
) -> Run:
    settings = Settings(target=best, **options)
    settings.once = True
    solver = Incremental(formula, settings, kinds=engines and [*map(engine_named, engines)])
    solver.enlist(stop := WorkLimit(solver.incumbent))
    stop.limit = limit
    cost = solver.solve(Budget()).result().cost
    return 0 if cost is None else float((best + 1) / (cost + 1)), solver.incumbent.work


def is_idle(part: str, formula: dlmsat.Formula) -> bool:
    """Whether a part never gets a turn on this formula."""
    if part in SELECTIVE:
        return not SELECTIVE[part].suits(formula)
    is_restricted = part in TACTICS and part != "annealing"
    return is_restricted and (None in formula.weights()) == (part in WITHOUT_HARD_CLAUSES)


def row_of(part: str, pairs: list[tuple[str, Run, Run]]) -> str:
    changes = [(cut[0] - whole[0], family) for family, whole, cut in pairs]
    work = geometric_mean((cut[1] + AT_ONCE) / (whole[1] + AT_ONCE) for _, whole, cut in pairs)
    counts = [sum(sign * change > 0 for change, _ in changes) for sign in (-1, 1)]
    mean, (worst, family) = fmean(change for change, _ in changes), min(changes)
    hurt = f"{family} {worst:+.3f}" if worst < 0 else ""
    cells = [part, len(pairs), *counts, f"{mean:+.4f}", f"{work:.2f}×", hurt]
    return f"| {' | '.join(map(str, cells))} |"


def problems(arguments: argparse.Namespace) -> Iterator[tuple[str, dlmsat.Formula, int, int]]:
    """The family, the formula, the best known cost and the seed of each run."""
    with open(arguments.folder / "best-costs.csv") as table:
        bests = {row["file"]: int(row["best"]) for row in csv.DictReader(table) if row["best"]}
    for file, seed in product(bests, arguments.seeds):
        if any(pattern in file for pattern in arguments.patterns):
            formula = dlmsat.read(arguments.folder / file, maxsat=True)
            yield str(Path(file).parent), formula, bests[file], seed


def print_ablation(arguments: argparse.Namespace) -> None:
    algorithm, parts = ("dlm", TACTICS) if arguments.table == "tactics" else ("auto", ENGINES)
    variants = {part: {"without": part} for part in parts} | {"simplification": {"simplify": False}}
    pairs: dict[str, list[tuple[str, Run, Run]]] = {p: [] for p in arguments.parts or variants}
    for family, formula, best, seed in problems(arguments):
        once = partial(run, formula, best, int(arguments.work))
        whole = once(common := {"algorithm": algorithm, "seed": seed})
        for part in pairs:
            if whole[0] and not is_idle(part, formula):
                pairs[part].append((family, whole, once(common | variants[part])))
                if arguments.verbose:
                    print(seed, part, *pairs[part][-1], file=sys.stderr)
    print("| Left out | Runs | Worse | Better | Mean score | Work | Hurt most |")
    print("|---|--:|--:|--:|--:|--:|---|")
    for part in filter(pairs.get, pairs):
        print(row_of(part, pairs[part]))


def print_each_alone(arguments: argparse.Namespace) -> None:
    scores: dict[str, list[list[float]]] = {}
    for family, formula, best, seed in problems(arguments):
        once = partial(run, formula, best, int(arguments.work), {"seed": seed})
        row = [once([*FOR_A_FIRST_MODEL, engine])[0] for engine in ALONE.values()]
        scores.setdefault(family, []).append(row)
    print(f"| Family | {' | '.join(ALONE)} |\n|---|{'--:|' * len(ALONE)}")
    for family, rows in scores.items():
        means = (f"{fmean(column):.3f}" for column in zip(*rows, strict=True))
        print(f"| {family} | {' | '.join(means)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["tactics", "engines", "alone"])
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("patterns", nargs="*", default=[""], metavar="PATTERN")
    parser.add_argument("--work", type=float, default=5e8, help="the limit of one run")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0])
    parser.add_argument("--parts", nargs="+", metavar="PART", help="leave out only these")
    parser.add_argument("--verbose", action="store_true", help="print each run as it ends")
    arguments = parser.parse_args()
    (print_each_alone if arguments.table == "alone" else print_ablation)(arguments)


if __name__ == "__main__":
    main()
