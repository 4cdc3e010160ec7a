"""Print how much longer `auto` takes than the faster of `dlm` and CaDiCaL alone, in a SAT sweep.

The sweep's solvers must be named `dlm`, `cadical`, and anything that begins with `auto`. If
`sliced` and `kissat` from partner_alone are there, they are compared with `cadical`. An unsolved
run counts as twice the limit. A formula is left out if both solvers are quick on it, or neither
solves it.
"""

from collections.abc import Iterable, Iterator
from statistics import geometric_mean

from dlmsat.sweep.scores import Scored, Track, grouped, make_report
from scripts.benchmarks.common import (
    BenchmarkError,
    launch,
    name_of,
    parser_for,
    print_table,
    ratio_cells,
)

QUICK = 0.5  # seconds, of which Python's start is a large part


def seconds(runs: Iterable[Scored]) -> float:
    return geometric_mean(run.par2 for run in runs)


def compared(track: Track, ours: str, other: str, instances: list[str]) -> Iterator[list[object]]:
    """A row of the table, unless all the instances are left out."""
    ratios = {}
    for name in instances:
        pair = track.solvers[ours][name], track.solvers[other][name]
        if max(map(seconds, pair)) > QUICK and any(run.solved for runs in pair for run in runs):
            ratios[name_of(name)] = seconds(pair[0]) / seconds(pair[1])
    if ratios:
        yield [f"`{ours}`", f"`{other}`", len(ratios), *ratio_cells(ratios, 3)]


def rows(track: Track) -> Iterator[list[object]]:
    halves = sorted(track.solvers.keys() & {"dlm", "cadical"})

    def faster_half(name: str) -> str:
        return min(halves, key=lambda half: seconds(track.solvers[half][name]))

    for ours in sorted(name for name in track.solvers if name.startswith("auto")):
        for half, names in grouped(track.instances, faster_half).items():
            yield from compared(track, ours, half, names)
    for other in sorted(track.solvers.keys() & {"sliced", "kissat"}):
        yield from compared(track, other, "cadical", track.instances)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("sweep", metavar="DIR", help="the folder of a SAT sweep")
    parser.add_argument("--match", nargs="+", default=[], metavar="GLOB", help="only these files")
    arguments = parser.parse_args()
    (track,) = make_report(arguments.sweep, match=arguments.match).tracks
    if "cadical" not in track.solvers:
        raise BenchmarkError(f"{arguments.sweep} has no solver named cadical")
    print_table(["Solver", "Baseline", "Formulas", "Ratio of times", "Worst"], rows(track), 2)


if __name__ == "__main__":
    launch(main)
