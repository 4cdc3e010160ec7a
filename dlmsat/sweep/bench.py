"""Carrying out runs on a worker, which keeps its warden and its last instance between them."""

import os
import shutil
import threading
import warnings
from pathlib import Path

from dlmsat.errors import InputError, InputWarning
from dlmsat.files import replacing
from dlmsat.sat._core import Formula
from dlmsat.sat.formats.reading import read
from dlmsat.sweep.contestant import ORIGINAL, PLAIN
from dlmsat.sweep.instances import Instance, digest_of
from dlmsat.sweep.judge import judge
from dlmsat.sweep.process import Launcher
from dlmsat.sweep.result import Result, Run, Unreadable
from dlmsat.sweep.transcript import Transcript
from dlmsat.sweep.warden import Order

CLAUSES_AT_ONCE = 100_000


def write_plain(formula: Formula, path: str, *, header: bool) -> None:
    """Write one clause a line, with whole weights and no comments. CNF always has its header."""
    top = formula.total_weight + 1 if formula.weighted and header else 0
    with replacing(path, "wb") as file:
        if not formula.weighted:
            file.write(b"p cnf %d %d\n" % (formula.variables, len(formula)))
        elif header:
            file.write(b"p wcnf %d %d %d\n" % (formula.variables, len(formula), top))
        for start in range(0, len(formula), CLAUSES_AT_ONCE):
            file.write(formula.to_dimacs(start, min(start + CLAUSES_AT_ONCE, len(formula)), top))


class Prepared:
    """An instance that has been read, and the files that solvers are given for it."""

    def __init__(self, instance: Instance, maxsat: bool, content: bytes | None, folder: str):
        self.key = instance, maxsat
        self.folder = folder
        self.original = instance.path
        shutil.rmtree(folder, ignore_errors=True)
        os.makedirs(os.path.join(folder, "sent"))
        if content is not None:
            self.original = os.path.join(folder, "sent", os.path.basename(instance.path))
            Path(self.original).write_bytes(content)
        try:
            if digest_of(self.original) != instance.digest:
                raise InputError(f"{instance.path}: changed during the sweep")
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                self.formula = read(self.original, maxsat=maxsat)
        except InputError as error:
            raise Unreadable(str(error).replace(self.original, instance.path)) from None
        except (OSError, MemoryError) as error:
            cause = error.strerror if isinstance(error, OSError) else "out of memory"
            raise Unreadable(f"{instance.path}: {cause}") from None

    def path_of(self, field: str) -> str:
        if field == ORIGINAL:
            return self.original
        suffix = ".wcnf" if self.formula.weighted else ".cnf"
        path = os.path.join(self.folder, field.strip("{}") + suffix)
        if not os.path.exists(path):
            write_plain(self.formula, path, header=field == PLAIN)
        return path


class Bench:
    def __init__(self) -> None:
        self.launcher = Launcher()
        self.prepared: Prepared | None = None

    def prepare(self, instance: Instance, maxsat: bool, content: bytes | None) -> Prepared:
        if self.prepared is None or self.prepared.key != (instance, maxsat):
            self.prepared = None  # so that two formulas are never held at once
            folder = os.path.join(self.launcher.scratch, "instance")
            self.prepared = Prepared(instance, maxsat, content, folder)
        return self.prepared

    def execute(self, run: Run, content: bytes | None) -> Result:
        contestant, rules = run.contestant, run.contestant.rules
        prepared = self.prepare(run.instance, rules.maxsat, content)
        formula = prepared.formula
        command = contestant.command(run.seed, prepared.path_of)
        transcript = Transcript(formula.variables, formula.decimals if contestant.reads_copy else 0)
        target = run.target

        def on_output(chunk: bytes) -> None:
            nonlocal target
            transcript.feed(chunk)
            if target is not None and transcript.trace and transcript.trace[-1][1] <= target:
                self.launcher.stop()
                target = None

        order = Order(command, rules.time_limit, rules.grace, rules.memory_limit)
        ending = self.launcher.run(order, on_output)
        return judge(formula, transcript, ending, self.launcher.last_error_line)


BENCHES: dict[int, Bench] = {}  # by thread, since a dask worker may have several


def execute(run: Run, content: bytes | None = None) -> Result:
    """Carry out a run. ``content`` stands in for the file on a worker that cannot see it."""
    thread = threading.get_ident()
    if thread not in BENCHES or BENCHES[thread].launcher.warden.poll() is not None:
        BENCHES[thread] = Bench()
    return BENCHES[thread].execute(run, content)


def close_benches() -> None:
    """End this process's solvers and remove its scratch files."""
    for bench in list(BENCHES.values()):
        bench.launcher.close()
