"""Runs a search in several threads, each on its own fork of the run."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

from dlmsat.common._base import Stopped
from dlmsat.optimize._core import Run

Outcome = TypeVar("Outcome")


def in_threads(run: Run, threads: int, task: Callable[[Run, int], Outcome]) -> list[Outcome]:
    """Call ``task`` with a fork of ``run`` and its number in each thread, and merge the forks."""
    if threads == 1:
        return [task(run, 0)]
    outcomes: dict[int, Outcome] = {}

    def work(fork: Run, number: int) -> None:
        try:
            with suppress(Stopped):
                outcomes[number] = task(fork, number)
        except BaseException:
            run.budget.stop()
            raise
        if fork.reached_target:
            run.budget.stop()

    forks = run.fork(threads)
    with ThreadPoolExecutor(threads) as pool:
        try:
            futures = [pool.submit(work, fork, number) for number, fork in enumerate(forks)]
            wait(futures)
        except BaseException:  # Ctrl-C
            run.budget.stop()
            raise
    for future, fork in zip(futures, forks, strict=True):
        future.result()
        run.absorb(fork)
    run.report()
    if run.ended:
        raise Stopped
    return [outcomes[number] for number in sorted(outcomes)]
