"""Functions that compute with their arguments, or pick one of them."""

from itertools import product
from math import prod
from typing import Any

from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalfunctions import Abs

from dlmsat.common.budgets import Steps
from dlmsat.cpmpy.decompositions.sizes import span
from dlmsat.cpmpy.expressions import (
    MOST_VALUES,
    all_of,
    any_of,
    bounds,
    defined_if,
    implies,
    key_of,
    sum_of,
    weighted_sum,
)
from dlmsat.cpmpy.flattening import Flattener

MOST_VALUES_OF_FACTOR = 16  # beyond which a product is made by binary digits, and not by cases


def minimum(f: Flattener, *items: Any) -> Steps[Any]:
    least = f.integer(min(bounds(x)[0] for x in items), min(bounds(x)[1] for x in items))
    yield from f.require(all_of(least <= x for x in items))
    yield from f.require(any_of(least >= x for x in items))
    return least


def maximum(f: Flattener, *items: Any) -> Steps[Any]:
    most = f.integer(max(bounds(x)[0] for x in items), max(bounds(x)[1] for x in items))
    yield from f.require(all_of(most >= x for x in items))
    yield from f.require(any_of(most <= x for x in items))
    return most


def absolute(f: Flattener, x: Any) -> Steps[Any]:
    if isinstance(x, int):
        return abs(x)
    value, definitions = Abs(x).decompose()
    yield from f.require(all_of(definitions))
    return value


def multiplication(f: Flattener, x: Any, y: Any) -> Steps[Any]:
    x, y = sorted((x, y), key=lambda factor: bounds(factor)[1] - bounds(factor)[0])
    least, most = bounds(x)
    if least == most:
        return weighted_sum([(least, y)])
    if bounds(x) == bounds(y) == (0, 1):
        return all_of([x == 1, y == 1])
    corners = [a * b for a, b in product(bounds(x), bounds(y))]
    if key_of(x) == key_of(y):
        corners = [max(corner, 0) for corner in corners]
    if most - least < MOST_VALUES_OF_FACTOR:
        value, x = f.integer(min(corners), max(corners)), (yield from f.variable(x))
        cases = (implies(x == a, value == weighted_sum([(a, y)])) for a in range(least, most + 1))
        yield from f.require(all_of(cases))
        return value
    digits = [(2**place, f.boolean()) for place in range((most - least).bit_length())]
    yield from f.require(x == weighted_sum([(least, 1), *digits]))
    y = yield from f.variable(y)
    total = yield from f.linear([(least, y), *((a, digit * y) for a, digit in digits)], [])
    total.lb, total.ub = min(corners), max(corners)
    return total


def power(f: Flattener, base: Any, exponent: int) -> Steps[Any]:
    """By repeated squaring."""
    least, most = bounds(base)
    if max(-least, most, 1) ** min(exponent, 64) >= MOST_VALUES:
        raise NotSupportedError("a power may reach 2**63, which is past the limit")
    value: Any = 1
    for digit in f"{exponent:b}":
        value = yield from f.number(value * value, [])
        if digit == "1":
            value = yield from f.number(value * base, [])
    return value


def divided(f: Flattener, x: Any, y: Any) -> Steps[tuple[Any, Any]]:
    """The quotient, rounded towards 0, and the remainder. A divisor of 0 counts as 1."""
    least, most = bounds(x)
    divisor = yield from f.linear([(1, y), (1, y == 0)], [])
    extremes = {a for a in (*bounds(y), -1, 1) if a and bounds(y)[0] <= a <= bounds(y)[1]}
    extremes |= {1} if bounds(y)[0] <= 0 <= bounds(y)[1] else set()
    quotients = [a // b if a * b > 0 else -(-a // b) for a in (least, most) for b in extremes]
    room = max(map(abs, extremes)) - 1
    quotient = f.integer(min(quotients), max(quotients))
    remainder = f.integer(max(min(least, 0), -room), min(max(most, 0), room))
    rules = [
        x == sum_of([divisor * quotient, remainder]),
        abs(remainder) < abs(divisor),
        implies(x > 0, remainder >= 0),
        implies(x < 0, remainder <= 0),
    ]
    yield from f.require(all_of(rules))
    return quotient, remainder


def division(f: Flattener, x: Any, y: Any) -> Steps[Any]:
    return defined_if((yield from divided(f, x, y))[0], y != 0)


def modulo(f: Flattener, x: Any, y: Any) -> Steps[Any]:
    return defined_if((yield from divided(f, x, y))[1], y != 0)


def element(f: Flattener, items: list[Any], index: Any) -> Steps[Any]:
    """Among constants it is a sum, which a relaxation can bound."""
    first, last = bounds(index)
    places = range(max(first, 0), min(last + 1, len(items)))
    least, most = span([items[place] for place in places] or [0])
    if all(isinstance(items[place], int) for place in places):
        terms = ((items[place] - least, index == place) for place in places)
        value = yield from f.linear([(least, 1), (1, weighted_sum(terms))], [])
        value.lb, value.ub = least, most
    else:
        value = f.integer(least, most)
        yield from f.require(all_of(implies(index == i, value == items[i]) for i in places))
    return defined_if(value, all_of([index >= 0, index < len(items)]))


def nd_element(f: Flattener, items: list[Any], shape: list[int], indices: list[Any]) -> Steps[Any]:
    terms = [(prod(shape[axis + 1 :]), index) for axis, index in enumerate(indices)]
    place = yield from f.variable((yield from f.linear(terms, [])))
    inside = (all_of([i >= 0, i < size]) for i, size in zip(indices, shape, strict=True))
    return defined_if((yield from element(f, items, place)), all_of(inside))
