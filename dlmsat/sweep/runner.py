"""Carrying out runs on a worker, which keeps its supervisor between them."""

import os
import shutil
import threading
import warnings
from decimal import Decimal
from pathlib import Path

from dlmsat._core import Formula, decimals_of, is_plain, whole_dimacs, whole_total
from dlmsat.common._base import Budget
from dlmsat.common.archives import format_suffix
from dlmsat.common.decoding import open_text
from dlmsat.common.errors import InputError, InputWarning
from dlmsat.common.files import replacing
from dlmsat.common.kinds import TELLING_CHARACTERS, program_format
from dlmsat.formats.reading import read
from dlmsat.formats.streams import text_chunks
from dlmsat.model.decimals import EXACT
from dlmsat.sweep.instances import Instance, digest_of
from dlmsat.sweep.launcher import Launcher
from dlmsat.sweep.output import SolverOutput
from dlmsat.sweep.result import Result, Run, Unreadable
from dlmsat.sweep.solver import ORIGINAL, PLAIN
from dlmsat.sweep.supervisor import Job
from dlmsat.sweep.verdict import evaluate, margin_of

CLAUSES_AT_ONCE = 100_000


def write_plain(formula: Formula, path: str, *, header: bool) -> None:
    """Write one clause a line, with whole weights and no comments. CNF always has its header."""
    top = whole_total(formula) + 1 if formula.weighted and header else 0
    with replacing(path, "wb") as file:
        if not formula.weighted:
            file.write(b"p cnf %d %d\n" % (formula.variables, len(formula)))
        elif header:
            file.write(b"p wcnf %d %d %d\n" % (formula.variables, len(formula), top))
        for start in range(0, len(formula), CLAUSES_AT_ONCE):
            file.write(whole_dimacs(formula, start, start + CLAUSES_AT_ONCE, top))


def write_unpacked(original: str, path: str) -> None:
    with replacing(path, "wb") as file:
        file.writelines(text_chunks(original, Budget()))


class LoadedInstance:
    """An instance that has been read, and the files that solvers are given for it."""

    def __init__(self, instance: Instance, maxsat: bool, content: bytes | None, folder: str):
        self.key = instance, maxsat
        self.folder = folder
        self.original = instance.path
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

    @property
    def is_linear(self) -> bool:
        """Whether DIMACS cannot state it. A copy is then the same text, unpacked."""
        return self.formula.rows > 0 or self.formula.names is not None or not is_plain(self.formula)

    def usual_suffix(self) -> str:
        """For a file that has none. Other solvers tell formats by it."""
        if self.formula.names is None:
            return ".knf"
        with open_text(self.original) as file:
            return program_format(file.read(TELLING_CHARACTERS)) or ".opb"

    def path_of(self, field: str) -> str:
        if field == ORIGINAL:
            return self.original
        suffix = ".wcnf" if self.formula.weighted else ".cnf"
        if self.is_linear:
            suffix = format_suffix(self.original) or self.usual_suffix()
        path = os.path.join(self.folder, field.strip("{}") + suffix)
        if os.path.exists(path):
            return path
        if self.is_linear:
            write_unpacked(self.original, path)
        else:
            write_plain(self.formula, path, header=field == PLAIN)
        return path


class Runner:
    """Keeps the last instance loaded, since the runs on one come together."""

    def __init__(self, environment: dict[str, str] | None) -> None:
        self.launcher = Launcher(environment)
        self.folder = os.path.join(self.launcher.scratch, "instance")
        self.loaded: LoadedInstance | None = None

    def load(self, instance: Instance, maxsat: bool, content: bytes | None) -> LoadedInstance:
        if self.loaded is None or self.loaded.key != (instance, maxsat):
            self.unload()  # so that two formulas are never held at once
            self.loaded = LoadedInstance(instance, maxsat, content, self.folder)
        return self.loaded

    def unload(self) -> None:
        self.loaded = None
        shutil.rmtree(self.folder, ignore_errors=True)

    def execute(self, run: Run, content: bytes | None = None) -> Result:
        """``content`` stands in for the file on a worker that cannot see it."""
        solver, rules = run.solver, run.solver.rules
        loaded = self.load(run.instance, rules.maxsat, content)
        formula = loaded.formula
        command = solver.command(run.seed, loaded.path_of)
        decimals = decimals_of(formula) if solver.reads_copy and not loaded.is_linear else None
        name_bytes = sum(len(name.encode()) for name in formula.names or ())
        output = SolverOutput(formula.variables, decimals, formula.maximizes, name_bytes)
        margin = Decimal(margin_of(formula, run.target))
        target = None if run.target is None else EXACT.add(run.target, margin)

        def on_output(chunk: bytes) -> None:
            nonlocal target
            output.feed(chunk)
            if target is not None and output.trace and output.trace[-1][1] <= target:
                self.launcher.stop()
                target = None

        job = Job(command, rules.time_limit, rules.grace, rules.memory_limit)
        termination = self.launcher.run(job, on_output)
        return evaluate(formula, output, termination, self.launcher.last_error_line)


RUNNERS: dict[int, Runner] = {}  # by thread, since a dask worker may have several


def own_runner(environment: dict[str, str] | None = None) -> Runner:
    """This thread's runner. A new one gives its solvers ``environment``, or else the worker's."""
    thread = threading.get_ident()
    if thread not in RUNNERS or RUNNERS[thread].launcher.supervisor.poll() is not None:
        RUNNERS[thread] = Runner(environment)
    return RUNNERS[thread]


def execute(run: Run) -> Result:
    return own_runner().execute(run)


def close_runners() -> None:
    """End this process's solvers and remove its scratch files."""
    for runner in list(RUNNERS.values()):
        runner.launcher.close()
