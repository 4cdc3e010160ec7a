"""Workers behind a dask.distributed scheduler."""

import logging
import warnings
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any
from uuid import uuid4

from dlmsat.errors import InputError
from dlmsat.sweep.result import Result, Run, Unreadable
from dlmsat.sweep.runner import execute

CONNECT_SECONDS = 10


class Task:
    """A run with its instance, in a form that dask passes on without looking inside.

    The scheduler keeps a task until it is done, so a worker that dies takes no data with it.
    """

    def __init__(self, run: Run) -> None:
        self.run = run
        self.content = Path(run.instance.path).read_bytes()

    def __call__(self) -> Result:
        return execute(self.run, self.content)


class ClusterPool:
    def __init__(self, address: str, jobs: int | None) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError("--scheduler needs dask: pip install 'dlmsat[cluster]'") from None
        self.address, self.jobs = address, jobs
        try:
            self.client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"no scheduler answers at {address}: {error}") from None
        warnings.filterwarnings("ignore", "Sending large graph")
        # A lost scheduler is reported in one line; dask would add its tracebacks.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)

    def lost(self) -> InputError:
        return InputError(f"lost the scheduler at {self.address}; the same command resumes")

    def capacity(self) -> int:
        """Asked anew each time, because workers come and go."""
        if self.client.status != "running":
            raise self.lost()
        try:
            threads: int = max(1, sum(self.client.nthreads().values()))
        except OSError:
            raise self.lost() from None
        return min(threads, self.jobs or threads)

    def submit(self, run: Run) -> Any:
        return self.client.submit(Task(run), key=f"dlmsat-{uuid4().hex}")

    def result(self, future: Any, run: Run) -> Result:
        from distributed import KilledWorker

        try:
            result: Result = future.result()
        except KilledWorker:
            raise Unreadable(f"{run.instance.path}: every worker that tried it died") from None
        except CancelledError:
            raise self.lost() from None
        return result

    def close(self) -> None:
        self.client.close()
