"""The sets of problems that the tables are measured on, each with its papers' figures."""

import csv
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from problems import SHANG, Formulas, g_problems

from dlmsat._base import Budget
from dlmsat.optimize import Model, read_model
from dlmsat.optimize._core import Run
from dlmsat.optimize.domain import Domain, Vector
from dlmsat.optimize.models.model import problem_of

PRECISION = 1e-4  # of a success: absolute in the constraints and relative in the objective
SUITES = ("continuous", "discrete", "mixed", "floudas", "shang", "cute")

# The percentages of Wah and Wang's tables 1 and 2 that are below 100.
CSA_MISSES = {"continuous": {}, "discrete": {"G2": 90, "G5": 90, "G6": 90}, "mixed": {"G7": 95}}
# Shang's table A.3: the first of ten descents of Novel to reach the optimum.
NOVEL_DESCENTS = (1, 1, 5, 1, 6, 2, 2, "none", "none", 1, 1)
# Each optimum, and what CSA reached on the discrete form in Chen's table 5.8.
CUTE = {
    "BT7": (306.5, 306.5),
    "FLETCHER": (11.656854, 11.65),
    "HIMMELP2": (-62.053869, -62.05),
    "HS55": (6.333333, 6.333),
    "HS56": (-3.456, -1.0),
    "HS101": (1809.7648, 1809),
    "HS104": (3.9511634, 3.951),
    "HS108": (-0.8660254, -0.86),
    "HS111": (-47.76109, -47.7),
    "HS114": (-1768.807, -1768),
}


class Case(NamedTuple):
    """A problem both as a model, if it has one, and as a function that gives f, h and g."""

    name: str
    optimum: float
    published: str
    domain: Domain
    values: Callable[[Vector], Vector]
    equalities: int
    constraints: int
    model: Model | None = None
    source: Formulas | Path | None = None

    @property
    def target(self) -> float:
        return self.optimum + PRECISION * (abs(self.optimum) or 1)


def model_case(name: str, optimum: float, published: str, source: Formulas | Path) -> Case:
    model = read_model(source) if isinstance(source, Path) else source.model()
    problem = problem_of(model)
    values = Run(problem, Budget()).probe
    sizes = problem.equalities, problem.constraints
    return Case(name, optimum, published, problem.domain, values, *sizes, model, source)


def cute_case(name: str) -> Case:
    from optiprofiler.problem_libs.s2mpj.s2mpj_tools import s2mpj_load

    problem = s2mpj_load(name)
    equalities = int(problem.m_linear_eq + problem.m_nonlinear_eq)
    constraints = equalities + int(problem.m_linear_ub + problem.m_nonlinear_ub)

    def values(x: Vector) -> Vector:
        equal = [problem.aeq @ x - problem.beq, problem.ceq(x)]
        return np.hstack([problem.fun(x), *equal, problem.aub @ x - problem.bub, problem.cub(x)])

    optimum, published = CUTE[name]
    domain = Domain(list(zip(problem.xl, problem.xu, strict=True)))
    return Case(name, optimum, f"{published:g}", domain, values, equalities, constraints)


def floudas_cases(folder: Path | None) -> list[Case]:
    if folder is None:
        raise SystemExit("the suite 'floudas' needs --models FOLDER")
    rows = csv.DictReader((folder / "optima.csv").read_text().splitlines())
    return [model_case(r["problem"], float(r["optimum"]), "", folder / r["file"]) for r in rows]


def cases(suite: str, models: Path | None) -> list[Case]:
    if suite == "floudas":
        return floudas_cases(models)
    if suite == "cute":
        return [cute_case(name) for name in CUTE]
    problems = SHANG if suite == "shang" else g_problems(suite)
    if suite == "shang":
        published = [str(descents) for descents in NOVEL_DESCENTS]
    else:
        published = [f"{CSA_MISSES[suite].get(name, 100)}%" for name in problems]
    return [
        model_case(name, problem.optimum, figure, problem)
        for (name, problem), figure in zip(problems.items(), published, strict=True)
    ]
