"""Runs on weighted formulas that end after an amount of work, and so repeat on any machine."""

import argparse
import csv
from pathlib import Path
from typing import Any, NamedTuple

import dlmsat
from dlmsat.common._base import Budget
from dlmsat.engines.bases.engine import Engine
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings
from scripts.benchmarks.common import BenchmarkError, maxsat_score


class Case(NamedTuple):
    path: Path
    best: int
    seed: int
    limit: int

    @property
    def family(self) -> str:
        return self.path.parent.name

    def read(self) -> dlmsat.Formula:
        return dlmsat.read(self.path, maxsat=True)


class Run(NamedTuple):
    score: float
    work: int


def run(
    case: Case, formula: dlmsat.Formula, kinds: list[type[Engine]] | None = None, **options: Any
) -> Run:
    """A run ends at the best known cost, so its work tells apart the runs that reach it."""
    settings = Settings(target=case.best, seed=case.seed, **options)
    settings.once, settings.max_work = True, case.limit
    solver = Incremental(formula, settings, kinds=kinds)
    solver.solve(Budget())
    return Run(maxsat_score(solver.result().cost, case.best), solver.task.limits.work)


def add_case_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, help="holds best-costs.csv, with the columns `file` and `best`"
    )
    parser.add_argument(
        "patterns", nargs="*", default=[""], help="run only the files whose names hold one of these"
    )


def cases_of(arguments: argparse.Namespace) -> list[Case]:
    with (listing := arguments.folder / "best-costs.csv").open() as table:
        cases = [
            Case(arguments.folder / row["file"], int(row["best"]), seed, arguments.work)
            for row in csv.DictReader(table)
            if row["best"] and any(pattern in row["file"] for pattern in arguments.patterns)
            for seed in range(arguments.seeds)
        ]
    if not cases:
        raise BenchmarkError(f"{listing} has no best cost for any of the files asked for")
    return cases
