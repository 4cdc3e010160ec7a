"""The picture of a clause search, laid out as figures 6.6 to 6.8 of Shang's thesis."""

from collections.abc import Collection, Mapping, Sequence
from statistics import median
from typing import TYPE_CHECKING

from dlmsat.common.profile import Profile

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INCHES = (11, 7)
FEW_SAMPLES = 40  # up to here each is marked, since a line through one sample would be invisible
WIDE_SPREAD = 30  # beyond which an axis is logarithmic


def draw(profile: Profile, figure: "Figure") -> None:
    """Fill ``figure`` with L, the multipliers, and the two terms of which L is the sum."""
    lagrangian, objective = profile["lagrangian"], profile["objective"]
    penalty = [whole - part for whole, part in zip(lagrangian, objective, strict=True)]
    cost = {name: profile[name] for name in profile.columns if name in ["cost", "bound"]}
    panels: dict[str, Mapping[str, Sequence[float]]] = {
        "Lagrangian and false clauses": {
            "L": lagrangian,
            "false clauses": profile["false_clauses"],
        },
        "Multipliers λ": {name: profile[f"multiplier_{name}"] for name in ("max", "mean", "min")},
        "Objective": {"objective": objective, **cost},
        "Lagrangian part": {"L − objective": penalty},
    }
    figure.set_size_inches(*INCHES)
    figure.suptitle(str(profile.details.get("title", "")), parse_math=False)
    grid = figure.subplots(2, 2, sharex=True)
    for axes, (title, curves) in zip(grid.flat, panels.items(), strict=True):
        draw_panel(axes, title, profile["iteration"], curves)
    for axes in grid[-1]:
        axes.set_xlabel("iteration")


def draw_panel(
    axes: "Axes", title: str, iterations: Sequence[float], curves: Mapping[str, Sequence[float]]
) -> None:
    marker = "." if len(iterations) <= FEW_SAMPLES else None
    for label, values in curves.items():
        axes.plot(iterations, values, label=label, linewidth=0.8, marker=marker)
    # The first descent dwarfs the rest of a run. This axis, unlike a plain logarithm, reaches 0.
    if iterations and spread(curves.values()) > WIDE_SPREAD:
        axes.set_yscale("symlog", linthresh=1, linscale=0.3)
    axes.set_title(title)
    axes.grid(alpha=0.3)
    axes.legend(loc="best")


def spread(curves: Collection[Sequence[float]]) -> float:
    """How many times the highest point stands above the usual level of the lowest curve."""
    return max(map(max, curves)) / max(1, min(map(median, curves)))
