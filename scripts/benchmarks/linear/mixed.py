"""Print the gaps that dlmsat and its peers reach on mixed-integer programs, each on one core.

FOLDER has a best-costs.csv. A peer is a command that prints an `o` line for each better solution,
with {file}, {seconds} and {seed} in it. Its clock starts at its line `c started`, if it prints one.
A gap is the distance from the best known cost as a part of the larger of the two, and 100% without
a solution. The integral is the mean of the gap over the time.
"""

import json
import shlex
import subprocess
import time
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from scripts.benchmarks.common import (
    DLMSAT,
    gap_of,
    launch,
    parser_for,
    print_table,
    run_jobs,
)
from scripts.benchmarks.gate import Case, cases_in, sample_of

OWN = shlex.join(DLMSAT) + " {file} --time-limit {seconds} --seed {seed}"
LATENESS = 0.5  # seconds after the limit in which a line still counts
TIE = 1e-4


class Run(NamedTuple):
    gap: float
    integral: float
    is_solved: bool
    proved_at: float | None
    engine: str | None


def lines_of(command: list[str], seconds: float) -> Iterator[tuple[float, str]]:
    """Each with the time at which it came."""
    began, limited = time.monotonic(), ["timeout", "--signal=KILL", str(seconds + 3), *command]
    with subprocess.Popen(limited, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout or ():
            began = time.monotonic() if line.startswith("c started") else began
            yield time.monotonic() - began, line.strip()


def run(command: str, case: Case, seconds: float, seed: int) -> Run:
    assert case.best is not None
    words = [w.format(file=case.path, seconds=seconds, seed=seed) for w in shlex.split(command)]
    gap, area, since, is_solved, proved_at, engine = 1.0, 0.0, 0.0, False, None, None
    for at, line in lines_of(words, seconds):
        line = "o 0" if line == "s SATISFIABLE" and not is_solved else line  # it has no objective
        if line.startswith("o ") and at <= seconds + LATENESS:
            area, since = area + gap * (min(at, seconds) - since), min(at, seconds)
            cost = float(line[2:])
            gap, is_solved = 0 if abs(cost - case.best) < 1e-6 else gap_of(cost, case.best), True
        proved_at = at if line == "s OPTIMUM FOUND" else proved_at
        engine = line.split()[2].rstrip(",") if line.startswith("c engine:") else engine
    return Run(gap, (area + gap * (seconds - since)) / seconds, is_solved, proved_at, engine)


def runs_on(commands: list[str], seconds: float, seeds: int, case: Case) -> list[list[Run]]:
    return [[run(each, case, seconds, 1 + seed) for seed in range(seeds)] for each in commands]


def mean_gap(runs: Iterable[Run]) -> float:
    return fmean(each.gap for each in runs)


def totals_of(files: list[list[list[Run]]]) -> Iterator[list[object]]:
    solvers = [[each for runs in own for each in runs] for own in zip(*files, strict=True)]
    gaps = [list(map(mean_gap, file)) for file in files]
    yield ["Mean gap", *(f"{mean_gap(runs):.1%}" for runs in solvers)]
    yield ["Integral", *(f"{fmean(each.integral for each in runs):.1%}" for runs in solvers)]
    yield ["Runs with a solution", *(sum(each.is_solved for each in runs) for runs in solvers)]
    yield ["Runs with a proof", *(sum(bool(each.proved_at) for each in runs) for runs in solvers)]
    bests = [[gap <= min(own) + TIE for gap in own] for own in gaps]
    yield ["Best, with ties", *map(sum, zip(*bests, strict=True))]


def main() -> None:
    parser = parser_for(__doc__, time_limit=15, seeds=3, jobs=1)
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER")
    add("--peer", action="append", default=[], metavar="NAME=COMMAND")
    add("--only", choices=["tuning", "held-out"], help="as the gate splits the files")
    add("--files", nargs="+", default=[""], help="run only those whose paths hold one of these")
    add("--out", type=Path, help="store the runs in this file")
    arguments = parser.parse_args()
    commands = {"dlmsat": OWN} | dict(peer.split("=", 1) for peer in arguments.peer)
    cases = cases_in(arguments.folder.parent, arguments.folder.name)
    if arguments.only:
        cases = list(sample_of(cases, arguments.only == "held-out"))
    cases = [case for case in cases if any(part in case.path.name for part in arguments.files)]
    measure = partial(runs_on, list(commands.values()), arguments.time_limit, arguments.seeds)
    files: dict[str, list[list[Run]]] = {}

    def rows() -> Iterator[list[object]]:
        for case, runs in zip(cases, run_jobs(measure, cases, arguments.jobs), strict=True):
            files[name := case.path.name.partition(".mps")[0]] = runs
            yield [name, *(f"{mean_gap(own):.2%}" for own in runs)]
        yield from totals_of(list(files.values()))

    print_table(["Instance", *commands], rows())
    if arguments.out:
        arguments.out.write_text(json.dumps(files))


if __name__ == "__main__":
    launch(main)
