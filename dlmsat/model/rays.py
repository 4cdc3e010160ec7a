"""Checks exactly that a formula is unbounded. It shares no code with the search for a ray."""

from fractions import Fraction

from dlmsat._core import Formula, column_of, costs_of, numbers_in


def is_ray(formula: Formula, values: bytes, direction: dict[int, Fraction]) -> bool:
    """Whether a solution gets cheaper for ever in this direction, once it has gone far enough.

    Some multiple of the direction is whole, so integers need no more care than that.
    """
    numbers, weights = numbers_in(formula, values), formula.weights()
    steps = [direction.get(variable, 0) for variable in range(len(numbers))]
    for variable, step in enumerate(steps):
        _, lower, upper = column_of(formula, variable) or (None, 0, 1)
        if step and (upper if step > 0 else lower) is not None:
            return False
    slope = Fraction(sum(Fraction(cost) * steps[x] for x, cost in costs_of(formula).items()))
    for each in formula.general_constraints():
        if each.demand == "differs" or any(numbers[abs(x)] != (x > 0) for x in each.only_if):
            continue
        terms = [(Fraction(str(a)), abs(x)) for a, (x, *_) in each.terms]
        if each.demand == "one nonzero" and any(steps[x] for _, x in terms):
            if sum(bool(numbers[x] or steps[x]) for _, x in terms) > 1:
                return False
            continue
        rise = sum(a * steps[x] for a, x in terms)
        if rise and (each.upper if rise > 0 else each.lower) is not None:
            if each.clause is None:
                return False
            if each.scale:
                slope += Fraction(weights[each.clause] or 0) * abs(rise) / each.scale
    return slope < 0
