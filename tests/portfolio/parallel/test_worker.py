import os
import signal
import subprocess
import sys
import threading
from contextlib import closing
from subprocess import PIPE

import pytest
from worker_services import has_ended

from dlmsat.common._base import Budget
from dlmsat.common.workers.worker import Worker, WorkerError

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux freezes workers")


def started(service):
    return closing(Worker(f"worker_services:{service}"))


def test_large_messages_pass_both_ways_at_once():
    messages = [bytes([number]) * 300_000 for number in range(8)]
    with started("echo") as worker:
        worker.send(iter(messages))
        assert [worker.receive(Budget()) for _ in range(9)] == [worker.process, *messages]


def test_what_an_engine_prints_disturbs_nothing(capfd):
    with started("chatter") as worker:
        assert worker.receive(Budget()) == "heard"
    assert capfd.readouterr() == ("", "")


@on_linux
def test_a_worker_that_overruns_is_frozen_until_it_is_next_heard():
    with started("hold_the_gil") as worker:
        worker.receive(Budget())
        for _ in range(2):
            deadline = worker.seconds() + 0.05
            assert worker.receive(Budget(), deadline=deadline) is None
            assert worker.is_frozen and worker.seconds() > deadline
            assert os.WIFSTOPPED(os.waitpid(worker.process, os.WUNTRACED)[1])
    assert has_ended(worker.process)


def test_waiting_ends_at_once_with_the_deadline_or_with_a_stop():
    with started("hold_the_gil") as worker:
        process = worker.receive(Budget())
        assert worker.receive(Budget(), wait=False) is None
        worker.send([bytes(1_000_000)])
        assert worker.receive(Budget(0.01)) is None
        budget = Budget()
        threading.Timer(0.01, budget.stop).start()
        assert worker.receive(budget) is None
    assert has_ended(process)


@pytest.mark.parametrize(
    ("service", "cause"),
    [
        ("crash", "died .Aborted"),
        ("exhaust_memory", "ran out of memory"),
        ("no_such_service", "status 1: AttributeError.*no_such_service"),
    ],
)
def test_the_cause_of_an_end_is_reported_each_time(service, cause):
    with started(service) as worker:
        worker.send([bytes(1_000_000)])
        for _ in range(2):
            with pytest.raises(WorkerError, match=cause):
                worker.receive(Budget())


def test_a_missing_interpreter_is_reported(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    with pytest.raises(WorkerError, match="could not start"):
        started("echo")


def test_the_signals_that_end_a_run_are_left_to_the_host():
    with started("echo") as worker:
        process = worker.receive(Budget())
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU:
            os.kill(process, number)
        worker.send(["alive"])
        assert worker.receive(Budget()) == "alive"


@pytest.mark.parametrize(
    "setting",
    [
        "pass",
        "signal.signal(signal.SIGIO, signal.SIG_IGN)",
        "signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGIO])",
    ],
)
@pytest.mark.parametrize("is_frozen", [False, pytest.param(True, marks=on_linux)])
@pytest.mark.parametrize("kill", [os.kill, os.killpg])
def test_a_worker_dies_with_a_killed_host(setting, is_frozen, kill):
    script = f"""if True:
        import signal, sys; sys.path[:] = {sys.path!r}; {setting}
        from dlmsat.common._base import Budget
        from dlmsat.common.workers.worker import Worker
        worker = Worker("worker_services:hold_the_gil")
        print(worker.receive(Budget()), flush=True)
        worker.receive(Budget())
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=PIPE, process_group=0) as host:
        process = int(host.stdout.readline())
        if is_frozen:
            os.kill(process, signal.SIGSTOP)
        kill(host.pid, signal.SIGKILL)
    assert has_ended(process)


@on_linux
def test_a_frozen_worker_does_not_get_a_background_host_hung_up():
    """The shell leaves while the worker is frozen, which orphans the host's process group.

    If the worker were in that group, the kernel would send the group SIGHUP and SIGCONT.
    """
    host = f"""if True:
        import os, signal, sys; sys.path[:] = {sys.path!r}
        os.setpgid(0, 0)
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP, signal.SIGCONT])
        from dlmsat.common._base import Budget
        from dlmsat.common.workers.worker import Worker
        worker = Worker("worker_services:hold_the_gil")
        worker.receive(Budget())
        worker.receive(Budget(), deadline=0)
        os.waitpid(worker.process, os.WUNTRACED)
        os.kill(os.getppid(), signal.SIGKILL)
        input()
        print(signal.sigpending())
    """
    words = ["sh", "-c", '"$0" -c "$1"; exit', sys.executable, host]
    with subprocess.Popen(words, stdin=PIPE, stdout=PIPE, start_new_session=True) as shell:
        assert shell.wait() == -signal.SIGKILL
        assert shell.communicate(b"\n")[0] == b"set()\n"


@pytest.mark.parametrize("entry", ["os.getcwd()", "''"])
def test_a_worker_imports_the_hosts_packages(entry, tmp_path):
    (tmp_path / "pindakaas.py").touch()
    script = f"""if True:
        import os, sys; sys.path[:] = [{entry}, *{sys.path!r}]
        from dlmsat.common._base import Budget
        from dlmsat.common.workers.worker import Worker
        print(Worker("worker_services:tell_where_pindakaas_is").receive(Budget()))
    """
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.decode().strip() == str(tmp_path / "pindakaas.py")


HOST_SETTINGS = [
    "os.close(0); os.close(1); os.close(2)",
    "os.close(1)",
    "signal.signal(signal.SIGCHLD, signal.SIG_IGN); signal.signal(signal.SIGPIPE, signal.SIG_DFL)",
    "signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())",
    "sys.path[:0] = ['', folder]; os.chdir(folder); os.environ['PYTHONPATH'] = folder",
    "sys.path[:] = [None, b'x']",
    "os.mkdir(gone := folder + '/gone'); os.chdir(gone); os.rmdir(gone)",
    "os.environ.update(PYTHONINSPECT='1', PYTHONWARNINGS='error', PYTHONVERBOSE='1')",
]


@pytest.mark.unsanitized
@pytest.mark.parametrize("setting", HOST_SETTINGS)
def test_the_settings_of_the_host_break_no_worker(setting, tmp_path):
    for name in "random", "select", "typing", "encodings":
        (tmp_path / f"{name}.py").write_text("raise SystemExit(9)")
    script = f"""if True:
        import os, signal, sys, warnings; sys.path[:] = {sys.path!r}
        import dlmsat, dlmsat.portfolio.parallel.placement as placement
        from cnf_cases import pigeons
        placement.WORK_IN_PROCESS, folder = -1, {str(tmp_path)!r}
        def statuses():
            plain = dlmsat.solve(pigeons(5), proof=folder + "/proof", time_limit=60)
            return plain.status, dlmsat.solve(pigeons(3), maxsat=True, time_limit=60).status
        statuses()  # for the host's own imports
        warnings.simplefilter("error")
        {setting}
        os._exit(0 if statuses() == ("UNSATISFIABLE", "OPTIMUM FOUND") else 3)
    """
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
