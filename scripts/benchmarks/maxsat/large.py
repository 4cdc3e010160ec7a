"""Print the median cost that dlmsat and its peers reach on large WCNF files, and dlmsat's memory.

Every solver is pinned to one core, and reads a plain copy in its own format. The peers' last
models are checked. Root takes only covers in which every set costs 1.
"""

import shlex
import tempfile
from collections.abc import Callable
from functools import partial
from math import inf
from pathlib import Path
from statistics import median_high

import dlmsat
from dlmsat._core import values_of
from scripts.benchmarks.common import (
    DLMSAT,
    BenchmarkError,
    launch,
    parser_for,
    print_table,
    run_jobs,
)
from scripts.benchmarks.traces import Trace, trace_of

Peer = Callable[[dlmsat.Formula, Path, float], float | None]


def checked(formula: dlmsat.Formula, values: bytes, name: str) -> float:
    if (cost := formula.evaluate(values)) is None:
        raise BenchmarkError(f"{name} gave a wrong model")
    return cost


def by_root(command: str, formula: dlmsat.Formula, path: Path, seconds: float) -> float | None:
    pairs = list(zip(formula, formula.weights(), strict=True))
    hard = [clause for clause, weight in pairs if weight is None]
    soft = sorted((clause, weight) for clause, weight in pairs if weight is not None)
    costs = [([x], 1) for x in range(-formula.variables, 0)]
    if soft != costs or any(min(clause) < 0 for clause in hard):
        return None
    lines = [f"p hs {formula.variables} {len(hard)}", *(" ".join(map(str, c)) for c in hard)]
    (graph := path.with_suffix(".hgr")).write_text("\n".join(lines) + "\n")
    output = trace_of(shlex.split(command), seconds, str(graph)).lines
    chosen = [int(line) for line in output[1:] if line.strip().isdigit()]
    return checked(formula, values_of(chosen, formula.variables), "Root") if chosen else inf


def by_spb(command: str, formula: dlmsat.Formula, path: Path, seconds: float) -> float:
    lines = trace_of([*shlex.split(command), path], seconds).lines
    bits = next((line[2:].strip() for line in lines if line.startswith("v ")), "")
    if len(bits) < formula.variables:
        return inf
    return checked(formula, bytes([0, *map(int, bits[: formula.variables])]), "SPB-MaxSAT-c")


def last_cost(trace: Trace) -> float:
    return inf if (cost := trace.cost_at()) is None else int(cost)


def cell(cost: float | None) -> str:
    return "" if cost is None else "none" if cost == inf else f"{cost:,}"


def row_of(peers: dict[str, Peer], seconds: float, seeds: int, source: Path) -> list[str]:
    formula = dlmsat.read(source)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "copy.wcnf")
        with path.open("w") as file:
            for clause, weight in zip(formula, formula.weights(), strict=True):
                print("h" if weight is None else weight, *clause, 0, file=file)
        command = [*DLMSAT, path, "--no-model", "--time-limit", seconds]
        auto = [trace_of([*command, "--seed", 1 + n], seconds) for n in range(seeds)]
        dlm = trace_of([*command, "--seed", 1, "--algorithm", "dlm"], seconds)
        costs = [median_high(map(last_cost, auto)), last_cost(dlm)]
        others = [peer(formula, path, seconds) for peer in peers.values()]
    sizes = max(run.peak_bytes for run in auto), dlm.peak_bytes
    name = source.name.partition(".wcnf")[0]
    return [name, *map(cell, [*costs, *others]), *(str(size >> 20) for size in sizes)]


def main() -> None:
    parser = parser_for(__doc__, time_limit=20, seeds=3, jobs=1)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--root", metavar="COMMAND")
    parser.add_argument("--spb", metavar="COMMAND", help="SPB-MaxSAT-c")
    arguments = parser.parse_args()
    peers: dict[str, Peer] = {}
    if arguments.root:
        peers["Root"] = partial(by_root, arguments.root)
    if arguments.spb:
        peers["SPB-MaxSAT-c"] = partial(by_spb, arguments.spb)
    compare = partial(row_of, peers, arguments.time_limit, arguments.seeds)
    header = ["Instance", "`auto`", "`dlm`", *peers, "MiB, `auto`", "MiB, `dlm`"]
    print_table(header, run_jobs(compare, arguments.files, arguments.jobs))


if __name__ == "__main__":
    launch(main)
