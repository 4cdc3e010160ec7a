"""Print what a sweep costs beyond its solvers: time a run, memory, and the gain from two jobs.

The solver is ``true``, which does nothing, except for the speed-up, where it is a busy loop.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from statistics import median

import psutil

INSTANCE = Path(__file__).resolve().parent.parent / "instances" / "uniform-20.cnf"
BUSY = "busy=awk 'BEGIN { for (i = 0; i < 1e7; i++) sum += i }'"
BUSY_RUNS = 40
SAMPLE_SECONDS = 0.25


def start(folder: str, solver: str, runs: int, jobs: int = 1) -> subprocess.Popen[bytes]:
    options = ["--out", folder, "--solver", solver, "--seeds", str(runs), "--jobs", str(jobs)]
    return subprocess.Popen(
        [sys.executable, "-m", "dlmsat", "sweep", INSTANCE, "--quiet", *options]
    )


def require_success(sweep: subprocess.Popen[bytes]) -> None:
    if sweep.wait():
        sys.exit("a sweep failed")


def seconds_of(solver: str, runs: int, jobs: int = 1) -> float:
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        require_success(start(folder, solver, runs, jobs))
        return time.perf_counter() - started


def peak_mebibytes(runs: int) -> float:
    """The greatest sum of resident memory over the sweep's own processes."""
    peak = 0
    with tempfile.TemporaryDirectory() as folder:
        sweep = start(folder, "true", runs)
        root = psutil.Process(sweep.pid)
        while sweep.poll() is None:
            with suppress(psutil.Error):
                helpers = root.children()
                supervisors = [supervisor for helper in helpers for supervisor in helper.children()]
                peak = max(
                    peak, sum(one.memory_info().rss for one in [root, *helpers, *supervisors])
                )
            time.sleep(SAMPLE_SECONDS)
        require_success(sweep)
    return peak / 2**20


def summary(figures: list[float]) -> str:
    return f"{median(figures):.2f} ({min(figures):.2f} to {max(figures):.2f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10_000, help="of the longest sweep")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    short, repeats = arguments.runs // 10, range(arguments.repeats)

    overheads = [1000 * seconds_of("true", short) / short for _ in repeats]
    gains = [seconds_of(BUSY, BUSY_RUNS) / seconds_of(BUSY, BUSY_RUNS, jobs=2) for _ in repeats]
    print("| Measure | Figure |\n|---|--:|")
    print(f"| Milliseconds a run, start-up included, over {short:,} runs | {summary(overheads)} |")
    print(f"| Speed of `--jobs 2` over one job, {BUSY_RUNS} busy runs | {summary(gains)} |")
    for runs in (short, arguments.runs):
        print(f"| Peak MiB over {runs:,} runs | {peak_mebibytes(runs):.1f} |")


if __name__ == "__main__":
    main()
