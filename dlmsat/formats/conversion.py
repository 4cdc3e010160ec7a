"""Formulas from Python's objects: clauses, arrays, and PySAT's formulas."""

from collections.abc import Iterable
from typing import Any, SupportsIndex

from dlmsat._core import Formula, append_clause
from dlmsat.common._base import Budget
from dlmsat.common.budgets import within
from dlmsat.common.errors import InputError

CLAUSES_PER_STEP = 4096


def formula_from(source: Any, budget: Budget) -> Formula:
    """A new formula with the clauses of ``source``. PySAT's classes are known by their fields."""
    if all(hasattr(source, field) for field in ("hard", "soft", "wght", "nv")):
        return bounded(from_wcnf(source, budget), getattr(source, "atms", ()), budget)
    if hasattr(source, "clauses") and hasattr(source, "nv"):
        formula = extended(Formula(variables=source.nv), source.clauses, budget)
        return bounded(formula, getattr(source, "atmosts", ()), budget)
    return extended(Formula(), source, budget)


def is_atmost(item: object) -> bool:
    """Whether this is PySAT's ``[literals, bound]`` or ``[literals, bound, weights]``."""
    if not isinstance(item, list | tuple) or len(item) not in (2, 3):
        return False
    return (
        isinstance(item[0], Iterable)
        and not isinstance(item[0], str)
        and isinstance(item[1], SupportsIndex)
    )


def with_atmosts(items: Iterable[Any]) -> Formula:
    """A formula of clauses and PySAT's at-most constraints, which are read twice."""
    formula = Formula(item for item in items if not is_atmost(item))
    return bounded(formula, filter(is_atmost, items), Budget())


def bounded(formula: Formula, atmosts: Iterable[Any], budget: Budget) -> Formula:
    for number, atmost in enumerate(within(budget, atmosts), 1):
        if not is_atmost(atmost):
            raise InputError(f"at-most constraint {number} is not [literals, bound]")
        formula.add_atmost(*atmost)
    return formula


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
    formula = extended(Formula((), wcnf.nv, weighted=True), wcnf.hard, budget)
    for clause, weight in within(budget, zip(wcnf.soft, wcnf.wght, strict=True)):
        if weight is None:
            raise InputError(f"clause {len(formula) + 1}: the weight of a soft clause is None")
        append_clause(formula, clause, weight)
    return formula
