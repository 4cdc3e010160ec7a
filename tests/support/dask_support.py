"""A real scheduler and workers, all on the loopback interface."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from sweep_support import lines_of, wait_until

# Even without a dashboard, dask serves a few pages on the dashboard's address.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def processes(folder):
    """Gives a function that starts a module, which is killed in the end."""
    with ExitStack() as stack:

        def start(module, *words, **variables):
            started = subprocess.Popen(
                [sys.executable, "-m", module, *map(str, words)],
                env={**os.environ, "TMPDIR": str(folder), **variables},
            )
            stack.callback(started.wait)
            stack.callback(started.kill)
            return started

        yield start


def start_scheduler(start, folder):
    """A scheduler's process and its address."""
    contact = folder / "scheduler.json"
    scheduler = start(
        "distributed.cli.dask_scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", contact
    )
    wait_until(lambda: lines_of(contact)[-1:] == ["}"])
    return scheduler, json.loads(contact.read_text())["address"]
