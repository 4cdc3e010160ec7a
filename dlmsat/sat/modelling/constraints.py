"""Adding a constraint that has fractions, products, conditions or a weight."""

from collections.abc import Iterable, Iterator
from copy import copy
from math import ceil, floor, lcm
from typing import Any

from dlmsat.errors import InputError
from dlmsat.sat._core import Formula, declared
from dlmsat.sat.modelling.compounds import Compound
from dlmsat.sat.modelling.sums import collected, exact_bound

Terms = list[tuple[int, int]]


def at_least_sides(
    terms: Terms, lower: int | None, upper: int | None
) -> Iterator[tuple[Terms, int]]:
    """A row as up to two sums of positive terms, each with the least that it may be."""
    row = Formula()
    row.add_linear(terms, -float("inf") if lower is None else lower, upper)
    ((terms, least, most),) = row.linear_constraints()
    if least:
        yield terms, least
    if most < (total := sum(coefficient for coefficient, _ in terms)):
        yield [(coefficient, -literal) for coefficient, literal in terms], total - most


def add_unless(formula: Formula, terms: Terms, least: int, escapes: Iterable[int]) -> None:
    """Have the sum at least ``least``, unless one of the literals ``escapes`` is true."""
    formula.add_linear([*terms, *((least, literal) for literal in escapes)], least)


def as_clause(sides: list[tuple[Terms, int]], only_if: Iterable[int]) -> list[int] | None:
    if len(sides) != 1 or any(coefficient < sides[0][1] for coefficient, _ in sides[0][0]):
        return None
    return [*(literal for _, literal in sides[0][0]), *(-literal for literal in only_if)]


def scaled(terms: Any, bounds: tuple[Any, Any], strict: bool) -> tuple[Compound, int]:
    """The hard constraint in whole numbers, and the largest variable that it names.

    With whole coefficients the sum is whole, so rounding the bounds inwards loses nothing.
    """
    sums, variables = collected(terms)
    constant, scale = sums.pop((), 0), lcm(*(each.denominator for each in sums.values()))
    lower, upper = exact_bound(bounds[0], -1), exact_bound(bounds[1], 1)
    if lower is not None:
        lower = (lower - constant) * scale
        lower = floor(lower) + 1 if strict else ceil(lower)
    if upper is not None:
        upper = (upper - constant) * scale
        upper = ceil(upper) - 1 if strict else floor(upper)
    whole = [(int(coefficient * scale), product) for product, coefficient in sums.items()]
    return Compound(whole, lower, upper, (), None), variables


def sides_of(compound: Compound, first_product: int) -> list[tuple[Terms, int]]:
    """Each product stands as a variable from ``first_product`` on. Raises if they pass a limit."""
    terms = [
        (coefficient, product[0] if len(product) == 1 else first_product + place)
        for place, (coefficient, product) in enumerate(compound.terms)
    ]
    try:
        sides = list(at_least_sides(terms, compound.lower, compound.upper))
        for side, least in sides if compound.only_if or compound.clause is not None else ():
            add_unless(
                Formula(),
                side,
                least,
                [*(-x for x in compound.only_if), first_product + len(terms)],
            )
    except InputError:
        raise InputError(
            "in whole numbers its coefficients add up to more than the limit of "
            f"{2**63 - 1}, and a constraint is never rounded; give them fewer digits"
        ) from None
    return sides


def add_general(
    formula: Formula,
    terms: Any,
    bounds: tuple[Any, Any],
    weight: Any,
    only_if: Any,
    label: Any,
    strict: bool = False,
) -> None:
    compound, variables = scaled(terms, bounds, strict)
    named = Formula(variables=variables)
    if only_if is not None:
        conditions = declared(named, only_if if isinstance(only_if, Iterable) else [only_if])
        compound = compound._replace(only_if=tuple(conditions))
    if weight is not None:
        compound = compound._replace(clause=len(formula))
    sides = sides_of(compound, named.variables + 1)
    is_linear = all(len(product) == 1 for _, product in compound.terms)
    clause = as_clause(sides, compound.only_if) if is_linear else None

    if weight is not None:
        formula.add_clause(always_true(named) if clause is None else clause, weight, label=label)
        if clause is None and sides:
            formula.compounds.append(compound)
    elif not is_linear:
        formula.compounds.append(compound)
        if label is not None:
            formula.labels["compound", len(formula.compounds) - 1] = label
    elif not compound.only_if:
        linear = [(coefficient, literal) for coefficient, (literal,) in compound.terms]
        lower = -float("inf") if compound.lower is None else compound.lower
        formula.add_linear(linear, lower, compound.upper, label=label)
    elif clause is not None:
        formula.add_clause(clause, label=label)
    else:
        for side, least in sides:
            add_unless(formula, side, least, (-literal for literal in compound.only_if))
            if label is not None:
                formula.labels["row", formula.rows - 1] = label
    formula.declare(named.variables)


def always_true(named: Formula) -> list[int]:
    return [max(1, named.variables), -max(1, named.variables)]


def add_each_row(
    formula: Formula, matrix: Any, bounds: tuple[Any, Any], weight: Any, only_if: Any, label: Any
) -> None:
    """The rows of a matrix, with one weight, condition and label for all."""
    from dlmsat.sat.formats.matrices import bounds as each_bound
    from dlmsat.sat.formats.matrices import rows_of

    limits = [each_bound(bound, matrix.shape[0]) for bound in bounds]
    only_if = list(only_if) if isinstance(only_if, Iterable) else only_if
    rows = list(zip(rows_of(matrix), *limits, strict=True))
    for target in copy(formula), formula:  # a first pass finds any fault before the formula changes
        for index, (terms, lower, upper) in enumerate(rows):
            try:
                add_general(target, terms, (lower, upper), weight, only_if, label)
            except InputError as error:
                raise InputError(f"the matrix's row at index {index}: {error}") from None
        target.declare(matrix.shape[1])
