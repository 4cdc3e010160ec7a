"""A constraint on one or two integers as clauses, in their direct or order encodings."""

from dlmsat._core import Constraint
from dlmsat.model.encoding.choosing import DIRECT, ORDER, Choice, is_equation
from dlmsat.model.encoding.integers import Code

Clauses = list[list[int]]
Sum = list[tuple[int, Code]]


def as_clauses(constraint: Constraint, codes: dict[Choice, Code]) -> Clauses | None:
    """Without its conditions. None if it is longer, or its integers lack the encoding for that."""

    def terms_in(kind: str) -> Sum:
        terms = [(a, found) for a, (x,) in constraint.terms if (found := codes.get((x, kind)))]
        return terms if len(terms) == len(constraint.terms) else []

    lower, upper, holds = constraint.lower, constraint.upper, constraint.demand == "within"
    if len(constraint.terms) > 2:
        return None
    if is_equation(constraint) and (terms := terms_in(DIRECT)):
        return by_value(terms, lower, holds)
    if not (holds and (terms := terms_in(ORDER))):
        return None
    clauses = [] if upper is None else by_order(terms, upper)
    return clauses if lower is None else clauses + by_order([(-a, x) for a, x in terms], -lower)


def by_order(terms: Sum, most: int) -> Clauses:
    """``a x + b y <= most``: each lower bound on one term gives an upper bound on the other."""
    ladders = []  # each term as a positive multiple of how many rungs of a ladder are true
    for coefficient, code in sorted(terms, key=lambda term: len(term[1].literals)):
        if coefficient > 0:
            most -= coefficient * code.least
            ladders.append((coefficient, code.literals))
        else:
            most -= coefficient * code.most
            ladders.append((-coefficient, [-x for x in reversed(code.literals)]))
    (a, first), (b, second) = ladders if len(ladders) == 2 else [(1, []), *ladders]
    clauses: Clauses = []
    for height in range(len(first) + 1):
        room = (most - a * height) // b
        if room < len(second):
            clause = [-first[height - 1]] if height else []
            if room < 0:
                return [*clauses, clause]
            clause.append(-second[room])
            clauses.append(clause)
    return clauses


def by_value(terms: Sum, total: int, equal: bool) -> Clauses:
    """``a x + b y`` is or is not ``total``: each value of one term matches at most one other."""

    def match(coefficient: int, code: Code, product: int) -> list[int]:
        value, remainder = divmod(product, coefficient)
        is_possible = not remainder and code.least <= value <= code.most
        return [code.literals[value - code.least]] if is_possible else []

    if len(terms) == 1:
        found = match(*terms[0], total)
        return [found] if equal else [[-x] for x in found]
    clauses = []
    for (a, first), other in (terms, terms[::-1]) if equal else (terms,):
        for value, literal in enumerate(first.literals, first.least):
            found = match(*other, total - a * value)
            clauses += [[-literal, *found]] if equal else [[-literal, -x] for x in found]
    return clauses
