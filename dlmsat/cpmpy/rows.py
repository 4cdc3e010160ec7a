"""Adding a sum of literals to a formula: as clauses where it is no more than that, else a row."""

from collections.abc import Sequence

from dlmsat._core import Formula
from dlmsat.cpmpy.rules import Steps, opposite

Terms = list[tuple[int, int]]


def add_at_most(formula: Formula, terms: Terms, most: int, only_if: Sequence[int]) -> Steps[None]:
    positive, constant = yield from normalised(terms)
    clauses = as_clauses(positive, most - constant)
    yield
    if clauses is None:
        formula.add_linear(positive, upper=most - constant, only_if=list(only_if) or None)
    else:
        unless = [-literal for literal in only_if]
        formula.extend([clause + unless for clause in clauses])


def add_equal(formula: Formula, terms: Terms, total: int, only_if: Sequence[int]) -> Steps[None]:
    """An equation stays one row if it can, since the searches make use of that."""
    if not only_if:
        positive, constant = yield from normalised(terms)
        if as_clauses(positive, total - constant) is None:
            yield
            formula.add_linear(positive, total - constant, total - constant)
            return
    yield from add_at_most(formula, terms, total, only_if)
    yield from add_at_most(formula, opposite(terms), -total, only_if)


def normalised(terms: Terms) -> Steps[tuple[Terms, int]]:
    """The same sum as positive multiples of literals of distinct variables, and a constant."""
    weights: dict[int, int] = {}
    constant, positive = 0, []
    for weight, literal in terms:
        if literal < 0:
            constant, weight, literal = constant + weight, -weight, -literal
        weights[literal] = weights.get(literal, 0) + weight
        yield
    for variable, weight in weights.items():
        if weight < 0:
            constant += weight
            positive.append((-weight, -variable))
        elif weight:
            positive.append((weight, variable))
        yield
    return positive, constant


def as_clauses(terms: Terms, most: int) -> list[list[int]] | None:
    """A bound on a normalised sum as units and at most one clause, or None if it is more."""
    if most < 0:
        return [[]]
    units = [[-literal] for weight, literal in terms if weight > most]
    rest = [weight for weight, _ in terms if weight <= most]
    excess = sum(rest) - most
    if excess <= 0:
        return units
    if min(rest) >= excess:
        return [*units, [-literal for weight, literal in terms if weight <= most]]
    return None
