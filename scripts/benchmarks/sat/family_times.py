"""Print the median seconds of `dlm` and its peers on each family of a SAT sweep.

The sweep must have a solver named `dlm`. A median beyond the time limit is left blank.
"""

from collections.abc import Iterator
from statistics import median

from dlmsat.sweep.scores import Track, grouped, make_report
from scripts.benchmarks.common import launch, parser_for, print_table


def rows(track: Track, solvers: list[str]) -> Iterator[list[str]]:
    for family, names in grouped(track.instances, lambda name: track.sample(name).family).items():
        limit = track.sample(names[0]).solver.rules.time_limit
        runs = ([run.par2 for name in names for run in track.solvers[s][name]] for s in solvers)
        ours, *theirs = times = list(map(median, runs))
        if min(times) <= limit:
            cells = [f"{time:.2f}" if time <= limit else "" for time in times]
            bound = "<" if min(theirs) > limit else ">" if ours > limit else ""
            yield [family, *cells, f"{bound}{min(ours, limit) / min(*theirs, limit):.1f}"]


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("sweep", metavar="DIR", help="the folder of a SAT sweep")
    parser.add_argument("--match", nargs="+", default=[], metavar="GLOB", help="only these files")
    parser.add_argument("--peers", nargs="+", required=True, metavar="NAME")
    arguments = parser.parse_args()
    solvers = ["dlm", *arguments.peers]
    (track,) = make_report(arguments.sweep, solvers=solvers, match=arguments.match).tracks
    print_table(["Family", *solvers, "Ratio to the best peer"], rows(track, solvers))


if __name__ == "__main__":
    launch(main)
