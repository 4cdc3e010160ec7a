"""Formulas from Python's objects: clauses, arrays, and PySAT's ``CNF`` and ``WCNF``."""

from collections.abc import Iterable
from typing import Any

from dlmsat._base import Budget
from dlmsat.errors import InputError
from dlmsat.sat._core import MAX_DECIMALS, Formula
from dlmsat.sat.formats.streams import within

CLAUSES_PER_STEP = 4096
MOST_WEIGHT_DIGITS = 19


def formula_from(source: Any, budget: Budget) -> Formula:
    """A new formula with the clauses of ``source``. PySAT's classes are known by their fields."""
    if getattr(source, "atmosts", None) or getattr(source, "atms", None):
        raise InputError(
            "native cardinality constraints are not supported; "
            "encode them as clauses with pysat.card.CardEnc"
        )
    if all(hasattr(source, field) for field in ("hard", "soft", "wght", "nv")):
        return from_wcnf(source, budget)
    if hasattr(source, "clauses") and hasattr(source, "nv"):
        return extended(Formula(variables=source.nv), source.clauses, budget)
    return extended(Formula(), source, budget)


def extended(formula: Formula, clauses: Any, budget: Budget) -> Formula:
    """Add ``clauses`` in steps that are short enough for the budget to hold."""
    if isinstance(clauses, list | tuple) or getattr(clauses, "ndim", None) == 2:
        for start in within(budget, range(0, len(clauses), CLAUSES_PER_STEP)):
            formula.extend(clauses[start : start + CLAUSES_PER_STEP])
    elif isinstance(clauses, Iterable) and not isinstance(clauses, bytes | bytearray):
        for clause in within(budget, clauses):
            formula.add_clause(clause)
    else:
        raise InputError(f"expected a path, a file or clauses, not a {type(clauses).__name__}")
    return formula


def from_wcnf(wcnf: Any, budget: Budget) -> Formula:
    """The hard clauses and then the soft ones, each in their order."""
    if len(wcnf.soft) != len(wcnf.wght):
        raise InputError(f"there are {len(wcnf.soft)} soft clauses but {len(wcnf.wght)} weights")
    decimals = max((-exact(weight)[1] for weight in within(budget, wcnf.wght)), default=0)
    formula = extended(Formula((), wcnf.nv, weighted=True, decimals=decimals), wcnf.hard, budget)
    for clause, weight in within(budget, zip(wcnf.soft, wcnf.wght, strict=True)):
        digits, exponent = exact(weight)
        try:
            formula.add_clause(clause, digits * 10 ** (exponent + decimals))
        except InputError as error:
            unit = f" (weights count in units of 1e-{decimals})" if decimals else ""
            raise InputError(f"{error}{unit}") from None
    return formula


def exact(weight: Any) -> tuple[int, int]:
    """``weight`` as digits and a power of ten that is at most 0. A float is taken as it prints.

    >>> exact(0.25), exact(300.0)
    ((25, -2), (300, 0))
    """
    if type(weight) is int:
        return weight, 0
    from decimal import Decimal, InvalidOperation

    try:
        number = Decimal(str(weight))
    except InvalidOperation:
        number = Decimal("NaN")
    if isinstance(weight, str) or not number.is_finite() or number < 0:
        raise InputError(f"the weight {weight!r} is not a finite decimal number of 0 or more")
    if not number:
        return 0, 0
    if -MAX_DECIMALS <= number.adjusted() < MOST_WEIGHT_DIGITS:
        numerator, denominator = number.as_integer_ratio()
        for decimals in range(MAX_DECIMALS + 1):
            if 10**decimals % denominator == 0:
                return numerator * 10**decimals // denominator, -decimals
    raise InputError(f"the weight {weight} passes the limit of 2^63-1 or {MAX_DECIMALS} decimals")
