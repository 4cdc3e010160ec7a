"""Adding a sum of literals to a formula: as clauses where it is no more than that, else a row."""

from collections.abc import Sequence

from dlmsat._core import Formula, append_clause, append_linear

Terms = list[tuple[int, int]]

MOST_TERMS = 10_000  # a longer sum is not examined, since no time limit could interrupt that


def append_sum(
    formula: Formula, terms: Terms, lower: int | None, upper: int | None, only_if: Sequence[int]
) -> None:
    """An equation stays one row if it can, since the searches make use of that."""
    sides = [] if upper is None else [(1, upper)]
    sides += [] if lower is None else [(-1, -lower)]
    found = [as_clauses(terms, *side) for side in sides] if len(terms) <= MOST_TERMS else [None]
    if not any(each is not None for each in found) or (None in found and not only_if):
        append_linear(formula, terms, lower, upper, only_if)
        return
    unless = [-literal for literal in only_if]
    for (sign, _), clauses in zip(sides, found, strict=True):
        if clauses is None:
            least, most = (None, upper) if sign > 0 else (lower, None)
            append_linear(formula, terms, least, most, only_if)
        for clause in clauses or ():
            append_clause(formula, clause + unless)


def as_clauses(terms: Terms, sign: int, most: int) -> list[list[int]] | None:
    """``sign * sum <= most`` as units and at most one clause, or None if it says more than that."""
    costs = []  # each with the literal that avoids it
    for coefficient, literal in terms:
        if (cost := sign * coefficient) > 0:
            costs.append((cost, -literal))
        elif cost:
            costs.append((-cost, literal))
            most -= cost
    if most < 0:
        return [[]]
    units = [[literal] for cost, literal in costs if cost > most]
    rest = [cost for cost, _ in costs if cost <= most]
    if (excess := sum(rest) - most) <= 0:
        return units
    return [*units, [x for cost, x in costs if cost <= most]] if min(rest) >= excess else None
