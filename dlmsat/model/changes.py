"""An earlier result beside a formula that may have changed since."""

from collections.abc import Hashable, Iterable
from typing import Any

from dlmsat._core import Formula, append_formula, column_of, variable_in, with_same_variables
from dlmsat.common.errors import InputError
from dlmsat.model.result import Result, numbers_of


def values_by_variable(result: Result, formula: Formula, role: str) -> dict[int, Any]:
    """Variables are matched by name if both have names. ``role`` begins an error's message."""
    if not isinstance(result, Result):
        raise InputError(f"{role}: expected a Result, not a {type(result).__name__}")
    if (numbers := numbers_of(result)) is None:
        raise InputError(f"{role}: the result has no solution, as its status is {result.status}")
    old, new = (result._names, formula.names) if result._names and formula.names else ({}, {})
    unnamed = set(range(1, formula.variables + 1)).difference(old.values(), new.values())
    pairs = [(x, x) for x in unnamed] + [(old[name], new[name]) for name in old if name in new]
    return {int(now): numbers[before] for before, now in pairs if before < len(numbers)}


def variables_among(formula: Formula, keys: Iterable[Hashable] | None) -> list[int]:
    """Those that the keys stand for, or all."""
    if keys is None:
        return list(range(1, formula.variables + 1))
    if isinstance(keys, str) or not isinstance(keys, Iterable):
        raise InputError(f"variables must be a list of variables or names, not {keys!r:.40}")
    variables = sorted({abs(variable_in(formula, key)) for key in keys})
    if variables and variables[-1] > formula.variables:
        raise InputError(f"the formula has no variable {variables[-1]}")
    return variables


def charge_for_changes(
    formula: Formula, result: Result, weight: Any, keys: Iterable[Hashable] | None
) -> None:
    if weight is None or formula.top_cost is not None:
        raise InputError("stay_near needs a weight, and a formula without a top cost")
    values, part = values_by_variable(result, formula, "stay_near"), with_same_variables(formula)
    for variable in filter(values.__contains__, variables_among(formula, keys)):
        value = values[variable]
        if column_of(formula, variable) is None and value in (0, 1):
            part.add_clause([variable if value else -variable], weight)
        else:
            part.add_linear([(1, variable)], value, value, weight=weight)
    append_formula(formula, part)
