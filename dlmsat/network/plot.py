"""Draws the decision regions of a network with two inputs (Shang, 1997, figure 4.5)."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from dlmsat.network.classifier import NetworkClassifier
from dlmsat.network.criteria import meets_criterion, nearest_targets
from dlmsat.network.topology import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PIXELS = 600
MARGIN = 0.08
MARKERS = "oxs^v+D*P<"


def span(column: Array) -> Array:
    margin = MARGIN * (np.ptp(column) or 1)
    return np.linspace(column.min() - margin, column.max() + margin, PIXELS)


def draw_regions(
    network: NetworkClassifier,
    features: Array,
    labels: NDArray[Any] | None,
    names: Sequence[str],
    figure: "Figure",
) -> None:
    """Each class's region in its colour, and in white where the 40-20-40 criterion gives none."""
    from matplotlib import colormaps

    across, up = span(features[:, 0]), span(features[:, 1])
    outputs = np.vstack(
        [network.outputs(np.column_stack([across, np.full(PIXELS, y)])) for y in up]
    )
    classes = network.classes_
    nearest = nearest_targets(outputs, exclusive=len(classes) > 2)
    regions = nearest.argmax(axis=1) if len(classes) > 2 else nearest[:, 0].astype(int)
    colours = colormaps["tab10"](np.arange(len(classes)) % 10)
    picture = colours[regions]
    picture[:, 3] = 0.3 * meets_criterion(outputs, nearest)

    figure.set_size_inches(7, 6)
    panel = figure.subplots()
    extent = (across[0], across[-1], up[0], up[-1])
    panel.imshow(picture.reshape(PIXELS, PIXELS, 4), extent=extent, origin="lower", aspect="auto")
    shown = network.predict(features) if labels is None else labels
    marks = []
    for label, colour, marker in zip(classes, colours, itertools.cycle(MARKERS), strict=False):
        points = features[shown == label]
        marks.append(panel.scatter(points[:, 0], points[:, 1], 16, color=colour, marker=marker))
    legend = figure.legend(marks, map(str, classes), title="class", loc="outside right upper")
    panel.set(xlabel=names[0], ylabel=names[1], title="Decision regions")
    for text in (*legend.get_texts(), panel.xaxis.label, panel.yaxis.label):
        text.set_parse_math(False)  # a name from a file may hold dollar signs
