"""The labels of pandas' series and tables. They are names, and are never dropped."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dlmsat._core import Formula, Literal, literal_named, literals_in
from dlmsat.common.errors import InputError

BY_POSITION = "to go by position, pass .to_numpy()"


def axis_of(array: Any, axis: int) -> list[Any] | None:
    labels = getattr(array, ("index", "columns")[axis], None)
    return list(labels) if labels is not None and hasattr(array, "to_numpy") else None


def labels_along(array: Any, axis: int) -> list[Any] | None:
    """None if there are none, or only the 0, 1, 2 and so on that pandas gives by default."""
    labels = axis_of(array, axis)
    return None if labels is None or labels == list(range(len(labels))) else labels


def literals_along(formula: Formula, array: Any, axis: int) -> NDArray[np.int64]:
    """For each place, the variable that its label names, or else the one after its position."""
    positions, names = np.arange(1, array.shape[axis] + 1, dtype=np.int64), formula.names or {}
    if (labels := labels_along(array, axis)) is None:
        named = [names.get(label) for label in axis_of(array, axis) or [None]]
        if None not in named and named != positions.tolist():
            raise InputError(
                "the labels 0, 1 and so on may be names or positions; "
                f"to go by name, reorder them as list(formula.names), and then {BY_POSITION}"
            )
        return positions
    for label in labels:
        if hasattr(label, "__index__") and label not in names:
            raise InputError(
                f"the label {label} is no name, and may be meant as a literal or a position; "
                f"for literals pass a mapping, and {BY_POSITION}"
            )
        if literal_named(label, formula.names, formula.variables) is None:
            raise InputError(f"the formula has no variable named {label!r:.40}; {BY_POSITION}")
    return np.array(literals_in(formula, labels), np.int64)


def in_order_of(table: Any, series: Any) -> Any:
    """A series with a number for each row of a table, in the order of the rows."""
    wanted, given = axis_of(table, 0), axis_of(series, 0)
    if wanted is None or given is None or wanted == given:
        return series
    by_label = dict(zip(given, series.tolist(), strict=True))
    if len(by_label) == len(given) and by_label.keys() >= set(wanted):
        return [by_label[label] for label in wanted]
    if labels_along(table, 0) is None or labels_along(series, 0) is None:
        return series
    raise InputError(f"the labels of the series are not those of the rows; {BY_POSITION}")


def weights_by_label(formula: Formula, series: Any, literals: Any) -> Any:
    """The weights of some literals: by the labels of those if they have any, or else by name."""
    if axis_of(literals, 0) is not None:
        return in_order_of(literals, series)
    if (formula.names or {}).keys().isdisjoint(labels_along(series, 0) or ()):
        return series
    keys = map(Literal, literals_along(formula, series, 0).tolist())
    return dict(zip(keys, series.tolist(), strict=True))
