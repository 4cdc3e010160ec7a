"""A general constraint in the form that the encoder takes, which has only whole numbers."""

from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from dlmsat._core import Constraint
from dlmsat.model.rows import Terms

# A row that is not exact is rounded so finely that its sum is off by at most the second of these.
# The two add up to less than the tolerance, so each solution of the view is one of the formula.
WIDENING, ROUNDING = Fraction(9, 10**7), Fraction(5, 10**8)


class Comparison(NamedTuple):
    """A sum is between two limits, or if it ``differs`` it is not. None is no limit."""

    terms: Terms
    lower: int | None
    upper: int | None
    only_if: tuple[int, ...]
    differs: bool


def comparison_of(
    constraint: Constraint, ranges: dict[int, tuple[int, int]], constants: dict[int, float]
) -> Comparison:
    """``ranges`` are those of the integers, and ``constants`` the values of the real variables."""
    products, lower, upper, only_if, demand, is_exact, _, _ = constraint
    terms = [(a, x) for a, (x,) in products]
    if is_exact:
        return Comparison(terms, lower, upper, only_if, demand == "differs")
    constant = sum(Fraction(a) * Fraction(constants[x]) for a, x in terms if x in constants)
    terms, scale = [(Fraction(a), x) for a, x in terms if x not in constants], 1
    if any(a.denominator > 1 for a, _ in terms):
        reach = sum(max(map(abs, ranges.get(x, [1]))) for _, x in terms)
        scale = 10 ** len(str(ceil(reach / ROUNDING / 2)))
    return Comparison(
        [(whole, x) for a, x in terms if (whole := round(a * scale))],
        None if lower is None else ceil((Fraction(lower) - constant - WIDENING) * scale),
        None if upper is None else floor((Fraction(upper) - constant + WIDENING) * scale),
        only_if,
        differs=False,
    )
