"""A comparison on one or two integers as clauses, if their encodings allow that."""

from collections.abc import Sequence

from dlmsat.model.encoding.comparisons import Comparison
from dlmsat.model.encoding.integers import BINARY, DIRECT, ORDER, Choice, Code

Clauses = list[list[int]]
Sum = list[tuple[int, Code]]


def as_clauses(comparison: Comparison, codes: dict[Choice, Code]) -> Clauses | None:
    """Without its conditions. None if it is longer, or its integers lack the encoding for that."""
    terms, lower, upper, _, differs = comparison
    if not 0 < len(terms) <= 2:
        return None
    if lower is not None and lower == upper:
        if len(terms) == 1:
            a, x = terms[0]
            code = codes.get((x, DIRECT)) or codes.get((x, ORDER)) or codes.get((x, BINARY))
            return None if code is None else by_one_value(a, code, lower, differs)
        if len(direct := [(a, codes[x, DIRECT]) for a, x in terms if (x, DIRECT) in codes]) == 2:
            return by_value(direct, lower, differs)
    ordered = [(a, codes[x, ORDER]) for a, x in terms if (x, ORDER) in codes]
    if differs or len(ordered) < len(terms):
        return None
    clauses = [] if upper is None else by_order(ordered, 1, upper)
    return clauses if lower is None else clauses + by_order(ordered, -1, -lower)


def by_order(terms: Sum, sign: int, most: int) -> Clauses:
    """``sign (a x + b y) <= most``: each lower bound on one term bounds the other from above."""
    ladders: list[tuple[int, Sequence[int]]] = []  # a term is a multiple of how many rungs are true
    for coefficient, code in terms:
        if (step := sign * coefficient) > 0:
            most -= step * code.least
            ladders.append((step, code.literals))
        else:
            most -= step * code.most
            ladders.append((-step, range(1 - code.literals.stop, 1 - code.literals.start)))
    (a, first), (b, second) = ladders if len(ladders) == 2 else [(1, ()), *ladders]
    if len(first) > len(second):
        (a, first), (b, second) = (b, second), (a, first)
    if most < 0:
        return [[]]
    clauses = [[-second[most // b]]] if most // b < len(second) else []
    lowest = max((most - b * len(second)) // a, 0) + 1  # the heights below it leave room for all
    highest = min(most // a, len(first))  # and those above it for none
    clauses += [[-first[h - 1], -second[(most - a * h) // b]] for h in range(lowest, highest + 1)]
    return [*clauses, [-first[highest]]] if highest < len(first) else clauses


def by_one_value(coefficient: int, code: Code, total: int, differs: bool) -> Clauses:
    value, remainder = divmod(total, coefficient)
    if remainder or not code.least <= value <= code.most:
        return [] if differs else [[]]
    literals = code.literals_fixing(value)
    return [[-x for x in literals]] if differs else [[x] for x in literals]


def by_value(terms: Sum, total: int, differs: bool) -> Clauses:
    """``a x + b y`` is or is not ``total``: each value of one term matches at most one other."""
    clauses = []
    for (a, first), (b, second) in (terms,) if differs else (terms, terms[::-1]):
        for value, literal in enumerate(first.literals, first.least):
            match, remainder = divmod(total - a * value, b)
            if not remainder and second.least <= match <= second.most:
                other = second.literals[match - second.least]
                clauses.append([-literal, -other if differs else other])
            elif not differs:
                clauses.append([-literal])
    return clauses
