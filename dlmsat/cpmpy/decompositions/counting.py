"""Constraints and functions on how often values occur."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any

from dlmsat.common.budgets import Steps
from dlmsat.cpmpy.decompositions.sizes import check_size, dense_values
from dlmsat.cpmpy.expressions import all_of, any_of, implies, negation, sum_of
from dlmsat.cpmpy.flattening import Flattener


def in_domain(f: Flattener, x: Any, values: list[int]) -> Any:
    return any_of(x == value for value in values)


def count(f: Flattener, items: list[Any], value: Any) -> Any:
    return sum_of(x == value for x in items)


def among(f: Flattener, items: list[Any], values: list[int]) -> Steps[Any]:
    check_size("Among", len(items) * len(values))
    total = yield from f.linear(((1, count(f, items, value)) for value in sorted(set(values))), [])
    total.ub = min(total.ub, len(items))
    return total


def cardinalities(
    f: Flattener, items: list[Any], values: list[int], counts: list[Any], is_closed: bool
) -> Any:
    def rules() -> Iterator[Any]:
        yield all_of(count(f, items, a) == n for a, n in zip(values, counts, strict=True))
        if is_closed:
            yield all_of(in_domain(f, x, values) for x in items)
        if len(set(values)) == len(values):  # this follows, but clause learning is slow to see it
            yield sum_of(counts) == len(items) if is_closed else sum_of(counts) <= len(items)

    check_size("GlobalCardinalityCount", len(items) * len(values))
    return all_of(rules())


def all_different(f: Flattener, items: list[Any], exceptions: list[int]) -> Any:
    if (values := dense_values("AllDifferent", items)) is not None:
        excepted = set(exceptions)
        return all_of(count(f, items, value) <= 1 for value in values if value not in excepted)
    pairs = combinations(items, 2)
    if exceptions:
        return all_of(any_of([x != y, in_domain(f, x, exceptions)]) for x, y in pairs)
    return all_of(x != y for x, y in pairs)


def all_equal(f: Flattener, *items: Any) -> Any:
    return all_of(x == y for x, y in pairwise(items))


def all_equal_except(f: Flattener, items: list[Any], exceptions: list[int]) -> Any:
    check_size("AllEqualExceptN", len(items) * (len(items) - 1) // 2 * len(exceptions))
    return all_of(
        any_of([x == y, in_domain(f, x, exceptions), in_domain(f, y, exceptions)])
        for x, y in combinations(items, 2)
    )


def distinct_values(f: Flattener, items: list[Any], exceptions: list[int]) -> Steps[Any]:
    if (values := dense_values("NValue", items)) is not None:
        found = (in_domain(f, value, items) for value in values if value not in exceptions)
    else:  # the items that are the first with their value
        found = (negation(in_domain(f, x, items[:i] + exceptions)) for i, x in enumerate(items))
    total = yield from f.linear([(1, sum_of(found))], [])
    total.lb = max(total.lb, 1 if items and not exceptions else 0)
    total.ub = min(total.ub, len(items))
    return total


def inverse_functions(f: Flattener, forward: list[Any], backward: list[Any]) -> Any:
    def rules() -> Iterator[Any]:
        for i, x in enumerate(forward):
            yield in_domain(f, x, list(range(len(backward))))
            yield all_of((x == j) == (y == i) for j, y in enumerate(backward))

    check_size("Inverse", 2 * len(forward) * len(backward))
    return all_of(rules())


def precedence(f: Flattener, items: list[Any], values: list[int]) -> Steps[Any]:
    check_size("Precedence", len(items) * len(values))
    rules = []
    for earlier, later in pairwise(values):
        has_occurred = False
        for x in items:
            rules.append(implies(x == later, has_occurred))
            has_occurred = yield from f.literal(any_of([has_occurred, x == earlier]))
    return all_of(rules)
