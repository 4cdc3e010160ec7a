"""Reaching a dask.distributed scheduler, for sweeps and for single formulas."""

import logging
from threading import Event, Thread
from typing import Any

from dlmsat.common.errors import ClusterError, UsageError

CONNECT_SECONDS = 10
SURVEY_SECONDS = 1  # between questions to the scheduler about its workers
NOTICE_SECONDS = 2  # a shorter standstill may be a worker's restart, or a late heartbeat
CLOSING_SECONDS = 0.5

LARGE_TASK = "Sending large graph"  # dask's warning, which any real formula would draw


def connect(scheduler: Any) -> Any:
    """A new ``distributed.Client`` for an address. A client is taken as it is."""
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError("--scheduler needs dask: pip install 'dlmsat[cluster]'") from None
    if isinstance(scheduler, Client):
        return scheduler
    if not (scheduler and isinstance(scheduler, str)):
        raise UsageError(f"scheduler must be an address or a distributed.Client, not {scheduler!r}")
    try:
        return Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise ClusterError(f"no scheduler answers at {scheduler}: {error}") from None


def workers_of(client: Any) -> dict[str, dict[str, Any]]:
    """What the scheduler knows of each worker, by address. Raises OSError if it is lost."""
    if client.status != "running":
        raise ConnectionError(f"the client is {client.status}")
    workers: dict[str, dict[str, Any]] = client.scheduler_info(n_workers=-1)["workers"]
    return workers


def silence_dask() -> None:
    """For commands: a lost scheduler is reported in one line, and dask would add its tracebacks."""
    logging.getLogger("distributed.client").disabled = True


class Connection:
    """Connects and watches the workers in a thread, so that a slow network holds up no limit.

    Attributes:
        threads: How many each worker has, by address. None until the scheduler has answered.
        failure: Why the connection has ended.
    """

    def __init__(self, scheduler: Any) -> None:
        self.address = getattr(getattr(scheduler, "scheduler", None), "address", scheduler)
        self.client: Any = None
        self.threads: dict[str, int] | None = None
        self.failure: Exception | None = None
        self._closing = Event()
        self._watcher = Thread(target=self._watch, args=[scheduler], daemon=True)
        self._watcher.start()

    def close(self) -> None:
        """A client that the caller has made stays open."""
        self._closing.set()
        if self.client:
            self._watcher.join(CLOSING_SECONDS)

    def lost(self) -> ClusterError:
        return ClusterError(f"lost the scheduler at {self.address}")

    def _watch(self, scheduler: Any) -> None:
        try:
            self.client = connect(scheduler)
            while not self._closing.is_set():
                workers = workers_of(self.client)
                self.threads = {address: workers[address]["nthreads"] for address in workers}
                self._closing.wait(SURVEY_SECONDS)
        except Exception as error:
            self.failure = self.lost() if self.client else error
        if self.client and self.client is not scheduler:
            self.client.close()
