"""A real scheduler and two workers, all on the loopback interface."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest
from sweep_support import CNF, RIGHT, is_gone, lines_of, report_of, solver, wait_until, write

pytest.importorskip("distributed")

# Even without a dashboard, dask serves a few pages on the dashboard's address.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def start(tmp_path):
    with ExitStack() as stack:

        def process(module, *words, **variables):
            started = subprocess.Popen(
                [sys.executable, "-m", module, *map(str, words)],
                env={**os.environ, "TMPDIR": str(tmp_path), **variables},
            )
            stack.callback(started.wait)
            stack.callback(started.kill)
            return started

        yield process


def listening(process):
    sockets = psutil.Process(process.pid).net_connections()
    return {one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN}


def test_sweep_survives_a_killed_worker(start, tmp_path):
    contact, stuck, log = tmp_path / "scheduler.json", tmp_path / "stuck", tmp_path / "log"
    scheduler = start(
        "distributed.cli.dask_scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", contact
    )
    wait_until(lambda: lines_of(contact)[-1:] == ["}"])
    address = json.loads(contact.read_text())["address"]
    worker = ["distributed.cli.dask_worker", address, *LOOPBACK, "--nthreads", 1, "--no-nanny"]
    doomed = start(*worker, STUCK=str(stuck))
    start(*worker)

    # One worker hangs on its first run, and the other holds back until then.
    hang = f'if [ -n "$STUCK" ]; then echo $$ > {stuck}; exec sleep 600; fi'
    hold = f"until [ -s {stuck} ]; do sleep 0.05; done"
    mock = solver(
        "mock", f'{hang}; {hold}; cmp "$1" {tmp_path}/f.cnf && echo "$2 $1" >> {log}; {RIGHT}'
    )
    instance = write(tmp_path / "f.cnf", CNF)
    options = ["--out", tmp_path / "out", "--seeds", 6, "--scheduler", address]
    sweep = start("dlmsat", "sweep", instance, mock, *options)
    wait_until(lambda: lines_of(log))
    left = psutil.Process(doomed.pid).children(recursive=True)
    assert listening(scheduler) == listening(doomed) == {"127.0.0.1"}
    doomed.kill()

    assert sweep.wait(timeout=90) == 0
    runs = report_of(tmp_path / "out")["runs"]
    assert [(run["seed"], run["solved"]) for run in runs] == [(seed, True) for seed in range(1, 7)]
    seeds, files = zip(*(line.split(" ", 1) for line in lines_of(log)), strict=True)
    assert sorted(seeds) == list("123456")
    assert str(instance) not in files  # the worker was sent the content
    assert left
    wait_until(lambda: all(is_gone(process.pid) for process in left))
