"""Print the gaps that dlmsat and its peers reach over time, with the same cores for each.

FOLDER has a best-costs.csv that lists its files. The best known cost is the one listed there, or
the lowest of any run. A peer is a command with {file} in it, and perhaps {seconds} and {seed}, that
prints an `o` line for each better solution. Its clock starts at its line `c started`, if any.

A gap is the distance from the best known cost as a part of the larger of the two, and 100% without
a solution. The integral is the mean of the gap over the time. The score is the MaxSAT Evaluation's.
A solver is best on an instance if no other's mean gap is lower by more than 0.01%.
"""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import matplotlib
import numpy as np

from dlmsat.common.plotting import new_figure, save_figure
from dlmsat.sweep.charts import STYLE, line_styles
from dlmsat.sweep.scores import maxsat_score
from scripts.benchmarks.common import (
    count,
    gap_of,
    launch,
    listed_costs,
    parser_for,
    print_table,
    run_jobs,
    seconds,
)
from scripts.benchmarks.traces import Trace, own_command, runs_of

TIE = 1e-4


class Instance(NamedTuple):
    name: str
    best: float
    runs: dict[str, list[Trace]]  # by solver

    def gap(self, solver: str, at: float) -> float:
        return fmean(gap_of(run.cost_at(at), self.best) for run in self.runs[solver])

    def integral(self, solver: str, end: float) -> float:
        times = {at for run in self.runs[solver] for at, _ in run.costs if at < end}
        steps = pairwise(sorted({0, *times, end}))
        return sum(self.gap(solver, since) * (until - since) for since, until in steps) / end

    def score(self, solver: str, at: float) -> float:
        costs, best = (run.cost_at(at) for run in self.runs[solver]), Decimal(self.best)
        return fmean(0 if cost is None else maxsat_score(Decimal(cost), best) for cost in costs)

    def solved(self, solver: str, at: float) -> float:
        return fmean(run.cost_at(at) is not None for run in self.runs[solver])

    def is_best(self, solver: str, at: float) -> bool:
        least = min(self.gap(other, at) for other in self.runs)
        return self.solved(solver, at) > 0 and self.gap(solver, at) <= least + TIE


def instance_of(
    commands: dict[str, str],
    limit: float,
    seeds: int,
    store: Path | None,
    listed: tuple[Path, float | None],
) -> Instance:
    path, known = listed
    runs = {name: runs_of(each, path, limit, seeds, store) for name, each in commands.items()}
    costs = [known, *(run.cost_at(limit) for own in runs.values() for run in own)]
    best = min((cost for cost in costs if cost is not None), default=0)
    return Instance(path.name.removeprefix("normalized-")[:32], best, runs)


def rows(instances: list[Instance], times: list[float], has_score: bool) -> Iterator[list[object]]:
    solvers, end = list(instances[0].runs), times[-1]
    for each in instances:
        yield [each.name, *(f"{each.gap(solver, end):.2%}" for solver in solvers)]
    totals = [
        ("Mean gap", Instance.gap, fmean, ".1%"),
        ("Integral", Instance.integral, fmean, ".1%"),
        *[("Score", Instance.score, fmean, ".3f")] * has_score,
        ("Solutions", Instance.solved, sum, ".3g"),
        ("Best", Instance.is_best, sum, "d"),
    ]
    for at in times:
        for title, measure, total, form in totals:
            figures = (total([measure(each, name, at) for each in instances]) for name in solvers)
            yield [f"{title} at {at:g} s", *(format(figure, form) for figure in figures)]
    runs = [[run for each in instances for run in each.runs[solver]] for solver in solvers]
    yield ["Mean peak, MiB", *(round(fmean(r.peak_bytes for r in own) / 2**20) for own in runs)]
    yield ["Proofs", *(sum(r.word_after("s ") == "OPTIMUM" for r in own) for own in runs)]
    yield ["Answers by engine", *map(engines_of, runs)]


def engines_of(runs: list[Trace]) -> str:
    counts = Counter(filter(None, (run.word_after("c engine: ") for run in runs)))
    return ", ".join(f"{count} `{engine}`" for engine, count in counts.most_common()) or "–"


def draw(instances: list[Instance], limit: float, path: Path, title: str) -> None:
    times = np.geomspace(limit / 100, limit, 100)
    with matplotlib.rc_context(STYLE):
        figure = new_figure(figsize=(3.8, 2.8))
        axes = figure.subplots()
        styles = line_styles(solvers := instances[0].runs)
        for solver in solvers:
            gaps = [100 * fmean(each.gap(solver, at) for each in instances) for at in times]
            axes.plot(times, gaps, label=solver, **styles[solver])
        axes.set(title=title, xlabel="seconds", ylabel="mean gap, %", xscale="log", ylim=0)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.legend()
        save_figure(figure, path)


def main() -> None:
    parser = parser_for(__doc__, seeds=3, jobs=1)
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER")
    add("--at", nargs="+", type=seconds, default=[15, 60], help="report at these times of one run")
    add("--peer", action="append", default=[], metavar="NAME=COMMAND")
    add("--threads", type=count, default=1, help="with several, one run at a time has all cores")
    add("--score", action="store_true", help="print the score too")
    add("--store", type=Path, help="keep the runs in this file, and use those that it has")
    add("--plot", nargs=2, metavar=("FILE", "TITLE"))
    arguments = parser.parse_args()
    times, peers = sorted(arguments.at), dict(peer.split("=", 1) for peer in arguments.peer)
    commands = {"dlmsat": own_command(arguments.threads), **peers}
    measure = partial(instance_of, commands, times[-1], arguments.seeds, arguments.store)
    listed = listed_costs(arguments.folder).items()
    is_pinned = arguments.threads == 1
    instances = [
        *(run_jobs(measure, listed, arguments.jobs) if is_pinned else map(measure, listed))
    ]
    print_table(["Instance", *commands], rows(instances, times, arguments.score))
    if arguments.plot:
        draw(instances, times[-1], Path(arguments.plot[0]), arguments.plot[1])


if __name__ == "__main__":
    launch(main)
