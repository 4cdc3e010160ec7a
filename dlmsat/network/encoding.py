"""Between a caller's arrays and the network's inputs and targets."""

import sys
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse

from dlmsat.common.errors import InputError, InputWarning
from dlmsat.network.spelling import lookalikes, respelled
from dlmsat.network.topology import Array, Flags


class NotNumbers(InputError, TypeError):
    """scikit-learn expects a ``TypeError`` for items of the wrong type."""


def conversion_warning() -> type[InputWarning]:
    """A warning that is also scikit-learn's, where that is in use, so that its filters apply."""
    theirs = getattr(sys.modules.get("sklearn.exceptions"), "DataConversionWarning", UserWarning)
    return type("DataConversionWarning", (InputWarning, theirs), {})


def as_features(X: Any) -> Array:
    """``X`` as a matrix of finite numbers."""
    try:
        table = np.asarray(X.toarray() if issparse(X) else X)
        if np.iscomplexobj(table):
            raise ValueError("Complex data not supported")
        features = table.astype(float)
    except (TypeError, ValueError) as error:
        kind = NotNumbers if isinstance(error, TypeError) else InputError
        raise kind(f"X must be a table of real numbers: {error}") from None
    if features.ndim == 2 and not features.size:
        lacking = "feature(s)" if len(features) else "sample(s)"
        raise InputError(
            f"X has 0 {lacking} (shape={features.shape}) while a minimum of 1 is required."
        )
    if features.ndim != 2:
        raise InputError(
            f"X has the shape {features.shape}. "
            "Reshape your data to a row per pattern and a column per input"
        )
    if not np.isfinite(features).all():
        row, column = np.argwhere(~np.isfinite(features))[0]
        raise InputError(f"X has NaN or inf in row {row}, column {column}")
    return features


def as_labels(y: Any, patterns: int, known: Iterable[Any] = ()) -> NDArray[Any]:
    """``y`` as a label per pattern, or as a row of zeros and ones per pattern.

    Text that differs only in its Unicode form is one label, spelled as it is ``known``.
    """
    if y is None:
        raise InputError("a classifier requires y to be passed, but the target y is None")
    labels = np.asarray(y.toarray() if issparse(y) else y)
    if labels.ndim == 2 and labels.shape[1] == 1:
        message = (
            "A column-vector y was passed when a 1d array was expected. "
            "It is read as one label per row"
        )
        warnings.warn(message, conversion_warning(), stacklevel=3)
        labels = labels[:, 0]
    if labels.ndim not in (1, 2) or len(labels) != patterns or not labels.size:
        raise InputError(f"y needs a label for each of {patterns} rows, not shape {labels.shape}")
    if labels.ndim == 2 and not np.isin(labels, (0, 1)).all():
        raise InputError("a y of several columns may hold only 0 and 1")
    if labels.dtype.kind == "f" and not (np.isfinite(labels) & (labels == labels.round())).all():
        raise InputError("y has continuous values or NaN, but the labels must name classes")
    return respelled(labels, known)


def classes_of(labels: NDArray[Any]) -> NDArray[Any]:
    """The sorted labels, or the numbers of the columns."""
    if labels.ndim == 2:
        return np.arange(labels.shape[1])
    try:
        classes = np.unique(labels)
    except TypeError:
        raise InputError("the labels mix values that cannot be compared, such as None") from None
    if len(classes) < 2:
        raise InputError(f"there is only one class, {classes[0]}, and so nothing to tell apart")
    return classes


def warn_of_lookalikes(labels: NDArray[Any], known: Iterable[Any] = ()) -> None:
    """A program's labels count as they are given, as in scikit-learn."""
    if labels.dtype.kind in "OSU" and (pair := lookalikes(labels.ravel().tolist(), known)):
        message = "the labels {!r} and {!r} differ only by case or spaces, but count as two classes"
        warnings.warn(message.format(*pair), InputWarning, stacklevel=3)


def targets_of(labels: NDArray[Any], classes: NDArray[Any]) -> Flags:
    """Two classes share one output, which is on for the second. More get an output each."""
    if labels.ndim == 2:
        return labels.astype(bool)
    return np.asarray(labels[:, None] == (classes[1:] if len(classes) == 2 else classes))


def standard_units(features: Array) -> tuple[Array, Array]:
    """The mean and the deviation of each column. A constant column keeps its unit."""
    size = np.abs(features).max(axis=0, initial=1e-300)  # dividing by it keeps squares in range
    deviation = (features / size).std(axis=0)
    varies = features.min(axis=0) < features.max(axis=0)
    return (features / size).mean(axis=0) * size, np.where(varies, deviation * size, size.clip(1))
