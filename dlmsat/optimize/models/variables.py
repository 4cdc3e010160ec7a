"""Reads the declarations of a model's variables."""

import math
import re
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from dlmsat.common.errors import InputError
from dlmsat.optimize.domain import Domain
from dlmsat.optimize.models.formula import NAME

KEYS = ("lower", "upper", "integer", "step", "values", "start")


def check_name(name: object, what: str) -> None:
    if not isinstance(name, str) or not re.fullmatch(NAME, name):
        raise InputError(
            f"{name!r:.40} cannot name a {what}: use letters, digits and '_', and no digit first"
        )


def is_number(value: object) -> bool:
    try:
        return isinstance(value, Real) and not isinstance(value, bool) and not math.isnan(value)
    except OverflowError:
        return False


def check_entry(name: str, key: str, value: Any) -> None:
    if key not in KEYS:
        raise InputError(f"variable {name} has the unknown key {key!r}; known: {', '.join(KEYS)}")
    if key == "integer":
        wanted, valid = "true or false", isinstance(value, bool | np.bool_)
    elif key == "values":
        wanted, valid = "a list of numbers", np.iterable(value) and all(map(is_number, value))
    else:
        wanted, valid = "a number", is_number(value)
    if not valid:
        raise InputError(f"{key!r} of variable {name} must be {wanted}, not {value!r:.40}")


def declaration(name: str, given: Any) -> dict[str, Any]:
    """The checked table of one variable, for which a pair of bounds may stand."""
    check_name(name, "variable")
    if isinstance(given, list | tuple) and len(given) == 2:
        given = {"lower": given[0], "upper": given[1]}
    if not isinstance(given, Mapping):
        raise InputError(f"variable {name} must be [lower, upper] or a table, not {given!r:.40}")
    entries = {key: value for key, value in given.items() if value is not None}
    for key, value in entries.items():
        check_entry(name, key, value)
    if "step" in entries and "values" in entries:
        raise InputError(f"variable {name} has both a step and values")
    return entries


def read_variables(variables: Any) -> Domain:
    if not isinstance(variables, Mapping) or not variables:
        raise InputError("a model needs a table of variables")
    tables = [declaration(name, given) for name, given in variables.items()]
    has_start = any("start" in table for table in tables)
    return Domain(
        bounds=[(table.get("lower"), table.get("upper")) for table in tables],
        x0=[table.get("start", 0) for table in tables] if has_start else None,
        integrality=[table.get("integer", False) for table in tables],
        grid=[table.get("values", table.get("step")) for table in tables],
        names=list(variables),
    )
