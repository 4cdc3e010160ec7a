"""Draws the profile of an optimisation: its convergence, and for two variables a map of it."""

from typing import TYPE_CHECKING, Any

import numpy as np

from dlmsat.common.errors import InputError
from dlmsat.common.profile import Profile

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CONTOUR_LEVELS = 20
MOST_STAGES_DRAWN = 3
LINE_COLOUR, BOUNDARY_COLOUR, MARK_COLOUR = "#c8102e", "#0b5cad", "#ffcc00"
INFEASIBLE: dict[str, Any] = {"colors": BOUNDARY_COLOUR, "alpha": 0.15, "zorder": 1.5}


def draw(profile: Profile, figure: "Figure") -> None:
    """Fill ``figure`` with what ``profile`` holds."""
    if not profile.rows:
        raise InputError("the run found no point, so its profile has nothing to draw")
    figure.suptitle(f"Search by {profile.details.get('method', 'an unnamed method')}")
    if "map" not in profile.details:
        figure.set_size_inches(8, 5)
        draw_convergence(profile, figure)
        return
    try:
        plane = Map(profile.details["map"])
        figure.set_size_inches(max(8, 3.3 * len(plane.lines) + 1), 7.5)
        halves = figure.add_gridspec(2, 1)
        plane.draw(figure.add_subfigure(halves[0]))
    except (KeyError, TypeError, ValueError, IndexError) as error:
        raise InputError(f"the profile's map is damaged ({error!r})") from None
    draw_convergence(profile, figure.add_subfigure(halves[1]))


def draw_convergence(profile: Profile, figure: Any) -> None:
    """The best point so far. Its objective means little until it is feasible."""
    evaluations, violations = profile["evaluations"], profile["violation"]
    panels = figure.subplots(2 if any(violations) else 1, 1, sharex=True, squeeze=False)[:, 0]
    steps = {"where": "post", "marker": ".", "markersize": 4}
    panels[0].step(evaluations, profile["objective"], color=BOUNDARY_COLOUR, **steps)
    panels[0].set_ylabel("best objective")
    if any(violations):
        panels[1].step(evaluations, violations, color=LINE_COLOUR, **steps)
        panels[1].set_yscale("symlog", linthresh=1e-8)
        panels[1].set_ylim(bottom=0)
        panels[1].set_ylabel("its violation")
    panels[-1].set_xscale("log")
    panels[-1].set_xlabel("evaluations")
    for panel in panels:
        panel.grid(alpha=0.3)


class Map:
    """What ``novel.sketch`` recorded: a panel each for the trace and the stages (figure 3.7)."""

    def __init__(self, record: dict[str, Any]) -> None:
        self.names, self.equalities = record["names"], record["equalities"]
        self.axes = np.array(record["axes"], dtype=float)
        self.values = np.array(record["values"], dtype=float)
        self.minima = np.array(record["minima"], dtype=float).reshape(-1, 2)
        lines = [np.array(line, dtype=float) for line in record["lines"]]
        titles = ["trace", *(f"stage {number}" for number in range(1, len(lines)))]
        titled = list(zip(titles, lines, strict=False))
        self.lines = titled[:1] + titled[1:][-MOST_STAGES_DRAWN:] or [("", np.empty((0, 2)))]

    def draw(self, figure: Any) -> None:
        panels = figure.subplots(1, len(self.lines), sharey=True, squeeze=False)[0]
        for panel, (title, line) in zip(panels, self.lines, strict=True):
            contours = self.draw_terrain(panel)
            panel.plot(*line.T, color=LINE_COLOUR, linewidth=0.9)
            panel.set(title=title, xlim=self.axes[0, [0, -1]], ylim=self.axes[1, [0, -1]])
            panel.set_xlabel(self.names[0], parse_math=False)
        panels[0].set_ylabel(self.names[1], parse_math=False)
        if contours is not None:
            figure.colorbar(contours, ax=panels, label="objective", format="%.3g")
        if len(self.minima):
            marks = {"color": MARK_COLOUR, "edgecolors": "black", "zorder": 3, "clip_on": False}
            inside = ((self.axes[:, 0] <= self.minima) & (self.minima <= self.axes[:, -1])).all(1)
            panels[-1].scatter(*self.minima[inside].T, 20, label="local minimum", **marks)
            panels[-1].legend(loc="upper right", fontsize="small")

    def draw_terrain(self, panel: "Axes") -> Any:
        """Each shade covers an equal area, which shows the basins however high the walls are."""
        from matplotlib.colors import BoundaryNorm

        for j, constraint in enumerate(self.values[1:]):
            if np.any(constraint < 0) and np.any(constraint > 0):
                panel.contour(*self.axes, constraint, [0], colors=BOUNDARY_COLOUR, linewidths=1.2)
                if j >= self.equalities:
                    panel.contourf(*self.axes, constraint, [0, np.inf], **INFEASIBLE)
        heights = self.values[0][np.isfinite(self.values[0])]
        if not heights.size or heights.min() == heights.max():
            return None
        levels = np.unique(np.quantile(heights, np.linspace(0, 1, CONTOUR_LEVELS + 1)))
        shades = BoundaryNorm(levels, 256)
        return panel.contourf(
            *self.axes, self.values[0], levels, cmap="gray", norm=shades, alpha=0.7
        )
