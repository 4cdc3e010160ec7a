"""A small process that starts solvers, holds them to their limits and leaves none behind.

It is a process of its own for three reasons. It outlives a sweep that is killed, and cleans up.
It adopts whatever a solver detaches. And the kernel charges a new process with the memory of the
one that forked it, which must therefore not be the one that holds the formula.
"""

import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import NamedTuple

import psutil

STOP = "stop"
TIME, MEMORY = "time", "memory"

SAMPLE_SECONDS = 0.05
SCAN_SECONDS = 0.25  # listing a solver's processes means reading the whole process table
# Solvers print a cost before they have stored its assignment, so a stop must not come at once.
STOP_DELAY = 0.05
PR_SET_PDEATHSIG, PR_SET_CHILD_SUBREAPER = 1, 36
LIBC = ctypes.CDLL(None)
RUSAGE_BYTES = 1 if sys.platform == "darwin" else 1024


class Job(NamedTuple):
    command: list[str]
    time_limit: float
    grace: float
    memory_limit: int | None


class Termination(NamedTuple):
    exit_status: int  # negative for a signal
    wall_seconds: float
    cpu_seconds: float
    peak_bytes: int
    exceeded: str | None  # TIME or MEMORY


def linux_prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        LIBC.prctl(option, ctypes.c_ulong(value))


def prepare_child() -> None:
    """Have the solver die with its parent, and be the kernel's first choice when memory ends."""
    linux_prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
    with suppress(OSError):
        os.write(os.open("/proc/self/oom_score_adj", os.O_WRONLY), b"1000")  # closed by exec


def descendants() -> list[psutil.Process]:
    return list(psutil.Process().children(recursive=True))


class ProcessTree:
    """A running solver with all the processes that it starts."""

    def __init__(self, command: list[str]) -> None:
        self.started = time.monotonic()
        self.leader = subprocess.Popen(command, start_new_session=True, preexec_fn=prepare_child)
        self.wall_seconds = self.cpu_seconds = 0.0
        self.peak_bytes = 0
        self.members: list[psutil.Process] = []
        self.next_scan = SAMPLE_SECONDS

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def send(self, number: int) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.leader.pid, number)

    def sample_memory(self) -> None:
        if self.elapsed >= self.next_scan:
            self.members = descendants()
            self.next_scan = self.elapsed + SCAN_SECONDS
        resident = 0
        for member in self.members:
            with suppress(psutil.Error):
                resident += member.memory_info().rss
        self.peak_bytes = max(self.peak_bytes, resident)

    def reap(self) -> bool:
        """Account for the processes that have ended, and say whether any is left."""
        while True:
            try:
                pid, status, usage = os.wait4(-1, os.WNOHANG)
            except ChildProcessError:
                return False
            if not pid:
                return True
            self.cpu_seconds += usage.ru_utime + usage.ru_stime
            self.peak_bytes = max(self.peak_bytes, usage.ru_maxrss * RUSAGE_BYTES)
            if pid == self.leader.pid:
                self.wall_seconds = self.elapsed
                self.leader.returncode = os.waitstatus_to_exitcode(status)

    def kill_all(self) -> None:
        self.send(signal.SIGKILL)
        while self.reap():
            for process in descendants():
                with suppress(psutil.Error):
                    process.kill()
            time.sleep(0.001)


def over_memory(solver: ProcessTree, job: Job) -> bool:
    return job.memory_limit is not None and solver.peak_bytes > job.memory_limit


def watch(solver: ProcessTree, job: Job, control: Connection, wakeups: int) -> None:
    """Return when the solver has ended or has to be killed."""
    deadline, terminated = job.time_limit, False
    # After SIGTERM the whole group has its grace, since a wrapper script tends to die first.
    while solver.reap() and (solver.leader.returncode is None or terminated):
        solver.sample_memory()
        if over_memory(solver, job) or (terminated and solver.elapsed >= deadline):
            return
        if solver.elapsed >= deadline:
            solver.send(signal.SIGTERM)
            deadline, terminated = solver.elapsed + job.grace, True
        ready = wait([control, wakeups], min(SAMPLE_SECONDS, deadline - solver.elapsed))
        if wakeups in ready:
            os.read(wakeups, 4096)
        if control in ready and control.recv() == STOP and not terminated:
            deadline = min(deadline, solver.elapsed + STOP_DELAY)


def run_job(job: Job, control: Connection, wakeups: int) -> Termination | OSError:
    try:
        solver = ProcessTree(job.command)
    except OSError as error:
        return error
    try:
        watch(solver, job, control, wakeups)
    finally:
        solver.kill_all()
    late = TIME if solver.wall_seconds > job.time_limit else None
    return Termination(
        solver.leader.returncode,
        solver.wall_seconds,
        solver.cpu_seconds,
        solver.peak_bytes,
        MEMORY if over_memory(solver, job) else late,
    )


def main() -> None:
    """Offer a scratch folder, then run jobs until the other end of the connection goes."""
    control = Connection(int(sys.argv[1]))
    linux_prctl(PR_SET_CHILD_SUBREAPER, 1)
    wakeups, alarm = os.pipe()
    os.set_blocking(alarm, False)
    signal.set_wakeup_fd(alarm, warn_on_full_buffer=False)
    signal.signal(signal.SIGCHLD, lambda *_: None)
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU):
        signal.signal(number, lambda *_: sys.exit())
    with tempfile.TemporaryDirectory(prefix="dlmsat-") as scratch, suppress(EOFError, OSError):
        control.send(scratch)
        while True:
            if (job := control.recv()) != STOP:  # a stop may come after its run has ended
                control.send(run_job(job, control, wakeups))
