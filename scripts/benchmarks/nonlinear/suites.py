"""The sets of problems that the tables are measured on, each with its papers' figures."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from dlmsat.common._base import Budget
from dlmsat.common.arrays import Vector
from dlmsat.optimize import Model, read_model
from dlmsat.optimize._core import Run
from dlmsat.optimize.domain import Domain
from dlmsat.optimize.models.model import problem_of
from scripts.benchmarks.common import BenchmarkError
from scripts.benchmarks.nonlinear.problems import SHANG, Formulas, g_problems

PRECISION = 1e-4  # of a success: absolute in the constraints and relative in the objective
SUITES = ("continuous", "discrete", "mixed", "floudas", "shang")

# The percentages of Wah and Wang's tables 1 and 2 that are below 100.
CSA_MISSES = {"continuous": {}, "discrete": {"G2": 90, "G5": 90, "G6": 90}, "mixed": {"G7": 95}}
# Shang's table A.3: the first of ten descents of Novel to reach the optimum.
NOVEL_DESCENTS = (1, 1, 5, 1, 6, 2, 2, "none", "none", 1, 1)


class Case(NamedTuple):
    """A problem both as a model and as a function that gives f, h and g."""

    name: str
    optimum: float
    published: str
    domain: Domain
    values: Callable[[Vector], Vector]
    equalities: int
    constraints: int
    model: Model

    @property
    def target(self) -> float:
        return self.optimum + PRECISION * (abs(self.optimum) or 1)


def model_case(name: str, optimum: float, published: str, source: Formulas | Path) -> Case:
    model = read_model(source) if isinstance(source, Path) else source.model()
    problem = problem_of(model)
    values = Run(problem, Budget()).probe
    sizes = problem.equalities, problem.constraints
    return Case(name, optimum, published, problem.domain, values, *sizes, model)


def floudas_cases(folder: Path | None) -> list[Case]:
    if folder is None:
        raise BenchmarkError("the suite 'floudas' needs --models FOLDER")
    rows = csv.DictReader((folder / "optima.csv").read_text().splitlines())
    return [model_case(r["problem"], float(r["optimum"]), "", folder / r["file"]) for r in rows]


def cases(suite: str, models: Path | None) -> list[Case]:
    if suite == "floudas":
        return floudas_cases(models)
    problems = SHANG if suite == "shang" else g_problems(suite)
    if suite == "shang":
        published = [str(descents) for descents in NOVEL_DESCENTS]
    else:
        published = [f"{CSA_MISSES[suite].get(name, 100)}%" for name in problems]
    return [
        model_case(name, problem.optimum, figure, problem)
        for (name, problem), figure in zip(problems.items(), published, strict=True)
    ]
