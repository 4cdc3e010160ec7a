"""Pictures of a prototype's response and of the error that its bank leaves."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from dlmsat.common.plotting import new_figure
from dlmsat.qmf.prototype import measure_half
from dlmsat.qmf.response import Reals, cosines, meter_for

if TYPE_CHECKING:
    from matplotlib.figure import Figure

POINTS = 4097
DEPTH = 30  # dB shown below the highest stopband ripple


def draw(filters: Mapping[str, Reals]) -> "Figure":
    """Draw filters by name. The last stands out, and the others are grey."""
    figure = new_figure(figsize=(10, 7))
    axes = figure.subplot_mosaic([["response", "response"], ["passband", "bank"]])
    frequencies = np.linspace(0, np.pi, POINTS)
    cycles = frequencies / (2 * np.pi)
    floor = 0.0
    for place, (name, taps) in enumerate(filters.items(), start=1):
        half = taps[len(taps) // 2 :]
        amplitude = cosines(frequencies, len(half)) @ half
        passband = frequencies <= meter_for(len(half)).read(half)[1][0]
        colour, width = ("tab:blue", 1.3) if place == len(filters) else ("0.65", 2.2)
        for panel, x, y in [
            ("response", cycles, decibels(amplitude)),
            ("passband", cycles[passband], decibels(amplitude[passband])),
            ("bank", cycles, decibels(amplitude**2 + amplitude[::-1] ** 2)),
        ]:
            axes[panel].plot(x, y, color=colour, linewidth=width, label=name)
        floor = min(floor, 20 * np.log10(measure_half(half).delta_s or 0.01) - DEPTH)
    axes["response"].set(title="Response of the prototype", ylim=(floor, 5), xlim=(0, 0.5))
    axes["passband"].set(title="Passband", xlim=(0, 0.25))
    axes["bank"].set(title="Reconstruction error of the bank", xlim=(0, 0.5))
    for panel_axes in axes.values():
        panel_axes.set(xlabel="frequency (cycles per sample)", ylabel="dB")
        panel_axes.grid(alpha=0.3)
    axes["response"].legend()
    return figure


def decibels(amplitude: Reals) -> Reals:
    levels: Reals = 20 * np.log10(np.maximum(np.abs(amplitude), 1e-17))
    return levels
