"""A trained network, and its file."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dlmsat.common.errors import InputError
from dlmsat.common.files import FilePath, load_versioned, save_versioned
from dlmsat.network.spelling import respelled
from dlmsat.network.topology import Array, Topology

FORMAT_VERSION = 1


class Trained(NamedTuple):
    """The network sees ``(features - offset) / scale``."""

    topology: Topology
    weights: Array
    offset: Array
    scale: Array
    classes: NDArray[Any]
    multilabel: bool
    feature_names: list[str] | None = None

    @property
    def exclusive(self) -> bool:
        """Whether each class has an output of its own, and a pattern has one class."""
        return not self.multilabel and len(self.classes) > 2

    def outputs(self, features: Array) -> Array:
        if features.shape[1] != self.topology.inputs:
            raise InputError(
                f"X has {features.shape[1]} features, but NetworkClassifier is expecting "
                f"{self.topology.inputs} features as input"
            )
        return self.topology.respond(self.weights, (features - self.offset) / self.scale)

    def save(self, path: FilePath) -> None:
        content = {
            "hidden": self.topology.hidden,
            "shortcuts": self.topology.shortcuts,
            "feature_names": self.feature_names,
            "classes": self.classes.tolist(),
            "multilabel": self.multilabel,
            "offset": self.offset.tolist(),
            "scale": self.scale.tolist(),
            "layers": [layer.matrix(self.weights).tolist() for layer in self.topology.layers],
        }
        save_versioned(path, "network", FORMAT_VERSION, content)


def from_content(content: dict[str, Any]) -> Trained:
    offset, scale = np.array([content["offset"], content["scale"]], dtype=float)
    classes, multilabel = np.array(content["classes"]), bool(content["multilabel"])
    if offset.ndim != 1 or classes.ndim != 1 or len(classes) < 2:
        raise ValueError("the offset and the classes must be lists")
    if not all(isinstance(size, int) and size >= 0 for size in content["hidden"]):
        raise ValueError("the hidden layers' sizes must be whole numbers")
    outputs = 1 if len(classes) == 2 and not multilabel else len(classes)
    topology = Topology(len(offset), content["hidden"], outputs, bool(content["shortcuts"]))
    matrices = [np.array(matrix, dtype=float) for matrix in content["layers"]]
    if [m.shape for m in matrices] != [(1 + at.sources, at.units) for at in topology.layers]:
        raise ValueError("the weights do not fit the layers")
    weights = np.concatenate([matrix.ravel() for matrix in matrices])
    if not np.isfinite(np.concatenate([weights, offset, scale])).all() or not scale.all():
        raise ValueError("a number is not finite, or a scale is 0")
    names = content["feature_names"]
    if names is not None and len(names := [str(name) for name in names]) != len(offset):
        raise ValueError("the names do not fit the inputs")
    return Trained(topology, weights, offset, scale, respelled(classes), multilabel, names)


def load_trained(path: FilePath) -> Trained:
    content = load_versioned(path, "network", FORMAT_VERSION)
    try:
        return from_content(content)
    except KeyError as error:
        raise InputError(f"{path}: the network is damaged ({error} is missing)") from None
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{path}: the network is damaged ({error})") from None
