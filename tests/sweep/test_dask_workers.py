"""Sweeps on a real scheduler with two workers."""

import psutil
import pytest
from dask_support import LOOPBACK, processes, start_scheduler
from sweep_support import CNF, RIGHT, is_gone, lines_of, report_of, solver, wait_until, write

from dlmsat.cli import main

distributed = pytest.importorskip("distributed")


@pytest.fixture
def start(tmp_path):
    with processes(tmp_path) as function:
        yield function


def listening(process):
    sockets = psutil.Process(process.pid).net_connections()
    return {one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN}


@pytest.fixture
def cluster(start, tmp_path):
    return start_scheduler(start, tmp_path)


def test_a_worker_from_its_absence_to_its_pause(start, cluster, tmp_path, monkeypatch, capsys):
    _, address = cluster
    for name in ("MALLOC_TRIM_THRESHOLD_", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("dlmsat.sweep.dask_workers.SURVEY_SECONDS", 0)
    monkeypatch.setattr("dlmsat.sweep.dask_workers.NOTICE_SECONDS", 0)
    monkeypatch.setattr("dlmsat.sweep.driver.REFRESH_SECONDS", 0.02)
    mock = solver("mock", f"env > {tmp_path}/env; {RIGHT}")
    words = [write(tmp_path / "f.cnf", CNF), mock, "--out", tmp_path, "--scheduler", address, "-q"]

    def sweep(*options):
        return main(["sweep", *map(str, [*words, *options])]), capsys.readouterr().err

    status, errors = sweep("--worker-wait", 0.5)
    assert status == 1 and "error: the scheduler" in errors and "has no worker" in errors

    options = ["--nthreads", 1, "--memory-limit", 0]  # or dask would lift the pause below
    start("distributed.cli.dask_worker", address, *LOOPBACK, *options, MKL_NUM_THREADS="1")
    status, errors = sweep("--worker-wait", "inf")
    assert status == 0 and errors.count("has no worker; waiting") == 1
    inherited = {line.partition("=")[0] for line in lines_of(tmp_path / "env")}
    assert "MKL_NUM_THREADS" in inherited
    assert not {"MALLOC_TRIM_THRESHOLD_", "OMP_NUM_THREADS"} & inherited

    def count_formulas_and_pause(dask_worker):
        from dlmsat.sweep.runner import RUNNERS

        dask_worker.status = distributed.Status.paused
        return [runner.loaded is not None for runner in RUNNERS.values()]

    with distributed.Client(address, set_as_default=False) as client:
        assert list(client.run(count_formulas_and_pause).values()) == [[False]]
    status, errors = sweep("--seeds", 2, "--worker-wait", 0.2)
    assert status == 1 and "1 of 1 workers paused" in errors


def test_sweep_survives_a_killed_worker(start, cluster, tmp_path):
    (scheduler, address), stuck, log = cluster, tmp_path / "stuck", tmp_path / "log"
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
