"""A classifier with scikit-learn's interface. It works without scikit-learn."""

import inspect
import math
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from dlmsat.common._base import Budget
from dlmsat.common.cores import MOST_THREADS, usable_cores
from dlmsat.common.errors import InputError, UsageError
from dlmsat.common.files import FilePath
from dlmsat.network.criteria import meets_criterion, nearest_targets
from dlmsat.network.encoding import (
    as_features,
    as_labels,
    classes_of,
    standard_units,
    targets_of,
    warn_of_lookalikes,
)
from dlmsat.network.spelling import composed
from dlmsat.network.topology import Array, Topology
from dlmsat.network.trained import Trained, load_trained
from dlmsat.network.training import Patterns, Plan, Training
from dlmsat.optimize.options import Option, checked

LOSSES = ("log", "squared")
MODES = ("epoch", "pattern")


class NetworkClassifier:
    """A small network of sigmoid units, trained by global search.

    Training ends once every output is within 0.4 of its target (the 40-20-40 criterion), or at a
    limit. With neither ``time_limit`` nor ``max_descents``, it ends after a fixed amount of work.
    ``fit`` sets ``classes_``, ``n_features_in_``, ``weights_``, ``loss_`` and ``n_descents_``.

    :param hidden: The number of hidden units. Without shortcuts, it may be a tuple of layer sizes.
    :param shortcuts: If True, each unit reads all inputs and all earlier units. If False, it reads
        only the layer below.
    :param loss: ``"log"`` for cross-entropy, or ``"squared"`` for the thesis's squared error.
    :param alpha: The weight decay: a factor on the sum of squared weights. Raise it for noisy data.
    :param mode: ``"epoch"`` takes each gradient over all rows, and ``"pattern"`` over one row.
    :param weight_range: The global search picks starting weights within this distance of 0. The
        local searches may go further.
    :param standardize: Whether each input is shifted and scaled to mean 0 and deviation 1.
    :param time_limit: The most seconds that ``fit`` may take.
    :param max_descents: The most local searches that ``fit`` may run.

    >>> X, y = [[0, 0], [0, 1], [1, 0], [1, 1]], ["same", "other", "other", "same"]
    >>> network = NetworkClassifier(hidden=1).fit(X, y)
    >>> network.predict([[1, 0]]).tolist(), network.score(X, y)
    (['other'], 1.0)
    """

    n_descents_: int
    loss_: float
    _network: Trained

    def __init__(
        self,
        hidden: int | tuple[int, ...] = 5,
        *,
        shortcuts: bool = True,
        loss: str = "log",
        alpha: float = 1e-5,
        mode: str = "epoch",
        weight_range: float = 0.3,
        standardize: bool = True,
        time_limit: float | None = None,
        max_descents: int | None = None,
        seed: int = 0,
        threads: int = 1,
    ) -> None:
        self.hidden, self.shortcuts, self.standardize = hidden, shortcuts, standardize
        self.loss, self.alpha, self.mode, self.weight_range = loss, alpha, mode, weight_range
        self.time_limit, self.max_descents = time_limit, max_descents
        self.seed, self.threads = seed, threads

    def fit(self, X: Any, y: Any) -> Self:
        """Train from new weights. For each row of ``X``, ``y`` has a label or a row of 0 and 1."""
        limit = self.time_limit
        seconds = None if limit is None else checked("time_limit", limit, Option(0.0, 0, math.inf))
        fit_within(self, X, y, Budget(seconds), column_names(X))
        warn_of_lookalikes(self.classes_)
        return self

    def predict(self, X: Any) -> NDArray[Any]:
        """The most likely label for each row of ``X``, or a row of 0 and 1 if ``y`` had those."""
        trained, outputs = self._trained, self.outputs(X)
        if trained.exclusive:
            return np.asarray(trained.classes[outputs.argmax(axis=1)])
        on = nearest_targets(outputs, exclusive=False).astype(int)
        return on if trained.multilabel else np.asarray(trained.classes[on[:, 0]])

    def predict_proba(self, X: Any) -> Array:
        """The probability of each class. Rows sum to 1, unless ``y`` had several columns."""
        trained, outputs = self._trained, self.outputs(X)
        if trained.exclusive:
            outputs = np.maximum(outputs, np.finfo(float).tiny)
            return np.asarray(outputs / outputs.sum(axis=1, keepdims=True))
        return outputs if trained.multilabel else np.hstack([1 - outputs, outputs])

    def outputs(self, X: Any) -> Array:
        """The values of the output units: one unit for two classes, or else one for each class."""
        known, given = self._trained.feature_names, column_names(X)
        if known and given and [*map(composed, known)] != [*map(composed, given)]:
            raise InputError(f"X has the columns {given}, but the network learnt from {known}")
        return self._trained.outputs(as_features(X))

    def score(self, X: Any, y: Any) -> float:
        """The share of rows that ``predict`` gets right."""
        predicted = self.predict(X)
        right = predicted == self._labels(y, predicted.shape)
        return float(right.reshape(len(right), -1).all(axis=1).mean())

    def strict_score(self, X: Any, y: Any) -> float:
        """The share of rows whose outputs are all within 0.4 of their targets (40-20-40)."""
        trained, outputs = self._trained, self.outputs(X)
        labels = self._labels(y, outputs.shape if trained.multilabel else outputs.shape[:1])
        known = trained.multilabel or np.isin(labels, trained.classes)
        return float(np.mean(meets_criterion(outputs, targets_of(labels, trained.classes)) & known))

    def save(self, path: FilePath) -> None:
        """Write the network as versioned JSON."""
        self._trained.save(path)

    @classmethod
    def load(cls, path: FilePath) -> Self:
        """Read what :meth:`save` or ``dlmsat train --save`` wrote, ready to predict."""
        trained = load_trained(path)
        sizes = trained.topology.hidden
        self = cls(sizes[0] if len(sizes) == 1 else tuple(sizes))
        self.shortcuts, self._network = trained.topology.shortcuts, trained
        return self

    @property
    def classes_(self) -> NDArray[Any]:
        return self._trained.classes

    @property
    def n_features_in_(self) -> int:
        return self._trained.topology.inputs

    @property
    def feature_names_in_(self) -> NDArray[Any]:
        if self._trained.feature_names is None:
            raise AttributeError("the network learnt from columns without names")
        return np.array(self._trained.feature_names, dtype=object)

    @property
    def weights_(self) -> Array:
        return self._trained.weights

    @property
    def _trained(self) -> Trained:
        if not self.__sklearn_is_fitted__():
            raise not_fitted("this NetworkClassifier is not fitted yet; call fit first")
        return self._network

    def _labels(self, y: Any, shape: tuple[int, ...]) -> NDArray[Any]:
        labels = as_labels(y, shape[0], self.classes_.tolist())
        if labels.shape != shape:
            raise InputError(f"y has the shape {labels.shape}, but the predictions have {shape}")
        warn_of_lookalikes(labels, self.classes_.tolist())
        return labels

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> Self:
        for name in params.keys() - self.get_params().keys():
            raise UsageError(f"NetworkClassifier has no parameter {name!r}")
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        usual = inspect.signature(type(self)).parameters
        changed = {k: v for k, v in self.get_params().items() if repr(v) != repr(usual[k].default)}
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in changed.items())})"

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_network")

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import ClassifierTags, InputTags, Tags, TargetTags

        return Tags(
            estimator_type="classifier",
            target_tags=TargetTags(required=True),
            classifier_tags=ClassifierTags(multi_label=True),
            input_tags=InputTags(sparse=True),
        )


