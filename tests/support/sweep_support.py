"""Mock solvers for sweeps, written for sh because it starts quickly."""

import json
import shlex
import sqlite3
import time
from contextlib import closing, redirect_stdout
from io import StringIO

import psutil

from dlmsat.cli import main

CNF = "p cnf 2 2\n1 0\n-1 2 0\n"
WCNF = "p wcnf 2 3 9\n9 1 2 0\n3 -1 0\n5 -2 0\n"
RIGHT = "echo s SATISFIABLE; echo v 1 2 0"


def solver(name, script, file="{file}"):
    """The option for a script that gets the instance as $1 and the seed as $2."""
    return f"--solver={name}=sh -c {shlex.quote(script)} sh {file} {{seed}}"


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def stored_runs(folder):
    with closing(sqlite3.connect(folder / "results.sqlite")) as database:
        return database.execute("SELECT count(*) FROM runs").fetchone()[0]


def report_of(folder, *options):
    """The JSON report, made in this process."""
    with redirect_stdout(StringIO()) as printed:
        assert main(["report", str(folder), "--json", *map(str, options)]) == 0
    return json.loads(printed.getvalue())


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)


def lines_of(path):
    return path.read_text().splitlines() if path.exists() else []


def is_gone(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
