"""Print a MAX-SAT sweep's scores over time, apart for the instances that were held out."""

import csv
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

import matplotlib
import numpy as np

from dlmsat.common.plotting import new_figure, save_figure
from dlmsat.sweep.charts import STYLE, line_styles, scores_at, time_limit
from dlmsat.sweep.scores import Scored, Track, make_report
from scripts.benchmarks.common import launch, parser_for, print_table

Groups = dict[str, dict[str, list[Scored]]]
"""Runs, by the part of the set and by solver."""


def split(track: Track, listing: Path) -> Groups:
    with listing.open() as table:
        held = {Path(row["file"]).name for row in csv.DictReader(table) if row["held_out"] == "yes"}
    parts = {
        "Held out": [name for name in track.instances if Path(name).name in held],
        "Used in tuning": [name for name in track.instances if Path(name).name not in held],
        "All": track.instances,
    }
    return {
        f"{part} ({len(names)})": {
            solver: [run for name in names for run in runs[name]]
            for solver, runs in track.solvers.items()
        }
        for part, names in parts.items()
        if names
    }


def rows(groups: Groups, times: list[float]) -> Iterator[list[str]]:
    for part, solvers in groups.items():
        for solver, runs in solvers.items():
            scores = np.mean([scores_at(run, times) for run in runs], axis=0)
            reached = f"{sum(run.solved for run in runs)} of {len(runs)}"
            memory = fmean(run.result.peak_bytes for run in runs) / 2**20
            yield [part, solver, *(f"{score:.4f}" for score in scores), reached, f"{memory:.0f}"]


def print_engines(groups: Groups) -> None:
    for solver, runs in list(groups.values())[-1].items():
        if engines := Counter(run.result.engine for run in runs if run.result.engine):
            print(f"\n{solver}:", ", ".join(f"{n} `{name}`" for name, n in engines.most_common()))


def draw(groups: Groups, limit: float, path: Path) -> None:
    times = np.geomspace(0.3, limit, 100).tolist()
    with matplotlib.rc_context(STYLE):
        figure = new_figure(figsize=(7.2, 2.8))
        for axes, (part, solvers) in zip(figure.subplots(1, 2), groups.items(), strict=False):
            styles = line_styles(solvers)
            for solver, runs in solvers.items():
                scores = np.mean([scores_at(run, times) for run in runs], axis=0)
                axes.plot(times, scores, label=solver, **styles[solver])
            axes.set(title=part, xlabel="seconds", ylabel="mean score", xscale="log")
            axes.xaxis.set_major_formatter("{x:g}")
            axes.legend(loc="lower right")
        save_figure(figure, path)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("sweep", metavar="DIR")
    parser.add_argument("listing", type=Path, metavar="LIST", help="one of instances/sets")
    parser.add_argument("--solvers", nargs="+", default=[], metavar="NAME")
    parser.add_argument("--plot", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    (track,) = make_report(arguments.sweep, solvers=arguments.solvers).tracks
    groups, limit = split(track, arguments.listing), time_limit(track)
    times = [limit / 3, limit]
    header = ["Instances", "Solver", *(f"Score at {time:g} s" for time in times)]
    print_table([*header, "Best cost reached", "Mean peak, MiB"], rows(groups, times), 2)
    print_engines(groups)
    if arguments.plot:
        draw(groups, limit, arguments.plot)


if __name__ == "__main__":
    launch(main)
