"""Workers behind a dask.distributed scheduler."""

import os
import time
import warnings
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import uuid4

import psutil

from dlmsat.common.connection import (
    LARGE_TASK,
    NOTICE_SECONDS,
    SURVEY_SECONDS,
    connect,
    silence_dask,
    workers_of,
)
from dlmsat.common.errors import InputError
from dlmsat.sweep.driver import announce
from dlmsat.sweep.result import Result, Run, Unreadable
from dlmsat.sweep.runner import own_runner


def solver_environment() -> dict[str, str]:
    """A worker's environment without the allocator and thread settings that dask's nanny adds.

    They would slow a solver down. Those that the user started the nanny with stay.
    """
    import dask
    from distributed import get_worker

    environment, original = dict(os.environ), {}
    if get_worker().nanny:
        with suppress(psutil.Error):
            original = psutil.Process(os.getppid()).environ()
        for name, value in dask.config.get("distributed.nanny.pre-spawn-environ").items():
            if name not in original and environment.get(name) == str(value):
                del environment[name]
    return environment


def standstill(workers: list[dict[str, Any]]) -> str | None:
    """Why no run is under way, if the workers are the cause."""
    if not workers:
        return "has no worker"
    if any(worker["metrics"].get("task_counts", {}).get("executing") for worker in workers):
        return None
    if paused := sum(worker["status"] == "paused" for worker in workers):
        return f"has {paused} of {len(workers)} workers paused, as dask does near its memory limit"
    return None


class Task:
    """A run with its instance, in a form that dask passes on without looking inside.

    The scheduler keeps a task until it is done, so a worker that dies takes no data with it.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        self.content = Path(run.instance.path).read_bytes()

    def __call__(self) -> Result:
        runner = own_runner(solver_environment())
        try:
            return runner.execute(self.run, self.content)
        finally:
            # A worker that the formula's memory has paused would never get a task that frees it.
            runner.unload()


class ClusterPool:
    """Gives up once the workers have been missing or paused for ``patience`` seconds."""

    def __init__(self, address: str, jobs: int | None, patience: float) -> None:
        self.address, self.jobs, self.patience = address, jobs, patience
        self.client = connect(address)
        warnings.filterwarnings("ignore", LARGE_TASK)
        silence_dask()
        self.threads = 1
        self.next_survey = time.monotonic()
        self.stalled_since: float | None = None
        self.announced: str | None = None

    def lost(self) -> InputError:
        return InputError(f"lost the scheduler at {self.address}; the same command resumes")

    def capacity(self) -> int:
        if self.client.status != "running":
            raise self.lost()
        if time.monotonic() >= self.next_survey:
            self.survey()
        return min(self.threads, self.jobs or self.threads)

    def survey(self) -> None:
        """Look at the workers, which come, go and pause."""
        try:
            workers = list(workers_of(self.client).values())
        except OSError:
            raise self.lost() from None
        self.threads = max(1, sum(one["nthreads"] for one in workers if one["status"] == "running"))
        now, cause = time.monotonic(), standstill(workers)
        self.next_survey = now + SURVEY_SECONDS
        if cause is None:
            self.stalled_since = self.announced = None
        elif self.stalled_since is None:
            self.stalled_since = now
        else:
            self.report(f"the scheduler at {self.address} {cause}", now - self.stalled_since)

    def report(self, problem: str, seconds: float) -> None:
        if seconds >= self.patience:
            raise InputError(f"{problem}; the same command resumes, and --worker-wait waits longer")
        if seconds >= NOTICE_SECONDS and problem != self.announced:
            announce(f"warning: {problem}; waiting up to {self.patience:g} s")
            self.announced = problem

    def submit(self, run: Run) -> Any:
        return self.client.submit(Task(run), key=f"dlmsat-{uuid4().hex}")

    def result(self, future: Any, run: Run) -> Result:
        from distributed import KilledWorker

        self.stalled_since = None
        try:
            result: Result = future.result()
        except KilledWorker:
            raise Unreadable(f"{run.instance.path}: every worker that tried it died") from None
        except CancelledError:
            raise self.lost() from None
        finally:
            future.release()  # and with it the worker's copy of the file
        return result

    def close(self) -> None:
        self.client.close()
