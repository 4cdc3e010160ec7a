"""Runs an anytime solver, and notes when it reports each cost and how much memory it takes."""

import json
import shlex
import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from math import inf
from pathlib import Path
from threading import Thread
from typing import NamedTuple

import psutil

from scripts.benchmarks.common import DLMSAT, GRACE_SECONDS

SAMPLING_SECONDS = 0.25
LATENESS = 0.5  # seconds after its own limit in which a solver's line still counts


class Trace(NamedTuple):
    costs: list[tuple[float, float]]  # the time and cost of each `o` line
    lines: list[str]  # all the others
    peak_bytes: int  # of all its processes together

    def cost_at(self, seconds: float = inf) -> float | None:
        return next((cost for at, cost in reversed(self.costs) if at <= seconds), None)

    def word_after(self, start: str) -> str | None:
        rests = (line.removeprefix(start) for line in self.lines if line.startswith(start))
        return next((rest.split()[0].rstrip(",") for rest in rests), None)


def trace_of(command: Sequence[object], limit: float, given: str = "/dev/null") -> Trace:
    """The solver reads the file ``given`` as its input, and gets SIGTERM at the limit.

    Its clock starts anew at a line `c started`. A solution without an objective costs 0.
    """
    words = ["timeout", f"--kill-after={GRACE_SECONDS}", str(limit), *map(str, command)]
    costs: list[tuple[float, float]] = []
    lines, sizes, started = [], [0], time.perf_counter()
    with (
        open(given) as source,
        subprocess.Popen(words, stdin=source, stdout=subprocess.PIPE, text=True) as process,
    ):
        watcher = Thread(target=watch, args=(process, sizes))
        watcher.start()
        for line in process.stdout or ():
            started = time.perf_counter() if line.startswith("c started") else started
            if line.startswith("o "):
                costs.append((time.perf_counter() - started, float(line.split()[1])))
                continue
            if line.startswith("s SATISFIABLE") and not costs:
                costs.append((time.perf_counter() - started, 0))
            lines.append(line)
    watcher.join()
    return Trace(costs, lines, max(sizes))


def watch(process: subprocess.Popen[str], sizes: list[int]) -> None:
    while process.returncode is None:
        with suppress(psutil.Error):
            family = psutil.Process(process.pid).children(recursive=True)
            sizes.append(sum(member.memory_info().rss for member in family))
        time.sleep(SAMPLING_SECONDS)


def own_command(threads: int) -> str:
    options = f"--no-model --time-limit {{seconds}} --seed {{seed}} --threads {threads}"
    return f"{shlex.join(DLMSAT)} {{file}} {options}"


def runs_of(
    command: str, path: Path, seconds: float, seeds: int, store: Path | None
) -> list[Trace]:
    """One for each seed, or a single one if the command takes no seed.

    A run that is in the store is not made again, and a longer one stands in for it.
    """
    stored = map(json.loads, store.read_text().splitlines() if store and store.exists() else ())
    known = {
        seed: Trace(*trace)
        for *key, seed, limit, trace in stored
        if key == [command, path.name] and limit >= seconds
    }
    wanted = range(1, 1 + (seeds if "{seed}" in command else 1))
    for seed in wanted:
        if seed not in known:
            known[seed] = limited_run(command, path, seconds, seed)
            if store:
                with store.open("a") as file:
                    file.write(json.dumps([command, path.name, seed, seconds, known[seed]]) + "\n")
    return [known[seed] for seed in wanted]


def limited_run(command: str, path: Path, seconds: float, seed: int) -> Trace:
    """A command without {seconds} is stopped by SIGTERM, and what it prints then counts."""
    words = [w.format(file=path, seconds=f"{seconds:g}", seed=seed) for w in shlex.split(command)]
    is_told = "{seconds}" in command
    costs, lines, peak_bytes = trace_of(words, seconds + is_told * GRACE_SECONDS)
    last = seconds + LATENESS if is_told else inf
    in_time = [(round(min(at, seconds), 3), cost) for at, cost in costs if at <= last]
    return Trace(
        in_time, [line for line in lines if line.startswith(("s ", "c engine"))], peak_bytes
    )
