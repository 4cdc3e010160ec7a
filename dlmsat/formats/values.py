"""The values of a formula's variables, as words such as ``-y``, ``n=3`` and ``t=41.5``."""

import math
from collections.abc import Callable
from decimal import Decimal
from operator import itemgetter
from typing import Any

from dlmsat._core import Formula, column_of, has_columns
from dlmsat.common.errors import InputError
from dlmsat.formats.answer import COST
from dlmsat.model.names import literal_reader

TOLERANCE = 1e-6  # by which a real variable may pass a bound, or an inexact row be missed
INTEGRALITY = 1e-5  # the most by which MIP solvers leave an integer off, by default
BOOLEAN = "boolean", 0, 1


def words_of(formula: Formula, numbers: list[Any]) -> list[str]:
    """A name that could pass for a number or a negated literal is written with its value too."""
    names = formula.names or {f"x{variable}": variable for variable in range(1, len(numbers))}
    columns = formula.columns()
    return [
        f"{name}={numbers[variable] + 0}".removesuffix(".0")  # the sum turns -0.0 into 0.0
        if variable in columns or name[0] in "+-~0123456789" or "=" in name
        else (name if numbers[variable] else f"-{name}")
        for name, variable in sorted(names.items(), key=itemgetter(1))
    ]


def is_finite(number: Any) -> bool:
    try:
        return math.isfinite(number)
    except (TypeError, OverflowError):
        return False


def value_for(formula: Formula, variable: int, number: Any, rounds: bool) -> int | float:
    """A number as the variable's value. With ``rounds``, one that is nearly whole counts as whole.

    Here and below, the message of an :class:`InputError` is a phrase that can follow the word.
    """
    kind, lower, upper = column_of(formula, variable) or BOOLEAN
    if not is_finite(number):
        raise InputError("has no finite number for its value")
    value, slack = (float(number), TOLERANCE) if kind == "real" else (int(number), 0)
    if kind != "real" and value != number:
        value = int(round(number))  # noqa: RUF046 (NumPy's may stay a float)
        if not rounds or abs(float(number) - value) > INTEGRALITY:
            raise InputError("is not a whole number")
    if lower is not None and value < lower - slack:
        raise InputError(f"is below the variable's lower bound of {lower}")
    if upper is not None and value > upper + slack:
        raise InputError(f"is above the variable's upper bound of {upper}")
    return value


def word_reader(formula: Formula, rounds: bool) -> Callable[[str], tuple[int, int | float]]:
    """From a word to its variable and the value that it gives to that."""
    names, is_mixed = formula.names or {}, has_columns(formula)
    literal_of = literal_reader(names, may_be_numbered=not (names and is_mixed))

    def read(word: str) -> tuple[int, int | float]:
        name, _, number = word.rpartition("=")
        if name and 0 < (variable := names.get(name) or literal_of(name)) <= formula.variables:
            is_number = COST.fullmatch(number.removeprefix("+"))
            return variable, value_for(formula, variable, is_number and Decimal(number), rounds)
        if not 0 < abs(literal := literal_of(word)) <= formula.variables:
            raise InputError("is no variable of the formula")
        if is_mixed and (column := column_of(formula, abs(literal))):
            raise InputError(f"is {column.kind}, and needs a value as in {word.lstrip('-~')}=1")
        return abs(literal), int(literal > 0)

    return read