def not_fitted(message: str) -> Exception:
    """scikit-learn's error where it is installed. That is an ``AttributeError`` too."""
    if find_spec("sklearn") is None:
        return AttributeError(message)
    from sklearn.exceptions import NotFittedError

    error: Exception = NotFittedError(message)
    return error


def column_names(X: Any) -> list[str] | None:
    """Those of a data frame."""
    names = list(getattr(X, "columns", []))
    return names if names and all(isinstance(name, str) for name in names) else None


def plan_of(network: NetworkClassifier) -> Plan:
    for name, choices in (("loss", LOSSES), ("mode", MODES)):
        if (word := getattr(network, name)) not in choices:
            raise UsageError(f"{name} must be {' or '.join(map(repr, choices))}, not {word!r}")
    descents = network.max_descents
    return Plan(
        loss=network.loss,
        alpha=checked("alpha", network.alpha, Option(0.0)),
        mode=network.mode,
        weight_range=checked("weight_range", network.weight_range, Option(0.0, 1e-6, 1e6)),
        max_descents=None if descents is None else checked("max_descents", descents, Option(1, 1)),
        seed=checked("seed", network.seed, Option(0, 0, 2**64 - 1)),
        threads=checked("threads", network.threads, Option(1, 0, MOST_THREADS)) or usable_cores(),
    )


def topology_of(network: NetworkClassifier, inputs: int, outputs: int) -> Topology:
    sizes: Any = network.hidden if np.iterable(network.hidden) else [network.hidden]
    hidden = [checked("hidden", size, Option(0, 1 if len(sizes) > 1 else 0)) for size in sizes]
    return Topology(inputs, hidden, outputs, checked("shortcuts", network.shortcuts, Option(True)))


def fit_within(
    network: NetworkClassifier,
    X: Any,
    y: Any,
    budget: Budget,
    names: list[str] | None,
    listener: Callable[[Training], object] | None = None,
) -> None:
    """``fit``, for a caller that wants to watch the training or to stop it."""
    plan, features = plan_of(network), as_features(X)
    labels = as_labels(y, len(features))
    classes = classes_of(labels)
    targets = targets_of(labels, classes)
    topology = topology_of(network, features.shape[1], targets.shape[1])
    offset, scale = np.zeros(topology.inputs), np.ones(topology.inputs)
    if checked("standardize", network.standardize, Option(True)):
        offset, scale = standard_units(features)
    untrained = Trained(topology, np.empty(0), offset, scale, classes, labels.ndim == 2, names)
    patterns = Patterns((features - offset) / scale, targets, untrained.exclusive)
    training = Training(topology, patterns, plan, budget, listener)
    training.run()
    network._network = untrained._replace(weights=training.best.weights)
    network.n_descents_, network.loss_ = training.descents, training.best.error
