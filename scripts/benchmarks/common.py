"""How every benchmark takes its options, runs a solver, scores the runs and prints a table."""

import argparse
import csv
import multiprocessing
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing.connection import Connection
from multiprocessing.queues import SimpleQueue
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple, TypeVar

from dlmsat.common.errors import InputError, UsageError

DLMSAT = (sys.executable, "-m", "dlmsat")
GRACE_SECONDS = 5  # between SIGTERM and SIGKILL, in which a solver prints its model
ROUNDING = 1e-6  # of a cost

Outcome = TypeVar("Outcome")


class BenchmarkError(Exception):
    """A benchmark cannot go on, for the reason in the message."""


# Options


def count(text: str) -> int:
    """A whole number of at least 1, which may be written like 1.5e9."""
    if not (float(text) >= 1 and float(text).is_integer()):
        raise argparse.ArgumentTypeError(f"{text} is not a whole number of at least 1")
    return int(float(text))


def seconds(text: str) -> float:
    if not float(text) > 0:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number of seconds")
    return float(text)


OPTIONS = {
    "seeds": (count, "runs on each instance, each with its own seed"),
    "repeats": (count, "timings to take the median of"),
    "time_limit": (seconds, "seconds for one run"),
    "work": (count, "the limit of one run, in the engines' units of about 4 ns"),
    "jobs": (count, "runs at once, each pinned to a core of its own"),
}


def parser_for(description: str | None, **defaults: float) -> argparse.ArgumentParser:
    """A parser with those of the shared ``OPTIONS`` that are given a default."""
    layout, module = argparse.RawDescriptionHelpFormatter, sys.modules["__main__"].__spec__
    name = module and f"python -m {module.name}"
    parser = argparse.ArgumentParser(name, description=description, formatter_class=layout)
    for option, default in defaults.items():
        kind, meaning = OPTIONS[option]
        flag, text = f"--{option.replace('_', '-')}", f"{meaning} (default: {default:,})"
        parser.add_argument(flag, type=kind, default=default, help=text)
    return parser


def launch(main: Callable[[], int | None]) -> None:
    """Run a benchmark and exit. Bad input ends it with one line, and no traceback."""
    try:
        sys.exit(main())
    except (BenchmarkError, InputError, UsageError, OSError) as error:
        sys.exit(f"error: {error}")


# Running


class Finished(NamedTuple):
    output: str
    seconds: float
    cpu_seconds: float
    peak_bytes: int


def run_command(
    *words: object,
    limit: float | None = None,
    folder: Path | None = None,
    expect: Sequence[int] = (),
) -> Finished:
    """Run a program in ``folder``, and send it SIGTERM after ``limit`` seconds.

    If ``expect`` lists exit statuses, any other is an error.
    """
    if not (program := shutil.which(str(words[0]))):
        raise BenchmarkError(f"cannot find the program {words[0]}")
    command = [os.path.abspath(program), *map(str, words[1:])]
    timeout = ["timeout", f"--kill-after={GRACE_SECONDS}", str(limit)] if limit else []
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen([*timeout, *command], stdout=output, cwd=folder)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if expect and process.returncode not in expect:
            raise BenchmarkError(f"{' '.join(command)} ended with status {process.returncode}")
        output.seek(0)
        cpu_seconds = usage.ru_utime + usage.ru_stime
        return Finished(output.read(), elapsed, cpu_seconds, 1024 * usage.ru_maxrss)


def run_function(
    function: Callable[..., Outcome], *arguments: object, limit: float | None = None
) -> Outcome | None:
    """Call a function in a new process. Gives None if it is still running after ``limit`` seconds.

    The process has its own peak of memory and its own libraries, and can always be stopped.
    """
    context = multiprocessing.get_context("forkserver")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_call, args=(sender, function, arguments))
    process.start()
    sender.close()
    try:
        receiver.recv()  # starting the process does not count against the limit
        return receiver.recv() if receiver.poll(limit) else None
    except EOFError:
        raise BenchmarkError(f"the process of {function.__name__} crashed") from None
    finally:
        process.kill()
        process.join()


def _call(sender: Connection, function: Callable[..., object], arguments: Sequence[object]) -> None:
    sender.send("started")
    sender.send(function(*arguments))


def run_jobs(
    function: Callable[[Any], Outcome], items: Iterable[Any], jobs: int
) -> Iterator[Outcome]:
    """Map in order, ``jobs`` at a time. A job and all that it starts are pinned to one core."""
    context, cores = multiprocessing.get_context("spawn"), sorted(os.sched_getaffinity(0))
    if jobs > len(cores):
        raise BenchmarkError(f"--jobs {jobs} is more than the {len(cores)} cores available")
    free = context.SimpleQueue()
    for core in cores[:jobs]:
        free.put(core)
    with ProcessPoolExecutor(jobs, context, _pin, (free,)) as pool:
        yield from pool.map(function, items)


def _pin(free: SimpleQueue) -> None:
    os.sched_setaffinity(0, {free.get()})


def cpu_seconds_of(action: Callable[..., object], *arguments: object) -> float:
    started = time.process_time()
    result = action(*arguments)
    elapsed = time.process_time() - started
    del result  # only now, so that freeing it is not timed
    return elapsed


def peak_bytes() -> int:
    """The most memory that this process has had."""
    return 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


# Scoring


def medians(runs: Iterable[Sequence[float]]) -> list[float]:
    """The median of each column, where each run is a row of measurements."""
    return [median(column) for column in zip(*runs, strict=True)]


def ratio_cells(ratios: dict[str, float], most: int) -> tuple[str, str]:
    """The geometric mean of the instances' ratios, and up to ``most`` of the worst above 1."""
    worst = sorted(ratios, key=ratios.__getitem__, reverse=True)[:most]
    listed = ", ".join(f"{name} {ratios[name]:.1f}×" for name in worst if ratios[name] > 1)
    return f"{geometric_mean(ratios.values()):.2f}×", listed


def gap_of(cost: float | None, best: float) -> float:
    """The excess over the best cost as a part of the larger of the two, and 1 without a cost."""
    if cost is None:
        return 1
    return 0 if cost <= best + ROUNDING else min((cost - best) / max(abs(cost), abs(best)), 1)


def listed_costs(folder: Path) -> dict[Path, float | None]:
    """The files of a set, each with its best known cost if it has one."""
    with (folder / "best-costs.csv").open() as table:
        rows = list(csv.reader(table))[1:]
    return {folder / name: float(best) if best else None for name, best, *_ in rows}


# Printing


def name_of(path: Path | str) -> str:
    """A formula's file name without its suffixes."""
    return Path(path).name.partition(".cnf")[0]


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1
) -> None:
    """Print Markdown, each row as soon as it is known. Later columns are aligned to the right."""
    print("|", " | ".join(header), "|")
    print("|" + "---|" * text_columns + "--:|" * (len(header) - text_columns), flush=True)
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
