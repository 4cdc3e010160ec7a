"""The plots of a report, as SVG."""

import io
import warnings
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, cycle, product
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes

from dlmsat.common.plotting import new_figure
from dlmsat.sweep.scores import VIRTUAL_BEST, Runs, Scored, Track, mean
from dlmsat.sweep.tables import all_runs, median_seconds
from dlmsat.sweep.text import printable

STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "dlmsat",
    "text.parse_math": False,
    "font.size": 9,
    "axes.grid": True,
    "grid.color": "#e6e6e6",
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a4fa3", "#8c6d31"]
DASHES = ["-", "--", "-."]
Styles = dict[str, dict[str, Any]]  # of the lines, by the solver's name
SHORTEST = 0.001  # seconds; a logarithmic axis needs a floor
MOST_COST_PLOTS = 12


class Chart(NamedTuple):
    caption: str
    svg: str


def time_limit(track: Track) -> float:
    limits = (run.solver.rules.time_limit for r in track.solvers.values() for run in all_runs(r))
    return max(*limits, 2 * SHORTEST)


def line_styles(names: Iterable[str]) -> Styles:
    looks = cycle(product(DASHES, COLOURS))
    styles = {
        name: {"color": colour, "linestyle": dash}
        for name, (dash, colour) in zip(names, looks, strict=False)
    }
    return styles | {VIRTUAL_BEST: {"color": "#222222", "linestyle": ":"}}


def logarithmic(axes: Axes, *directions: str) -> None:
    """Ticks are plain numbers, because the default ones are mathematical text."""
    for direction in directions:
        axes.set(**{f"{direction}scale": "log"})
        axis = getattr(axes, f"{direction}axis")
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")


def draw_curves(
    axes: Axes, styles: Styles, entries: dict[str, Runs], curve: Callable[[Runs], Any], **style: Any
) -> None:
    lines = [axes.plot(*curve(runs), **styles[name], **style)[0] for name, runs in entries.items()]
    axes.legend(lines, list(map(printable, entries)), loc="upper left", bbox_to_anchor=(1, 1))


def cactus(axes: Axes, styles: Styles, track: Track) -> None:
    def curve(runs: Runs) -> tuple[range, list[float]]:
        medians = map(median_seconds, runs.values())
        times = sorted(max(seconds, SHORTEST) for seconds in medians if seconds < np.inf)
        return range(1, len(times) + 1), times

    draw_curves(axes, styles, track.entries, curve, marker="o", markersize=2.5)
    axes.set(xlabel="instances", ylabel="seconds", xlim=(0, len(track.instances) + 0.5))
    axes.set_ylim(SHORTEST * 0.8, time_limit(track) * 1.2)
    axes.locator_params(axis="x", integer=True)
    logarithmic(axes, "y")


def distribution(axes: Axes, styles: Styles, track: Track) -> None:
    def curve(runs: Runs) -> tuple[list[float], list[float]]:
        steps = sorted(
            (max(run.seconds, SHORTEST), 1 / len(seeds) / len(runs))
            for seeds in runs.values()
            for run in seeds
            if run.solved
        )
        shares = list(accumulate((share for _, share in steps), initial=0.0))
        times = [SHORTEST, *(seconds for seconds, _ in steps)]
        return [*times, max(times[-1], time_limit(track))], [*shares, shares[-1]]

    draw_curves(axes, styles, track.entries, curve, drawstyle="steps-post")
    axes.set(xlabel="seconds", ylabel="share of runs", ylim=(-0.02, 1.02))
    logarithmic(axes, "x")


def scatter(axes: Axes, styles: Styles, track: Track, winner: str, other: str) -> None:
    limit = time_limit(track)
    unsolved = 2 * limit
    across, up = (
        np.clip(list(map(median_seconds, track.solvers[name].values())), SHORTEST, unsolved)
        for name in (winner, other)
    )
    ends = SHORTEST * 0.8, unsolved * 1.4
    axes.plot(ends, ends, color="#999999", linewidth=0.8)
    axes.plot(
        [ends[0], limit, limit], [limit, limit, ends[0]], "--", color="#999999", linewidth=0.8
    )
    axes.scatter(across, up, s=18, alpha=0.7, color=styles[other]["color"])
    axes.set(xlabel=f"{printable(winner)}, seconds", ylabel=f"{printable(other)}, seconds")
    axes.set(xlim=ends, ylim=ends, box_aspect=1)
    logarithmic(axes, "x", "y")


