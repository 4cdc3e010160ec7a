"""Print, as Markdown, the flip rate, the time and memory to the first flip, and the start-up time,
each beside a peer in the same run. A peer that is not on the PATH is skipped."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

import dlmsat

DLMSAT = str(Path(sys.executable).with_name("dlmsat"))
SEEDS = (1, 2, 3)
FLIPS = 300_000
FLIPS_ON_LARGE = 2_000_000
BYTES_PER_CLAUSE = 24  # of random 3-SAT, roughly


class Run(NamedTuple):
    seconds: float
    mebibytes: float
    output: str


def run(*words: object) -> Run:
    start = time.perf_counter()
    with subprocess.Popen([str(word) for word in words], stdout=subprocess.PIPE) as process:
        assert process.stdout
        output = process.stdout.read().decode()
        usage = os.wait4(process.pid, 0)[2]
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


def generate(path: Path, variables: int, ratio: float) -> None:
    run(DLMSAT, "generate", "uniform", "-n", variables, "-m", int(ratio * variables), "-o", path)


def a3_rate(path: Path, seed: int, flips: int = FLIPS) -> float:
    formula = dlmsat.read(path)
    setup = dlmsat.solve(formula, algorithm="a3", max_flips=0).seconds
    result = dlmsat.solve(formula, algorithm="a3", seed=seed, max_flips=flips)
    return result.flips / (result.seconds - setup)


def paws_rate(path: Path, seed: int) -> float:
    """UBCSAT times the search alone, and counts an update of the weights as a null flip."""
    reports = ["-r", "out", "stdout", "steps,nullflips,time", "-r", "stats", "null"]
    done = run("ubcsat", "-alg", "paws", "-i", path, "-seed", seed, "-cutoff", FLIPS, *reports)
    steps, null_flips, seconds = map(float, done.output.split()[-3:])
    return (steps - null_flips) / seconds


def yalsat_rate(path: Path, seed: int) -> float:
    setup = run("yalsat", path, seed, 1).seconds
    return FLIPS_ON_LARGE / (run("yalsat", path, seed, FLIPS_ON_LARGE).seconds - setup)


Rate = Callable[[Path, int], float]


def compare_rates(name: str, path: Path, ours: Rate, peer: str, theirs: Rate) -> float:
    pairs = [(ours(path, seed), theirs(path, seed)) for seed in SEEDS]
    our, their = (median(rates) / 1e6 for rates in zip(*pairs, strict=True))
    print(f"| {name} | {our:.2f} | {peer} | {their:.2f} | {our / their:.2f}× |", flush=True)
    return our / their


def flip_rates(files: list[Path], scratch: Path) -> None:
    print("| Formula | A3, million flips/s | Peer | Its rate | Ratio |\n|---|--:|---|--:|--:|")
    ratios = []
    for path in files if shutil.which("ubcsat") else []:
        formula = dlmsat.read(path)
        scratch.write_bytes(
            b"p cnf %d %d\n" % (formula.variables, len(formula)) + formula.to_dimacs()
        )
        name = path.name.split(".cnf")[0]
        ratios.append(compare_rates(name, scratch, a3_rate, "PAWS", paws_rate))
    if ratios:
        print(f"| Geometric mean | | PAWS | | {geometric_mean(ratios):.2f}× |")
    if shutil.which("yalsat"):
        generate(scratch, 100_000, 4.2)
        compare_rates(
            "Random 3-SAT, 100,000 variables",
            scratch,
            lambda path, seed: a3_rate(path, seed, FLIPS_ON_LARGE),
            "YalSAT",
            yalsat_rate,
        )


def first_flips(sizes: list[int], scratch: Path) -> None:
    print("| File, MB | Solver | Seconds | MiB | Nanoseconds a literal | Bytes a literal |")
    print("|--:|---|--:|--:|--:|--:|")
    for megabytes in sizes:
        clauses = megabytes * 10**6 // BYTES_PER_CLAUSE
        generate(scratch, int(clauses / 4.2), 4.2)
        runs = {"dlmsat": [run(DLMSAT, scratch, "--max-flips", 1, "--json") for _ in SEEDS]}
        assert all(json.loads(done.output)["flips"] == 1 for done in runs["dlmsat"])
        if shutil.which("yalsat") and megabytes < 1000:
            runs["YalSAT"] = [run("yalsat", scratch, seed, 1) for seed in SEEDS]
        for solver, repeats in runs.items():
            seconds = median(done.seconds for done in repeats)
            memory = median(done.mebibytes for done in repeats)
            print(
                f"| {scratch.stat().st_size / 1e6:.0f} | {solver} | {seconds:.2f} | {memory:.0f} "
                f"| {seconds / clauses / 3 * 1e9:.0f} | {memory * 2**20 / clauses / 3:.0f} |",
                flush=True,
            )


def start_up(scratch: Path) -> None:
    generate(scratch, 20, 3)
    pairs = [(run(DLMSAT, scratch), run(sys.executable, "-c", "pass")) for _ in range(40)]
    ours, bare = (1000 * median(done.seconds for done in runs) for runs in zip(*pairs, strict=True))
    print("| `dlmsat` on 20 variables | `python -c pass` | Ratio |\n|--:|--:|--:|")
    print(f"| {ours:.1f} ms | {bare:.1f} ms | {ours / bare:.1f}× |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=["flips", "first-flip", "start-up"])
    parser.add_argument("files", type=Path, nargs="*", help="for the comparison with PAWS")
    parser.add_argument("--megabytes", type=int, nargs="+", default=[10, 100, 1000])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder, "formula.cnf")
        if arguments.table == "flips":
            flip_rates(arguments.files, scratch)
        elif arguments.table == "first-flip":
            first_flips(arguments.megabytes, scratch)
        else:
            start_up(scratch)


if __name__ == "__main__":
    main()
