"""Print the energies that the dimod sampler and D-Wave's simulated annealing reach in equal time.

The models are the quadratic WCNF files that are given, and dense random QUBOs. The annealer runs
twice, with one long read and with ten short ones, and the better of the two counts. A cell is the
median over the seeds. The last column has the seconds that dlmsat takes to give any sample.
"""

import time
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import dlmsat
from scripts.benchmarks.common import cpu_seconds_of, launch, parser_for, print_table, run_jobs

DENSE = (300, 1000, 2000)  # variables
TRIAL_SWEEPS = 200, 1200  # two, to tell the time of a sweep from that of setting up


def model_of(source: Path | int) -> Any:
    import dimod

    if isinstance(source, int):
        return dimod.BQM(
            np.triu(np.random.default_rng(1).integers(-99, 100, [source] * 2)), "BINARY"
        )
    formula, model = dlmsat.read(source), dimod.BQM("SPIN")
    for (one, other), weight in zip(formula.clauses(), formula.weights(), strict=True):
        model.offset += weight / 4
        model.add_linear_from((abs(x), -np.sign(x) * weight / 4) for x in (one, other))
        model.add_quadratic(abs(one), abs(other), np.sign(one * other) * weight / 4)
    return model


def annealed(model: Any, seconds: float, seed: int) -> float:
    from dwave.samplers import SimulatedAnnealingSampler

    sample = partial(SimulatedAnnealingSampler().sample, model, seed=seed)
    short, long = (cpu_seconds_of(partial(sample, num_sweeps=count)) for count in TRIAL_SWEEPS)
    sweeps = int(seconds / max(long - short, 1e-3) * (TRIAL_SWEEPS[1] - TRIAL_SWEEPS[0]))
    return min(sample(num_reads=n, num_sweeps=sweeps // n).first.energy for n in (1, 10))


def row_of(seconds: float, seeds: int, source: Path | int) -> list[object]:
    from dlmsat.dimod import Sampler

    model, runs = model_of(source), range(1, seeds + 1)
    ours = median(Sampler().sample(model, seconds, seed=seed).first.energy for seed in runs)
    theirs = median(annealed(model, seconds, seed) for seed in runs)
    began = time.process_time()
    Sampler().sample(model, 0)
    name = f"Dense, {source} variables" if isinstance(source, int) else source.name.split(".")[0]
    return [name, f"{ours:,.0f}", f"{theirs:,.0f}", f"{time.process_time() - began:.2f}"]


def main() -> None:
    parser = parser_for(__doc__, time_limit=5, seeds=3, jobs=1)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    measure = partial(row_of, arguments.time_limit, arguments.seeds)
    rows = run_jobs(measure, [*arguments.files, *DENSE], arguments.jobs)
    print_table(["Model", "dlmsat", "Annealing", "First sample, s"], rows)


if __name__ == "__main__":
    launch(main)
