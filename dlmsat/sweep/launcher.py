"""Running one command at a time under a supervisor, and reading what it prints."""

import os
import subprocess
from collections.abc import Callable
from multiprocessing.connection import Pipe, wait
from typing import Any

from dlmsat.common.errors import InputError
from dlmsat.sweep.solver import python_command
from dlmsat.sweep.supervisor import STOP, Job, Termination

CHUNK = 1 << 16
ERROR_BYTES = 400


class Launcher:
    """Starts a supervisor and gives it jobs. Its solvers inherit its output pipes in turn."""

    def __init__(self, environment: dict[str, str] | None = None) -> None:
        self.control, far_end = Pipe()
        self.output, output_end = os.pipe()
        self.errors, errors_end = os.pipe()
        self.supervisor = subprocess.Popen(
            [*python_command("dlmsat.sweep.supervisor"), str(far_end.fileno())],
            stdin=subprocess.DEVNULL,
            stdout=output_end,
            stderr=errors_end,
            pass_fds=[far_end.fileno()],
            start_new_session=True,
            env=environment,
        )
        far_end.close()
        os.close(output_end)
        os.close(errors_end)
        self.error_tail = b""
        self.scratch: str = self.await_reply(lambda _: None)

    @property
    def last_error_line(self) -> str:
        return self.error_tail.decode(errors="replace").strip().rpartition("\n")[2]

    def run(self, job: Job, on_output: Callable[[bytes], None]) -> Termination:
        self.error_tail = b""
        self.control.send(job)
        reply: Termination | OSError = self.await_reply(on_output)
        if isinstance(reply, OSError):
            raise InputError(f"cannot start {job.command[0]}: {reply.strerror}")
        return reply

    def stop(self) -> None:
        """End the current run as its time limit would."""
        self.control.send(STOP)

    def close(self) -> None:
        self.supervisor.terminate()
        self.supervisor.wait()

    def read_pipes(self, ready: list[Any], on_output: Callable[[bytes], None]) -> bool:
        output = os.read(self.output, CHUNK) if self.output in ready else b""
        errors = os.read(self.errors, CHUNK) if self.errors in ready else b""
        on_output(output)
        self.error_tail = (self.error_tail + errors)[-ERROR_BYTES:]
        return bool(output or errors)

    def await_reply(self, on_output: Callable[[bytes], None]) -> Any:
        """Pass on output until the supervisor replies, which it does when no writer is left."""
        pipes = [self.output, self.errors]
        while self.control not in (ready := wait([self.control, *pipes])):
            self.read_pipes(ready, on_output)
        while self.read_pipes(wait(pipes, 0), on_output):
            pass
        try:
            return self.control.recv()
        except EOFError:
            cause = self.last_error_line or "it was killed"
            raise InputError(f"the process that watches the solvers ended: {cause}") from None
