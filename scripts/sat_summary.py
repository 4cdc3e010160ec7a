"""Print how `auto` compares with its halves, and `dlm` with local search peers, in a SAT sweep.

The solvers are known by the names `auto`, `dlm` and `cadical`. An unsolved run counts as twice the
limit, and a ratio is left out if both of its sides are quick or unsolved.
"""

import argparse
from collections.abc import Iterable
from statistics import geometric_mean, median

from dlmsat.sweep.scores import Scored, Track, grouped, make_report

QUICK = 0.5  # seconds, of which Python's start is a large part


def seconds(runs: Iterable[Scored]) -> float:
    return geometric_mean(run.par2 for run in runs)


def print_ratios(track: Track, title: str, ours: str, other: str, instances: list[str]) -> None:
    ratios = {}
    for name in instances:
        pair = track.solvers[ours][name], track.solvers[other][name]
        if max(map(seconds, pair)) > QUICK and any(run.solved for runs in pair for run in runs):
            ratios[name.rpartition("/")[2]] = seconds(pair[0]) / seconds(pair[1])
    if ratios:
        worst = sorted(ratios, key=ratios.__getitem__, reverse=True)[:3]
        listed = ", ".join(f"{name.partition('.cnf')[0]} {ratios[name]:.1f}×" for name in worst)
        print(f"| {title} | {len(ratios)} | {geometric_mean(ratios.values()):.2f}× | {listed} |")


def print_halves(track: Track) -> None:
    halves = sorted(track.solvers.keys() & {"dlm", "cadical"})

    def faster_half(name: str) -> str:
        return min(halves, key=lambda half: seconds(track.solvers[half][name]))

    print("| Time of | Formulas | Geometric mean | Worst |\n|---|--:|--:|---|")
    if "auto" in track.solvers:
        for half, names in grouped(track.instances, faster_half).items():
            print_ratios(track, f"`auto` to `{half}`, where that is faster", "auto", half, names)
    for other in sorted(track.solvers.keys() & {"sliced", "kissat"}):
        print_ratios(track, f"`{other}` to `cadical`", other, "cadical", track.instances)


def print_families(track: Track, peers: list[str]) -> None:
    solvers = ["dlm", *peers]
    print(f"\n| Family | {' | '.join(solvers)} | Ratio |\n|---|{'--:|' * (len(solvers) + 1)}")
    for family, names in grouped(track.instances, lambda name: track.sample(name).family).items():
        limit = track.sample(names[0]).solver.rules.time_limit
        runs = ([run.par2 for name in names for run in track.solvers[s][name]] for s in solvers)
        ours, *theirs = medians = [median(times) for times in runs]
        if min(medians) <= limit:
            cells = [f"{time:.2f}" if time <= limit else "" for time in medians]
            bound = "<" if min(theirs) > limit else ">" if ours > limit else ""
            ratio = min(ours, limit) / min(*theirs, limit)
            print(f"| {family} | {' | '.join(cells)} | {bound}{ratio:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sweep", metavar="DIR")
    parser.add_argument("--match", nargs="+", default=[], metavar="GLOB", help="only these")
    parser.add_argument("--peers", nargs="+", default=[], metavar="NAME", help="local searches")
    arguments = parser.parse_args()
    (track,) = make_report(arguments.sweep, match=arguments.match).tracks
    if "cadical" in track.solvers:
        print_halves(track)
    if arguments.peers:
        print_families(track, arguments.peers)


if __name__ == "__main__":
    main()
