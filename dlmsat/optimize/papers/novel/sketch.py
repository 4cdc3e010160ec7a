"""What a profile keeps of a search in two variables, for ``dlmsat plot`` to draw as a map."""

import math
from typing import Any

import numpy as np

from dlmsat.common.arrays import Vector
from dlmsat.optimize._core import Run

GRID_POINTS = 64  # along each variable
MOST_POINTS = 2000  # of a line, or of the local minima


def survey(run: Run) -> dict[str, Any]:
    """The functions' values on a grid. A run of its own keeps them out of the search."""
    problem = run.problem
    surveyor = Run(problem, run.budget)
    axes = np.linspace(problem.lower, problem.upper, GRID_POINTS).T
    grid = np.array([[surveyor.probe([x, y]) for x in axes[0]] for y in axes[1]])
    values = grid.transpose(2, 0, 1).astype(object)
    values[0] *= problem.sense
    values[:, grid[..., 0] == math.inf] = None
    return {
        "names": problem.domain.names,
        "axes": axes.tolist(),
        "equalities": problem.equalities,
        "values": values.tolist(),
    }


class Sketch:
    """Fills ``profile.details["map"]``, if there is a profile without one and a plane to map.

    Only the first trace and its trajectories are kept, since more would hide the terrain.
    """

    def __init__(self, run: Run) -> None:
        problem, profile = run.problem, run.profile
        self.lines: list[Any] = []
        self.minima: list[Any] = []
        self.takes_lines = self.takes_minima = False
        is_plane = problem.variables == 2 and (problem.lower < problem.upper).all()
        if is_plane and profile is not None and "map" not in profile.details:
            profile.details["map"] = survey(run) | {"lines": self.lines, "minima": self.minima}
            self.takes_lines = self.takes_minima = True

    def add_line(self, points: Vector) -> None:
        if self.takes_lines:
            self.lines.append(points[:: math.ceil(len(points) / MOST_POINTS)].tolist())

    def add_minimum(self, x: Vector) -> None:
        if self.takes_minima and len(self.minima) < MOST_POINTS:
            self.minima.append(x.tolist())
