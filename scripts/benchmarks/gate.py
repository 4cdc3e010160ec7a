"""Score this commit by counted work on a sample of each public set, beside an earlier score.

BENCHMARKS has sat/suite.txt and sat/unsat.txt, and folders that each have a best-costs.csv. Every
third family of a set is held back, and only --confirm runs those.

A run's loss is its gap to the best known cost plus 0.01%, or on a plain formula its work. A ratio
is the geometric mean of the losses over the earlier ones, so below 1 is better. Its error is twice
the standard error that the seeds give.
"""

import argparse
import json
import time
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from math import exp, log, sqrt
from pathlib import Path
from statistics import fmean, variance
from typing import NamedTuple

import dlmsat
from dlmsat.common._base import Budget
from dlmsat.portfolio.incremental import Incremental
from dlmsat.portfolio.solving import for_engines
from dlmsat.task.settings import Settings
from scripts.benchmarks.common import (
    gap_of,
    launch,
    listed_costs,
    parser_for,
    print_table,
    run_jobs,
)

LISTS = {"suite": "sat/suite.txt", "unsat": "sat/unsat.txt"}
SETS = [*LISTS, "applications", "large", "programs", "formats", "mixed", "maxsat"]
HEADINGS = ["Set", "Clear changes", "Worse", "Better", "Loss", "Ratio"]
LEAST_FILES = 8  # of a set; one with few families gives several files of each
MORE_SEEDS = 3  # times as many for a plain formula, whose work varies most
NOTABLE = 1.25  # a file is worse or better if its loss changes by this factor
LEAST_GAP, LEAST_WORK = 1e-4, 3_000_000  # differences below these do not count


class Case(NamedTuple):
    group: str
    path: Path
    best: float | None


class Run(NamedTuple):
    loss: float
    is_proved: bool
    seconds: float
    engine: str | None


Scores = dict[str, dict[str, list[Run]]]
"""By set and by file."""


def cases_in(root: Path, group: str) -> list[Case]:
    if group in LISTS:
        listing = root / LISTS[group]
        return [Case(group, listing.parent / name, None) for name in listing.read_text().split()]
    listed = listed_costs(root / group).items()
    return [Case(group, path, best) for path, best in listed if best is not None]