def scores_at(run: Scored, times: list[float]) -> list[float]:
    """The score the run would have had at each time. The last time stands for its end."""
    steps = [(when, run.score_of(cost)) for when, cost in run.improvements]
    moments, scores = zip((0.0, 0.0), *(steps or [(run.seconds, run.score)]), strict=True)
    return [*(scores[bisect_right(moments, time) - 1] for time in times[:-1]), run.score]


def score_over_time(axes: Axes, styles: Styles, track: Track) -> None:
    times = np.geomspace(SHORTEST, time_limit(track), 120).tolist()

    def curve(runs: Runs) -> tuple[list[float], Any]:
        means = [np.mean([scores_at(r, times) for r in seeds], axis=0) for seeds in runs.values()]
        return times, np.mean(means, axis=0)

    draw_curves(axes, styles, track.entries, curve)
    axes.set(xlabel="seconds", ylabel="mean score", ylim=(-0.02, 1.02))
    logarithmic(axes, "x")


def cost_over_time(axes: Axes, styles: Styles, track: Track, instance: str) -> None:
    def curve(runs: Runs) -> tuple[list[float], list[float]]:
        run = sorted(runs[instance], key=lambda run: run.score)[(len(runs[instance]) - 1) // 2]
        steps = run.improvements
        steps += [(run.result.wall_seconds, cost) for _, cost in steps[-1:]]
        return [max(when, SHORTEST) for when, _ in steps], [float(cost - best) for _, cost in steps]

    best = track.sample(instance).best or 0
    draw_curves(
        axes, styles, track.solvers, curve, drawstyle="steps-post", marker=".", markersize=3
    )
    axes.set(xlabel="seconds", ylabel=f"cost above the best, {best}", yscale="symlog")
    axes.set(xlim=(SHORTEST * 0.8, time_limit(track) * 1.3))
    axes.set_ylim(-0.2, max(axes.get_ylim()[1], 1))
    axes.yaxis.set_major_formatter("{x:g}")
    logarithmic(axes, "x")


def most_contested(track: Track) -> list[str]:
    """The instances with costs on which the solvers' scores lie furthest apart."""

    def gap(name: str) -> float:
        scores = [mean({name: r[name]}, lambda run: run.score) for r in track.solvers.values()]
        return max(scores) - min(scores)

    with_costs = (name for name in track.instances if track.sample(name).best is not None)
    return sorted(with_costs, key=gap, reverse=True)[:MOST_COST_PLOTS]


def render(caption: str, draw: Callable[..., None], *subject: object) -> Chart:
    # The browser sets the text, so letters that Matplotlib's font lacks do no harm.
    with matplotlib.rc_context(STYLE), warnings.catch_warnings(action="ignore"):
        figure = new_figure(figsize=(5.6, 3.4))
        draw(figure.subplots(), *subject)
        text = io.StringIO()
        figure.savefig(
            text, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"])
        )
    return Chart(caption, "<svg" + text.getvalue().partition("<svg")[2])


def charts(track: Track, styles: Styles) -> Iterator[Chart]:
    goal = "reach the best cost" if track.weighted else "solve"
    yield render(f"Cactus: median time to {goal}", cactus, styles, track)
    yield render(f"Run-time distribution: runs that {goal}", distribution, styles, track)
    solving = [
        name for name, runs in track.solvers.items() if any(r.solved for r in all_runs(runs))
    ]
    for other in solving[1:]:
        caption = f"Scatter: {solving[0]} wins above the diagonal"
        yield render(caption, scatter, styles, track, solving[0], other)
    if track.weighted:
        yield render("Score over time", score_over_time, styles, track)
        for name in most_contested(track):
            yield render(
                f"Cost over time, median seed: {name}", cost_over_time, styles, track, name
            )
