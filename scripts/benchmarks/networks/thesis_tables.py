"""Print tables 4.5 and 4.6 of Shang's thesis anew, beside multistart L-BFGS.

The peer is SciPy's L-BFGS-B from random weights. It has the same network, error kernel, rule for
the best network and time limit. It takes several weight ranges in turn, since none suits it always.
"""

import itertools
import statistics
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from dlmsat.common._base import Budget, Stopped
from dlmsat.network import NetworkClassifier
from dlmsat.network.classifier import plan_of
from dlmsat.network.topology import Array, Topology
from dlmsat.network.training import Patterns, Training
from dlmsat.optimize._core import Run
from scripts.benchmarks.common import launch, parser_for, print_table
from scripts.benchmarks.networks import problems
from scripts.benchmarks.networks.problems import Benchmark

PEER_WIDENINGS = (1, 3, 10)  # of Novel's weight range
PEER_ITERATIONS = 1000


class Case(NamedTuple):
    name: str
    hidden: int
    seconds: float
    thesis: str  # its Novel's percentages right on the training and the test set
    mode: str = "epoch"


SPIRALS = [
    Case("Two-spiral", 3, 1, "85.5 / 79.4"),
    Case("Two-spiral", 4, 12, "100 / 94.8"),
    Case("Two-spiral", 5, 8, "100 / 95.9"),
    Case("Two-spiral", 6, 4, "100 / 99.0"),
]
OTHERS = [
    Case("Sonar", 2, 1, "98.1 / 94.2"),
    Case("Sonar", 3, 1, "100 / 92.3"),
    Case("Vowel", 2, 2, "72.5 / 49.1"),
    Case("Vowel", 4, 2, "82.6 / 57.8"),
    Case("10-parity", 5, 2, "98.9"),
    Case("10-parity", 6, 2, "99.8"),
    Case("NetTalk", 15, 4, "87.4 / 72.7", "pattern"),
    Case("NetTalk", 30, 5, "93.2 / 72.5", "pattern"),
]
READERS: dict[str, Callable[[Path], Benchmark]] = {
    "Sonar": problems.sonar,
    "Vowel": problems.vowel,
    "10-parity": problems.ten_parity,
    "NetTalk": problems.nettalk,
}


class Multistart(Training):
    def local_search(self, run: Run, start: Array) -> Array:
        def error_and_gradient(weights: Array) -> tuple[float, Array]:
            values = run.probe(weights)
            return values[0], run.gradients(weights, values)[0]

        latest = start.copy()
        with suppress(Stopped):
            minimize(
                error_and_gradient,
                start,
                jac=True,
                method="L-BFGS-B",
                callback=lambda weights: np.copyto(latest, weights),
                options={"maxiter": PEER_ITERATIONS},
            )
        return latest

    def run(self) -> None:
        run = Run(self.whole_error, self.budget, seed=self.plan.seed)
        widenings = itertools.cycle(PEER_WIDENINGS)
        while not self.budget.ended:
            self.descend(run, next(widenings) * run.draw())


class Outcome(NamedTuple):
    train: float
    test: float | None
    seconds: float


def attempt(
    method: type[Training], benchmark: Benchmark, topology: Topology, case: Case, seed: int
) -> Outcome:
    plan = plan_of(NetworkClassifier(mode=case.mode, seed=seed))
    training = method(topology, benchmark.train, plan, budget := Budget(case.seconds))
    training.run()
    seconds = budget.elapsed

    def percentage(patterns: Patterns) -> float:
        outputs = topology.respond(training.best.weights, patterns.features)
        return float(100 * benchmark.is_right(outputs, patterns.targets).mean())

    test = percentage(benchmark.test) if benchmark.test else None
    return Outcome(percentage(benchmark.train), test, seconds)


def summary(outcomes: list[Outcome]) -> list[str]:
    """The median run by training score, then the best, then how many were perfect and when."""
    ranked = sorted(outcomes, key=lambda outcome: outcome.train)
    cells = [
        " / ".join(f"{score:.1f}" for score in (run.train, run.test) if score is not None)
        for run in (ranked[(len(ranked) - 1) // 2], ranked[-1])
    ]
    times = [run.seconds if run.train == 100 else np.inf for run in outcomes]
    median = statistics.median(times)
    perfect = f"{np.isfinite(times).sum()} of {len(times)}"
    return [*cells, perfect + (f", {median:.2g} s" if median < np.inf else "")]


def row_of(case: Case, data: Path, seeds: int) -> list[object]:
    shortcuts = case.name == "Two-spiral"
    benchmark = problems.spirals() if shortcuts else READERS[case.name](data)
    inputs, outputs = benchmark.train.features.shape[1], benchmark.train.targets.shape[1]
    topology = Topology(inputs, [case.hidden], outputs, shortcuts)
    cells = [case.name, case.hidden, topology.weights, f"{case.seconds:g} s", case.thesis]
    for method in (Training, Multistart):
        cells += summary([attempt(method, benchmark, topology, case, s) for s in range(seeds)])
    return cells


def main() -> None:
    parser = parser_for(__doc__, seeds=3)
    parser.add_argument("table", choices=["spirals", "others"])
    parser.add_argument("--data", type=Path, help="the folder that holds sonar, vowel and nettalk")
    parser.add_argument("--hidden", type=int, nargs="+", help="only the rows with these sizes")
    parser.add_argument("--time-factor", type=float, default=1, help="multiplies every limit")
    arguments = parser.parse_args()
    spirals = arguments.table == "spirals"
    if not spirals and arguments.data is None:
        parser.error("this table needs --data")
    cases = [
        case._replace(seconds=case.seconds * arguments.time_factor)
        for case in (SPIRALS if spirals else OTHERS)
        if arguments.hidden is None or case.hidden in arguments.hidden
    ]
    header = ["Problem", "Hidden", "Weights", "Limit", "Thesis"]
    header += ["Novel: median", "best", "at 100%", "L-BFGS: median", "best", "at 100%"]
    print_table(header, (row_of(case, arguments.data, arguments.seeds) for case in cases))


if __name__ == "__main__":
    launch(main)
