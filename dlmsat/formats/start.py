"""The values that ``--start`` and ``start=`` give to the variables."""

from collections.abc import Iterable, Mapping
from typing import Any

from dlmsat._core import Formula, column_of, literals_in, numbers_in, values_from, variable_in
from dlmsat.common.errors import InputError
from dlmsat.formats.solutions import Word
from dlmsat.formats.values import BOOLEAN, value_for, word_reader
from dlmsat.model.changes import values_by_variable
from dlmsat.model.result import Result

Values = Iterable[tuple[int, Any]]  # each with its variable


def nearest(formula: Formula, variable: int, number: float) -> float:
    """Of the values that the variable can have."""
    kind, lower, upper = column_of(formula, variable) or BOOLEAN
    number = number if kind == "real" else round(number)
    number = number if lower is None else max(number, lower)
    return number if upper is None else min(number, upper)


def in_mapping(start: Mapping[Any, Any], formula: Formula) -> Values:
    for key, number in start.items():
        literal = variable_in(formula, key)
        try:
            if abs(literal) > formula.variables or (literal < 0 and column_of(formula, -literal)):
                raise InputError("is no variable of the formula")
            value = value_for(formula, abs(literal), number, rounds=True)
        except InputError as fault:
            raise InputError(f"start: {key!r:.40} = {number!r:.40} {fault}") from None
        yield abs(literal), value if literal > 0 else 1 - value


def in_list(start: list[Any], formula: Formula) -> Values:
    read, names = word_reader(formula, rounds=True), formula.names or {}
    for key in start:
        if isinstance(key, Word) or (isinstance(key, str) and key not in names):
            try:
                yield read(key)
            except InputError as fault:
                place = getattr(key, "place", "start")
                raise InputError(f"{place}: {key[:40]!r} {fault}") from None
            continue
        (literal,) = literals_in(formula, [key])
        if abs(literal) > formula.variables:
            raise InputError(f"the literal {key} is beyond the {formula.variables} variables")
        yield abs(literal), int(literal > 0)


def start_values(start: Any, formula: Formula) -> bytes:
    """A variable that is not given is false, or as near 0 as it can be."""
    numbers = numbers_in(formula, values_from(formula, ()))
    if isinstance(start, Result):
        given: Values = values_by_variable(start, formula, "start").items()
    else:
        given = (
            in_mapping(start, formula) if isinstance(start, Mapping) else in_list(start, formula)
        )
    for variable, number in given:
        numbers[variable] = nearest(formula, variable, number)
    return values_from(formula, numbers)
