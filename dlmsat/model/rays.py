"""Checks that a formula is unbounded. It shares no code with the search for a ray."""

from fractions import Fraction

from dlmsat._core import Formula, column_of, costs_of, numbers_in

ROUNDING = Fraction(1, 10**12)  # of the terms of a constraint that is not exact


def is_ray(formula: Formula, values: bytes, direction: dict[int, Fraction]) -> bool:
    """Whether a solution of a lowered formula gets cheaper for ever in this direction.

    Some multiple of the direction is whole, so integers need no more care than that.
    """
    for variable, step in direction.items():
        _, lower, upper = column_of(formula, variable) or (None, 0, 1)
        if step and (upper if step > 0 else lower) is not None:
            return False
    numbers = numbers_in(formula, values)
    for each in formula.general_constraints():
        if each.demand == "differs" or any(numbers[abs(x)] != (x > 0) for x in each.only_if):
            continue
        steps = [Fraction(str(a)) * direction[x] for a, (x,) in each.terms if x in direction]
        noise = 0 if each.is_exact else ROUNDING * sum(map(abs, steps))
        if (each.lower is not None and sum(steps) < -noise) or (
            each.upper is not None and sum(steps) > noise
        ):
            return False
    steps = [Fraction(cost) * direction.get(x, 0) for x, cost in costs_of(formula).items()]
    return sum(steps) < -1000 * ROUNDING * sum(map(abs, steps))
