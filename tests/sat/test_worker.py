import doctest
import os
import signal
import subprocess
import sys
import threading

import pytest
from worker_services import has_ended

from dlmsat._base import Budget
from dlmsat.sat import worker as worker_module
from dlmsat.sat.worker import Worker, WorkerError


def test_the_example_runs():
    results = doctest.testmod(worker_module)
    assert results.attempted and not results.failed


def test_large_messages_pass_both_ways_at_once():
    messages = [bytes([number]) * 300_000 for number in range(8)]
    with Worker("builtins:iter") as worker:
        worker.send(iter(messages))
        assert [worker.receive(Budget()) for _ in messages] == messages


def test_what_an_engine_prints_disturbs_nothing(capfd):
    with Worker("worker_services:chatter") as worker:
        assert worker.receive(Budget()) == "heard"
    assert capfd.readouterr() == ("", "")


def test_waiting_ends_with_the_timeout_the_deadline_or_a_stop():
    with Worker("worker_services:hold_the_gil") as worker:
        process = worker.receive(Budget())
        assert worker.receive(Budget(), timeout=0.01) is None
        assert worker.receive(Budget(0.01)) is None
        budget = Budget()
        threading.Timer(0.01, budget.stop).start()
        assert worker.receive(budget) is None
    assert has_ended(process)


@pytest.mark.parametrize(
    ("service", "cause"),
    [
        ("worker_services:crash", "died .Aborted"),
        ("worker_services:exhaust_memory", "ran out of memory"),
        ("no_such_module:serve", "status 1: ModuleNotFoundError.*no_such_module"),
    ],
)
def test_the_cause_of_an_end_is_reported_each_time(service, cause):
    with Worker(service) as worker:
        worker.send([bytes(1_000_000)])
        for _ in range(2):
            with pytest.raises(WorkerError, match=cause):
                worker.receive(Budget())


def test_a_missing_interpreter_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    with Worker("builtins:iter") as worker, pytest.raises(WorkerError, match="could not start"):
        worker.receive(Budget())


def test_an_error_in_making_a_request_reaches_the_host():
    with Worker("builtins:iter") as worker:
        worker.send(1 // number for number in [0])
        with pytest.raises(ZeroDivisionError):
            worker.receive(Budget())


def test_the_signals_that_end_a_run_are_left_to_the_host():
    with Worker("worker_services:echo") as worker:
        process = worker.receive(Budget())
        os.kill(process, signal.SIGINT)
        os.kill(process, signal.SIGTERM)
        worker.send(["alive"])
        assert worker.receive(Budget()) == "alive"


def test_a_worker_dies_with_a_killed_host():
    script = f"""if True:
        import sys; sys.path[:] = {sys.path!r}
        from dlmsat._base import Budget
        from dlmsat.sat.worker import Worker
        worker = Worker("worker_services:hold_the_gil")
        print(worker.receive(Budget()), flush=True)
        worker.receive(Budget())
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as host:
        process = int(host.stdout.readline())
        host.kill()
    assert has_ended(process)
