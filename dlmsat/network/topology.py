"""The shape of a network and what it computes. csrc/network/network.h has the same layout."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from dlmsat.common.errors import UsageError

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]

MOST_WEIGHTS = 20_000  # a trajectory holds a thousand copies of them


class Layer(NamedTuple):
    first_source: int
    sources: int
    first_unit: int
    units: int
    first_weight: int

    @property
    def end_of_weights(self) -> int:
        return self.first_weight + (1 + self.sources) * self.units

    def matrix(self, weights: Array) -> Array:
        """A column for each unit: its bias, and then its weight for each source."""
        return weights[self.first_weight : self.end_of_weights].reshape(-1, self.units)


class Topology:
    """With shortcuts, each hidden unit and the outputs read every input and earlier hidden unit
    (Shang, 1997, figure 4.3). Without, each layer reads the one before it."""

    def __init__(self, inputs: int, hidden: Sequence[int], outputs: int, shortcuts: bool) -> None:
        if shortcuts and len(hidden) > 1:
            raise UsageError("only a layered network, without shortcuts, has several hidden layers")
        self.inputs, self.hidden, self.outputs = inputs, list(hidden), outputs
        self.shortcuts = shortcuts
        self.layers: list[Layer] = []
        self.nodes, self.weights = inputs, 0
        for size in filter(None, hidden):
            for _ in range(size if shortcuts else 1):
                self.add_layer(1 if shortcuts else size)
        self.add_layer(outputs)

    def add_layer(self, units: int) -> None:
        first = self.layers[-1].first_unit if self.layers and not self.shortcuts else 0
        self.layers.append(Layer(first, self.nodes - first, self.nodes, units, self.weights))
        self.nodes, self.weights = self.nodes + units, self.layers[-1].end_of_weights
        if self.weights > MOST_WEIGHTS:
            raise UsageError(
                f"the network has more than {MOST_WEIGHTS} weights; use fewer inputs or units"
            )

    def respond(self, weights: Array, features: Array) -> Array:
        """The outputs, between 0 and 1, with a row for each row of ``features``."""
        nodes = np.empty((self.nodes, len(features)))
        nodes[: self.inputs] = features.T
        for layer in self.layers:
            matrix = layer.matrix(weights)
            nets = matrix[1:].T @ nodes[layer.first_source : layer.first_unit] + matrix[:1].T
            expit(nets, out=nodes[layer.first_unit : layer.first_unit + layer.units])
        return nodes[-self.outputs :].T
