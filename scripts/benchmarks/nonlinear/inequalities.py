"""Print how slack variables and MaxQ fare on problem 2.3 of Floudas and Pardalos.

This is the example of Wah and Wang's sections 2.1, 2.5 and 3.2. The figures do not depend on the
machine's load. --plot draws the objective of each search, as their figures 1, 2, 4 and 6 do.
"""

from typing import NamedTuple

import numpy as np

from dlmsat.common._base import Budget
from dlmsat.common.arrays import Vector
from dlmsat.common.plotting import new_figure, save_figure
from dlmsat.optimize import Model
from dlmsat.optimize._core import Run
from dlmsat.optimize.models.model import problem_of
from dlmsat.optimize.papers.novel.frame import plain_frame
from dlmsat.optimize.papers.novel.lagrangian import LagrangianSearch
from dlmsat.optimize.papers.novel.settings import Settings
from scripts.benchmarks.common import launch, parser_for, print_table
from scripts.benchmarks.nonlinear.problems import G

WEIGHTS = {"1": 1, "1/5": 1 / 5, "1/10": 1 / 10, "1/15": 1 / 15}
FIXED = Settings(adaptive=False, conversion=False, iterations=2000)
METHODS = {
    "Slack variables": FIXED._replace(inequalities="slack"),
    "MaxQ": FIXED,
    "MaxQ, adaptive weight and conversion": FIXED._replace(adaptive=True, conversion=True),
}


class Course(NamedTuple):
    objectives: Vector
    violations: Vector
    converged: bool
    diverged: bool


def course(settings: Settings) -> Course:
    """Problem 2.3 is G1. As in the paper, its bounds are constraints and nothing is scaled."""
    g1 = G["G1"]
    bounds = [f"{low} <= {x} <= {high}" for x, (low, high) in zip(g1.names, g1.bounds, strict=True)]
    model = Model(
        variables=dict.fromkeys(g1.names, (None, None)),
        minimize=g1.objective,
        constraints=[*g1.constraints, *bounds],
    )
    problem = problem_of(model)
    run = Run(problem, Budget())
    frame = plain_frame(run, problem.lower, problem.upper)
    search = LagrangianSearch(run, frame, settings, np.full(problem.variables, 0.5))
    history = np.array([(values[0], problem.violation(values)) for values in search.iterations()])
    return Course(history[:, 0], history[:, 1], search.converged, search.diverged)


def verdict(course: Course) -> str:
    """A search that has not ended is judged by its second half."""
    if course.diverged:
        return "diverges"
    if course.converged:
        return f"{course.objectives[-1]:.2f} after {len(course.objectives)} iterations"
    late = course.objectives[len(course.objectives) // 2 :]
    if (np.diff(late) >= 0).all():
        return f"creeps up: {late[-1]:.2f}, violation {course.violations[-1]:.1g}"
    return f"oscillates from {late.min():.0f} to {late.max():.0f}"


def draw(courses: dict[str, list[Course]], path: str) -> None:
    figure = new_figure(figsize=(13, 8))
    rows = figure.subplots(len(courses), len(WEIGHTS))
    for panels, (method, row) in zip(rows, courses.items(), strict=True):
        for panel, weight, shown in zip(panels, WEIGHTS, row, strict=True):
            panel.plot(shown.objectives[:200], linewidth=0.9)
            panel.set(title=f"w = {weight}", xlabel="iteration")
        panels[0].set_ylabel(method.replace(", ", ",\n"))
    save_figure(figure, path)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--plot", metavar="FILE")
    arguments = parser.parse_args()
    courses = {
        method: [course(settings._replace(weight=weight)) for weight in WEIGHTS.values()]
        for method, settings in METHODS.items()
    }
    rows = zip(WEIGHTS, *(map(verdict, row) for row in courses.values()), strict=True)
    print_table(["Weight", *METHODS], rows, text_columns=1 + len(METHODS))
    if arguments.plot:
        draw(courses, arguments.plot)


if __name__ == "__main__":
    launch(main)