def sample_of(cases: list[Case], confirms: bool) -> Iterator[Case]:
    """A family is a folder, or a file that is in none."""
    families = defaultdict(list)
    for case in cases:
        folder = case.path.parent.name
        families[case.path.name if folder == case.group else folder].append(case)
    names = [name for place, name in enumerate(sorted(families)) if (place % 3 == 2) == confirms]
    for name in names:
        count = -(-LEAST_FILES // len(names))
        yield from families[name][:: max(1, len(families[name]) // count)][:count]


def run(
    case: Case,
    formula: dlmsat.Formula,
    seed: int,
    arguments: argparse.Namespace,
    without: str | None,
) -> Run:
    settings = Settings(seed=seed, algorithm=arguments.algorithm, without=without)
    settings.once, settings.max_work = True, arguments.work
    began, solver = (
        time.monotonic(),
        Incremental(for_engines(formula, (), Budget()).formula, settings),
    )
    try:
        is_proved = solver.solve(Budget(10**6)).conclusive
    finally:
        solver.reset()
    result = solver.result()
    if case.best is None:
        loss = LEAST_WORK + solver.task.limits.work * (1 if is_proved else 2)
    else:
        cost = None if result.model is None else float(result.cost or 0)
        loss = LEAST_GAP + gap_of(cost, case.best)
    return Run(loss, is_proved, round(time.monotonic() - began, 2), result.engine)


def runs_on(arguments: argparse.Namespace, without: str | None, case: Case) -> list[Run]:
    formula = dlmsat.read(case.path, maxsat=case.group in ("applications", "maxsat"))
    seeds = arguments.seeds * (MORE_SEEDS if case.best is None else 1)
    return [run(case, formula, seed, arguments, without) for seed in range(seeds)]


def compared(runs: list[Run], earlier: list[Run]) -> tuple[float, float]:
    """The logarithm of the ratio of the losses, and its variance."""
    now, then = ([log(each.loss) for each in side] for side in (runs, earlier))
    spread = sum(variance(side) / len(side) for side in (now, then) if len(side) > 1)
    return fmean(now) - fmean(then), spread


def row_of(group: str, files: dict[str, list[Run]], earlier: dict[str, list[Run]]) -> list[object]:
    def totals(scores: dict[str, list[Run]]) -> tuple[int, float]:
        runs = [each for name in files for each in scores.get(name, [])]
        return sum(each.is_proved for each in runs), sum(each.seconds for each in runs)

    changes = {
        name: compared(runs, earlier[name]) for name, runs in files.items() if name in earlier
    }
    clear = {
        name: exp(change)
        for name, (change, spread) in changes.items()
        if abs(change) > max(2 * sqrt(spread), log(NOTABLE))
    }
    loss = exp(fmean(log(each.loss) for runs in files.values() for each in runs))
    ratio = ""
    if changes:
        error = 2 * sqrt(sum(spread for _, spread in changes.values())) / len(changes)
        ratio = f"{exp(fmean(change for change, _ in changes.values())):.2f} ±{error:.0%}"
    (proofs, seconds), (proofs_then, seconds_then) = totals(files), totals(earlier)
    return [
        group,
        ", ".join(f"{name} {clear[name]:.2g}×" for name in sorted(clear, key=clear.__getitem__)),
        sum(change > log(NOTABLE) for change, _ in changes.values()),
        sum(change < -log(NOTABLE) for change, _ in changes.values()),
        f"{loss:.3g}",
        ratio,
        f"{proofs} ({proofs_then})",
        f"{seconds:.0f} ({seconds_then:.0f})",
    ]


def load(path: Path | None) -> Scores:
    stored = json.loads(path.read_text()) if path else {}
    return {
        group: {name: [Run(*each) for each in runs] for name, runs in files.items()}
        for group, files in stored.items()
    }


def main() -> None:
    parser = parser_for(__doc__, work=3_000_000_000, seeds=3, jobs=1)
    add = parser.add_argument
    add("root", type=Path, metavar="BENCHMARKS")
    add("--sets", nargs="+", choices=SETS, default=SETS[:-1], metavar="SET")
    add("--files", nargs="+", default=[""], help="run only those whose paths hold one of these")
    add("--confirm", action="store_true", help="run the families that are held back")
    add("--algorithm", choices=["auto", "dlm"], default="auto")
    add("--without", nargs="+", metavar="PART,...", help="score it without each of these in turn")
    add("--out", type=Path, help="store the runs in this file")
    add("--against", type=Path, help="compare with the runs that an earlier --out has stored")
    arguments = parser.parse_args()
    earlier: Scores = load(arguments.against)
    cases = [
        case
        for group in arguments.sets
        for case in sample_of(cases_in(arguments.root, group), arguments.confirm)
        if any(part in str(case.path) for part in arguments.files)
    ]

    def scores_without(parts: str | None) -> Scores:
        scores: Scores = defaultdict(dict)
        outcomes = run_jobs(partial(runs_on, arguments, parts), cases, arguments.jobs)
        for case, runs in zip(cases, outcomes, strict=True):
            scores[case.group][case.path.name.removeprefix("normalized-")[:24]] = runs
        if arguments.out:
            arguments.out.write_text(json.dumps(scores))
        return scores

    earlier = earlier or (scores_without(None) if arguments.without else {})
    print_table(
        [*HEADINGS, "Proofs (earlier)", "Seconds (earlier)"],
        (
            row_of(f"{group} without {parts}" if parts else group, files, earlier.get(group, {}))
            for parts in arguments.without or [None]
            for group, files in scores_without(parts).items()
        ),
        text_columns=2,
    )


if __name__ == "__main__":
    launch(main)
