"""Checks the ``options`` of a method against its table of defaults and ranges."""

import math
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

from dlmsat.common.errors import UsageError


class Option(NamedTuple):
    """An option takes the type of its default."""

    default: bool | int | float
    least: float = 0
    most: float = 2**62


def checked(name: str, value: Any, option: Option) -> Any:
    if isinstance(option.default, bool):
        if value not in (True, False):
            raise UsageError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    whole = isinstance(option.default, int)
    number: Any = value
    if isinstance(value, Real) and option.least <= number <= option.most:
        if not whole:
            return float(value)
        if isinstance(value, Integral) or float(value).is_integer():
            return int(number)
    kind = "a whole number" if whole else "a number"
    upper = "up" if option.most >= 2**62 else f"to {option.most:g}"
    raise UsageError(f"{name} must be {kind} from {option.least:g} {upper}, not {value!r}")


def settle(method: str, options: Mapping[str, Any], table: Mapping[str, Option]) -> dict[str, Any]:
    """Every option of ``table``, at the caller's value or else its default."""
    for name in options:
        if name not in table:
            raise UsageError(f"method {method!r} has no option {name!r}; it has {', '.join(table)}")
    return {
        name: checked(f"option {name!r}", options.get(name, option.default), option)
        for name, option in table.items()
    }


def checked_time_limit(seconds: Any) -> float | None:
    return None if seconds is None else checked("time_limit", seconds, Option(0.0, 0, math.inf))
