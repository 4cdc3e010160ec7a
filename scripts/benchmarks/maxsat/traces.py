"""Runs an anytime solver, and notes when it reports each cost and how much memory it takes."""

import subprocess
import time
from collections.abc import Sequence
from contextlib import suppress
from math import inf
from threading import Thread
from typing import NamedTuple

import psutil

from scripts.benchmarks.common import GRACE_SECONDS

SAMPLING_SECONDS = 0.1


class Trace(NamedTuple):
    costs: list[tuple[float, int]]  # the time and cost of each `o` line
    lines: list[str]  # all the others
    peak_bytes: int  # of all its processes together

    @property
    def cost(self) -> float:
        return self.costs[-1][1] if self.costs else inf

    def time_to(self, cost: float) -> float:
        return next((seconds for seconds, reached in self.costs if reached <= cost), inf)


def trace_of(command: Sequence[object], limit: float, given: str = "/dev/null") -> Trace:
    """The solver reads the file ``given`` as its input, and gets SIGTERM at the limit."""
    words = ["timeout", f"--kill-after={GRACE_SECONDS}", str(limit), *map(str, command)]
    costs, lines, sizes, started = [], [], [0], time.perf_counter()
    with (
        open(given) as source,
        subprocess.Popen(words, stdin=source, stdout=subprocess.PIPE, text=True) as process,
    ):
        watcher = Thread(target=watch, args=(process, sizes))
        watcher.start()
        for line in process.stdout or ():
            if line.startswith("o "):
                costs.append((time.perf_counter() - started, int(line.split()[1])))
            else:
                lines.append(line)
    watcher.join()
    return Trace(costs, lines, max(sizes))


def watch(process: subprocess.Popen[str], sizes: list[int]) -> None:
    while process.returncode is None:
        with suppress(psutil.Error):
            family = psutil.Process(process.pid).children(recursive=True)
            sizes.append(sum(member.memory_info().rss for member in family))
        time.sleep(SAMPLING_SECONDS)
