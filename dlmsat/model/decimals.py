"""Exact decimal costs, whatever the host has made of its decimal context."""

import math
import operator
from collections.abc import Callable, Iterator
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from numbers import Integral, Rational, Real
from typing import Any

Operation = Callable[[Any, Any], Any]


def context_of(digits: int) -> Context:
    return Context(
        digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, flags=[], traps=[]
    )


EXACT = context_of(MAX_PREC)
RECURRING, SHORT = context_of(40), context_of(36)
ROUNDED_DIGITS, ROUNDED_PLACES = 12, 8


def decimal_of(number: Any) -> Decimal:
    """A number as it prints, or a fraction to 40 digits if it has no end. NaN if it is neither.

    >>> decimal_of(0.1)
    Decimal('0.1')
    """
    if isinstance(number, Integral):
        return Decimal(int(number))
    if not isinstance(number, Rational):
        return EXACT.create_decimal(str(number))
    numerator, denominator = int(number.numerator), int(number.denominator)
    places = denominator.bit_length()  # enough for any fraction that ends
    digits, rest = divmod(numerator * 10**places, denominator)
    if rest:
        return RECURRING.divide(numerator, denominator)
    return EXACT.add(EXACT.normalize(EXACT.scaleb(digits, -places)), 0)


def sum_of(digits_by_exponent: dict[int, int]) -> "Cost":
    """
    >>> sum_of({2: 1, -3: 500})
    Decimal('100.5')
    """
    total = Decimal(0)
    for exponent, digits in digits_by_exponent.items():
        total = EXACT.add(total, EXACT.scaleb(digits, exponent))
    return Cost(EXACT.add(EXACT.normalize(total), 0))  # with zeros up to the point, and no further


def is_plainly_rounded(number: Decimal) -> bool:
    """Whether it has many digits, and most of them after the point. 0s and 9s do not count.

    >>> [is_plainly_rounded(decimal_of(x)) for x in (100 / 60, 123456781234.56, 1 + 1e-15)]
    [True, False, False]
    """
    whole, _, fraction = f"{number:f}".partition(".")
    before, after = (sum(map(part.count, "12345678")) for part in (whole, fraction))
    return after >= ROUNDED_PLACES and before + after >= ROUNDED_DIGITS


def in_short_parts(terms: list[tuple[Any, Any]]) -> Iterator[tuple[Any, Any]]:
    """The same sum, with each long exact coefficient split into terms that the core can hold.

    >>> [str(part) for part, _ in in_short_parts([(10**40 + 7, 1)])]
    ['1.00000000000000000000000000000000000E+40', '7']
    """
    for coefficient, factors in terms:
        rest = decimal_of(coefficient)
        while len(rest.as_tuple().digits) > SHORT.prec and not is_plainly_rounded(rest):
            yield (part := SHORT.plus(rest)), factors
            rest = EXACT.subtract(rest, part)
        yield rest, factors


def without_fractions(
    terms: list[tuple[Any, Any]], lower: Any, upper: Any
) -> tuple[list[tuple[Decimal, Any]], Any, Any, int]:
    """A constraint times the common denominator of its fractions, and that denominator."""
    numbers = [lower, upper, *(coefficient for coefficient, _ in terms)]
    scale = math.lcm(*{int(each.denominator) for each in numbers if isinstance(each, Rational)})

    def scaled(number: Any) -> Any:
        if number is None or isinstance(number, Rational):
            return number and int(number.numerator) * (scale // int(number.denominator))
        return EXACT.multiply(decimal_of(number), scale)

    return [(scaled(a), factors) for a, factors in terms], scaled(lower), scaled(upper), scale


def with_misses(
    weight: int | Decimal, real: float, misses: dict[int, tuple[Any, int]], weights: list[Any]
) -> "int | Cost":
    """The weight, plus the costs of real variables, plus what the broken soft constraints cost."""
    from fractions import Fraction

    total = Fraction(weight) + Fraction(decimal_of(real))
    for clause, (miss, scale) in misses.items():
        total += Fraction(weights[clause]) * Fraction(decimal_of(miss)) / scale
    is_whole = total.denominator == 1 and isinstance(weight, int)
    return int(total) if is_whole else Cost(decimal_of(total))


def as_cost(result: Any) -> Any:
    if isinstance(result, tuple):
        return tuple(map(as_cost, result))
    return Cost(result) if isinstance(result, Decimal) else result


def arithmetic(plain: Operation, decimal: Operation | None = None) -> tuple[Operation, Operation]:
    """An operator's method and its reflection. ``decimal`` replaces it where both are exact."""

    def apply(cost: Decimal, other: Any, order: int) -> Any:
        if isinstance(other, Decimal | Integral):
            other = Decimal(other if isinstance(other, Decimal) else int(other))
            return as_cost((decimal or plain)(*(Decimal(cost), other)[::order]))
        if isinstance(other, Rational):
            from fractions import Fraction

            return plain(*(Fraction(cost), other)[::order])
        if isinstance(other, Real):
            return plain(*(float(cost), other)[::order])
        return NotImplemented

    return lambda cost, other: apply(cost, other, 1), lambda cost, other: apply(cost, other, -1)


def comparison(compare: Operation) -> Operation:
    def method(cost: Decimal, other: Any) -> Any:
        if isinstance(other, Integral):
            other = int(other)
        elif isinstance(other, Real) and not isinstance(other, Rational):
            other = float(other)
            nearest = other and math.isfinite(other) and float(cost) == other
            other = cost if nearest else Decimal.from_float(other)
        return compare(cost, other)

    return method


class Cost(Decimal):
    """A ``Decimal`` that also mixes with floats, and whose sums and differences are exact.

    Arithmetic with a float gives a float, and a cost equals the float that is nearest to it.

    >>> Cost("0.1") + Decimal("0.2"), Cost("0.25") + 0.5, Cost("0.1") == 0.1
    (Decimal('0.3'), 0.75, True)
    """

    __slots__ = ()

    __add__, __radd__ = arithmetic(operator.add, EXACT.add)
    __sub__, __rsub__ = arithmetic(operator.sub, EXACT.subtract)
    __mul__, __rmul__ = arithmetic(operator.mul)
    __truediv__, __rtruediv__ = arithmetic(operator.truediv)
    __floordiv__, __rfloordiv__ = arithmetic(operator.floordiv)
    __mod__, __rmod__ = arithmetic(operator.mod)
    __divmod__, __rdivmod__ = arithmetic(divmod)
    __pow__, __rpow__ = arithmetic(operator.pow)  # type: ignore[assignment]

    __eq__, __ne__ = comparison(Decimal.__eq__), comparison(Decimal.__ne__)
    __lt__, __le__ = comparison(Decimal.__lt__), comparison(Decimal.__le__)
    __gt__, __ge__ = comparison(Decimal.__gt__), comparison(Decimal.__ge__)
    __hash__ = Decimal.__hash__

    def __pos__(self) -> "Cost":
        return self

    def __neg__(self) -> "Cost":
        return Cost(EXACT.minus(self))

    def __abs__(self) -> "Cost":
        return Cost(self.copy_abs())

    def __round__(self, digits: Any = None) -> Any:
        if digits is None:
            return super().__round__()
        return Cost(EXACT.quantize(self, EXACT.scaleb(1, -digits)))
