"""The SQLite file of a sweep. Each run is one transaction, so an interruption loses none."""

import fcntl
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from dlmsat.common.decoding import naming
from dlmsat.common.errors import InputError
from dlmsat.common.files import require_version
from dlmsat.sweep.instances import BestCosts, Instance
from dlmsat.sweep.result import Outcome, Result, Run
from dlmsat.sweep.solver import Solver

FILE_NAME = "results.sqlite"
APPLICATION_ID = int.from_bytes(b"DLMS")
FORMAT_VERSION = 2
BUSY_SECONDS = 60

# `current` marks the configuration last swept under a name, and the content last seen at a path.
SCHEMA = f"""
BEGIN;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE solvers (
    id INTEGER PRIMARY KEY, configuration TEXT UNIQUE, name TEXT, current INTEGER);
CREATE TABLE instances (
    id INTEGER PRIMARY KEY, sha256 TEXT UNIQUE, path TEXT, current INTEGER, best TEXT);
CREATE INDEX instances_by_path ON instances (path);
CREATE TABLE runs (
    solver INTEGER REFERENCES solvers, instance INTEGER REFERENCES instances,
    seed INTEGER, target TEXT,
    weighted INTEGER, outcome TEXT, detail TEXT, cost TEXT, exit_status INTEGER,
    wall_seconds REAL, cpu_seconds REAL, peak_bytes INTEGER, engine TEXT, flips INTEGER,
    trace TEXT, host TEXT, margin REAL,
    UNIQUE (solver, instance, seed, target));
COMMIT;
"""
UPGRADE = "BEGIN; ALTER TABLE runs ADD margin REAL DEFAULT 0; PRAGMA user_version = 2; COMMIT;"


class Record(NamedTuple):
    solver: Solver
    path: str
    seed: int
    result: Result
    listed: Decimal | None  # the best cost that a sweep was last given for the instance


def storable(text: str) -> str:
    """File names need not be UTF-8, but SQLite's text must."""
    return os.fsencode(text).decode(errors="backslashreplace")


class Store:
    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database
        self.ids: dict[Solver | Instance, int] = {}

    def make_current(self, table: str, key_column: str, key: str, column: str, label: str) -> int:
        execute, label = self.database.execute, storable(label)
        execute(f"UPDATE {table} SET current = 0 WHERE {column} = ?", [label])
        execute(f"INSERT OR IGNORE INTO {table} ({key_column}) VALUES (?)", [key])
        execute(
            f"UPDATE {table} SET current = 1, {column} = ? WHERE {key_column} = ?", [label, key]
        )
        return int(execute(f"SELECT id FROM {table} WHERE {key_column} = ?", [key]).fetchone()[0])

    def enter(self, solvers: Iterable[Solver], instances: Iterable[Instance]) -> None:
        with self.database:
            for one in solvers:
                self.ids[one] = self.make_current(
                    "solvers", "configuration", one.to_json(), "name", one.name
                )
            for instance in instances:
                self.ids[instance] = self.make_current(
                    "instances", "sha256", instance.digest, "path", instance.path
                )

    def list_costs(self, instances: Iterable[Instance], best_costs: BestCosts) -> None:
        """Keep the known costs, so that a later report scores as the sweep's own did."""
        costs = ((best_costs.of(one.path), self.ids[one]) for one in instances)
        rows = ((str(cost), number) for cost, number in costs if cost is not None)
        with self.database:
            self.database.executemany("UPDATE instances SET best = ? WHERE id = ?", rows)

    def key(self, run: Run) -> tuple[int, int, int, str]:
        target = "" if run.target is None else f"{run.target.normalize():f}"
        return self.ids[run.solver], self.ids[run.instance], run.seed, target

    def __contains__(self, run: Run) -> bool:
        query = "SELECT 1 FROM runs WHERE (solver, instance, seed, target) = (?, ?, ?, ?)"
        return self.database.execute(query, self.key(run)).fetchone() is not None

    def add(self, run: Run, result: Result) -> None:
        row = (*self.key(run), *result)
        with self.database:
            self.database.execute(f"INSERT INTO runs VALUES ({', '.join('?' * len(row))})", row)

    def records(self) -> tuple[list[Record], int]:
        """The runs of the current solvers and instances, and how many others there are."""
        execute = self.database.execute
        with self.database:
            execute("BEGIN")  # a sweep may be adding to the file
            rows = execute("SELECT id, configuration FROM solvers WHERE current")
            solvers = {number: Solver.from_json(text) for number, text in rows}
            instances = execute("SELECT id, path, best FROM instances WHERE current")
            files = {number: (path, best and Decimal(best)) for number, path, best in instances}
            (total,) = execute("SELECT count(*) FROM runs").fetchone()
            newest = {}
            for solver_id, instance, seed, _, weighted, outcome, *rest in execute(
                "SELECT * FROM runs ORDER BY rowid"
            ):
                if solver_id in solvers and instance in files:
                    result = Result(bool(weighted), Outcome(outcome), *rest)
                    path, listed = files[instance]
                    record = Record(solvers[solver_id], path, seed, result, listed)
                    newest[instance, solver_id, seed] = record
        return [newest[key] for key in sorted(newest)], total - len(newest)


def version_of(database: sqlite3.Connection, path: Path) -> int:
    if database.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise InputError(f"{path}: not the results of a dlmsat sweep")
    (version,) = database.execute("PRAGMA user_version").fetchone()
    with naming(path):
        require_version("sweep", version, FORMAT_VERSION)
    return int(version)


@contextmanager
def connected(path: Path, *, create: bool) -> Iterator[Store]:
    try:
        with closing(sqlite3.connect(path, timeout=BUSY_SECONDS)) as database:
            if create and not database.execute("SELECT 1 FROM sqlite_master").fetchone():
                database.executescript(SCHEMA)
            if version_of(database, path) < FORMAT_VERSION and create:
                database.executescript(UPGRADE)
            yield Store(database)
    except sqlite3.Error as error:
        unwritten = error.sqlite_errorname.startswith(("SQLITE_FULL", "SQLITE_IOERR"))
        advice = "; finished runs are kept, and the same command resumes" if unwritten else ""
        raise InputError(f"{path}: {error}{advice}") from None


@contextmanager
def logging_ahead(database: sqlite3.Connection) -> Iterator[None]:
    """Commit to SQLite's write-ahead log, which survives a kill without waiting for the disk.

    The log is folded in at the end, to leave one file that can be read from anywhere.
    """
    database.execute("PRAGMA journal_mode = WAL")
    database.execute("PRAGMA synchronous = NORMAL")
    try:
        yield
    finally:
        with suppress(sqlite3.Error):  # the disk is full or a report is reading; the log stays good
            database.execute("PRAGMA journal_mode = DELETE")


@contextmanager
def writing(folder: str) -> Iterator[Store]:
    """The store in ``folder``, made if need be, for one sweep at a time."""
    os.makedirs(folder, exist_ok=True)
    with open(Path(folder, "lock"), "a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another sweep is writing here") from None
        with (
            connected(Path(folder, FILE_NAME), create=True) as store,
            logging_ahead(store.database),
        ):
            yield store


def load_records(folder: str) -> tuple[list[Record], int]:
    path = Path(folder, FILE_NAME)
    if not path.is_file():
        raise InputError(f"{folder}: holds no sweep ({FILE_NAME} is missing)")
    with connected(path, create=False) as store:
        return store.records()
