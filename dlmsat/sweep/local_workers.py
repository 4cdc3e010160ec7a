"""Workers on this machine."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from multiprocessing.connection import Connection

from dlmsat.common.errors import InputError
from dlmsat.sweep.result import Result, Run
from dlmsat.sweep.runner import close_runners, execute

WORKER_KILLED = "a worker was killed; the same command resumes the sweep"
LIKE_SIGTERM = (signal.SIGHUP, signal.SIGXCPU)


def start_worker(parent_pipe: Connection) -> None:
    """Leave Ctrl-C and the like to the sweep, and end when it closes its pipe or is killed."""

    def end_with_sweep() -> None:
        parent_pipe.poll(None)
        close_runners()
        os._exit(0)

    for number in (signal.SIGINT, *LIKE_SIGTERM):
        signal.signal(number, lambda *_: None)  # solvers would inherit SIG_IGN
    threading.Thread(target=end_with_sweep, daemon=True).start()


class LocalPool:
    """Processes rather than threads, so that one run's check never delays another's clock."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        context = multiprocessing.get_context("spawn")
        far_end, self.workers_pipe = context.Pipe(duplex=False)
        # This starts multiprocessing's resource tracker, which inherits the mask. It ignores
        # SIGTERM, but would die of these and be restarted with tracebacks.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, LIKE_SIGTERM)
        try:
            self.executor = ProcessPoolExecutor(jobs, context, start_worker, (far_end,))
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def capacity(self) -> int:
        return self.jobs

    def submit(self, run: Run) -> Future[Result]:
        try:
            return self.executor.submit(execute, run)
        except BrokenExecutor:
            raise InputError(WORKER_KILLED) from None

    def result(self, future: Future[Result], run: Run) -> Result:
        try:
            return future.result()
        except BrokenExecutor:
            raise InputError(WORKER_KILLED) from None

    def close(self) -> None:
        self.workers_pipe.close()
        self.executor.shutdown()
