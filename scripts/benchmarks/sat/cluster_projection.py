"""Project what a cluster gains, from the distribution of one search's work until a model.

With n independent searches the run ends with the luckiest, so the speed-up is the mean work over
the expected least of n. That is estimated without a model, as the mean least of all n-subsets of
the sample. It needs a sample well above n: a figure is printed only up to a third of its size.
"""

import time
from collections.abc import Sequence
from math import comb
from pathlib import Path
from random import Random
from statistics import fmean, quantiles

import dlmsat
from dlmsat._core import Formula
from dlmsat.common._base import Budget
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings
from scripts.benchmarks.common import launch, name_of, parser_for, print_table

CORES = (10, 30, 100, 300, 1000)
RUNS_PER_CORE = 3
RESAMPLES = 200


def work_of(formula: Formula, stream: int) -> int:
    """What the cluster's search with this stream does, simplifying and indexing included."""
    settings = Settings(algorithm="dlm")
    settings.first_stream = stream
    solver = Incremental(formula, settings)
    solver.solve(Budget())
    return solver.task.limits.work


def sample_of(formula: Formula, most: int, seconds: float) -> list[int]:
    """No run is cut short, since that would hide the distribution's tail."""
    sample: list[int] = []
    deadline = time.process_time() + seconds
    while not sample or (len(sample) < most and time.process_time() < deadline):
        sample.append(work_of(formula, len(sample)))
    return sample


def chances_of_being_least(size: int, cores: int) -> list[float]:
    """For each rank in a sample, the chance that it is the least of so many drawn from it."""
    subsets = comb(size, cores)
    return [comb(size - 1 - rank, cores - 1) / subsets for rank in range(size)]


def speed_up(sample: Sequence[int], chances: list[float]) -> float:
    least = sum(work * chance for work, chance in zip(sorted(sample), chances, strict=True))
    return fmean(sample) / least


def projection(sample: list[int], cores: int) -> str:
    """The speed-up, with a bootstrap's 90% interval."""
    if len(sample) < RUNS_PER_CORE * cores:
        return "-"
    chances, random = chances_of_being_least(len(sample), cores), Random(0)
    resamples = (random.choices(sample, k=len(sample)) for _ in range(RESAMPLES))
    low, *_, high = quantiles((speed_up(one, chances) for one in resamples), n=20)
    return f"{speed_up(sample, chances):.1f} ({low:.1f}-{high:.1f})"


def row_of(path: Path, runs: int, seconds: float) -> list[str]:
    sample = sample_of(dlmsat.read(path), runs, seconds)
    cells = [name_of(path), f"{len(sample):,}", f"{fmean(sample) / 1e6:.0f}"]
    return cells + [projection(sample, cores) for cores in CORES]


def main() -> None:
    parser = parser_for(__doc__, seeds=RUNS_PER_CORE * max(CORES))
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="satisfiable formulas")
    parser.add_argument(
        "--sampling-time",
        type=float,
        default=60,
        help="processor seconds for a formula, after which no more seeds start (default: 60)",
    )
    arguments = parser.parse_args()
    print_table(
        ["Formula", "Runs", "Mean work, millions", *(f"{cores:,} cores" for cores in CORES)],
        (row_of(path, arguments.seeds, arguments.sampling_time) for path in arguments.files),
    )


if __name__ == "__main__":
    launch(main)
