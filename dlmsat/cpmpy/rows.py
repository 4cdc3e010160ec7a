"""Adding a sum of literals to a formula: as clauses where it is no more than that, else a row."""

from collections.abc import Sequence

from dlmsat.sat._core import Formula

Terms = list[tuple[int, int]]


def add_at_most(formula: Formula, terms: Terms, most: int, only_if: Sequence[int]) -> None:
    positive, constant = normalised(terms)
    clauses = as_clauses(positive, most - constant)
    if clauses is None:
        formula.add_linear(positive, upper=most - constant, only_if=list(only_if) or None)
    else:
        unless = [-literal for literal in only_if]
        formula.extend([clause + unless for clause in clauses])


def add_equal(formula: Formula, terms: Terms, total: int, only_if: Sequence[int]) -> None:
    """An equation stays one row if it can, since the searches make use of that."""
    sides = [(terms, total), ([(-weight, literal) for weight, literal in terms], -total)]
    positive, constant = normalised(terms)
    if only_if or as_clauses(positive, total - constant) is not None:
        for side, most in sides:
            add_at_most(formula, side, most, only_if)
    else:
        formula.add_linear(positive, total - constant, total - constant)


def normalised(terms: Terms) -> tuple[Terms, int]:
    """The same sum as positive multiples of literals of distinct variables, and a constant."""
    weights: dict[int, int] = {}
    constant = 0
    for weight, literal in terms:
        if literal < 0:
            constant, weight, literal = constant + weight, -weight, -literal
        weights[literal] = weights.get(literal, 0) + weight
    constant += sum(weight for weight in weights.values() if weight < 0)
    positive = [(abs(weight), x if weight > 0 else -x) for x, weight in weights.items() if weight]
    return positive, constant


def as_clauses(terms: Terms, most: int) -> list[list[int]] | None:
    """A bound on a normalised sum as units and at most one clause, or None if it is more."""
    if most < 0:
        return [[]]
    units = [[-literal] for weight, literal in terms if weight > most]
    rest = [term for term in terms if term[0] <= most]
    excess = sum(weight for weight, _ in rest) - most
    if excess <= 0:
        return units
    if all(weight >= excess for weight, _ in rest):
        return [*units, [-literal for _, literal in rest]]
    return None
