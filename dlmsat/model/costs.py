"""Between the user's costs, which may be any numbers, and the whole ones that engines count.

``decimal`` is slow to import, so it is loaded only for a formula whose unit is not 1.
"""

import sys
from typing import TYPE_CHECKING, Any

from dlmsat._core import (
    Formula,
    count_remainders,
    decimals_of,
    has_real_cost,
    is_plain,
    whole_total,
)

if TYPE_CHECKING:
    from decimal import Decimal

REAL_DIGITS = 13  # the rest of a sum of floats is noise


def level_of_user() -> int:
    """The stack level, as the caller counts it, of the nearest code outside this package."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("dlmsat."):
        level, frame = level + 1, frame.f_back
    return level


def as_weight(units: int, formula: Formula) -> "int | Decimal":
    """A whole cost as a weight of the user's. Of a lower bound, this is a true lower bound.

    >>> formula = Formula()
    >>> formula.add_clause([1], weight=0.125)
    >>> as_weight(750, formula)
    Decimal('0.75')
    """
    if not (decimals_of(formula) or count_remainders(formula)):
        return units
    from dlmsat.model.decimals import sum_of

    return sum_of({-decimals_of(formula): units})


def as_objective(weight: Any, formula: Formula) -> Any:
    """The value of the objective at this weight. It is a float if it depends on real variables."""
    if formula.offset is not None:
        weight = -formula.offset - weight if formula.maximizes else formula.offset + weight
    if is_plain(formula) or not has_real_cost(formula):
        return weight
    return float(f"{float(weight):.{REAL_DIGITS}g}") + 0.0  # which is not -0


def as_given(units: int, formula: Formula) -> Any:
    return as_objective(as_weight(units, formula), formula)


def meets(cost: Any, target: Any, formula: Formula) -> bool:
    target = float(target) if isinstance(cost, float) else target
    return cost is not None and (cost >= target if formula.maximizes else cost <= target)


def relative_gap(cost: "int | Decimal", bound: "int | Decimal") -> float:
    """How far the optimum can be from the cost, as a part of the cost.

    >>> relative_gap(-200, -203), relative_gap(0, 0), relative_gap(0, -1)
    (0.015, 0.0, inf)
    """
    if cost == bound:
        return 0.0
    return abs(float(cost - bound) / float(cost)) if cost else float("inf")


def as_stored(cost: "float | Decimal", formula: Formula) -> int:
    """A whole cost, at most the sum of all weights, at which a model is as good as ``cost``."""
    decimals, total = decimals_of(formula), whole_total(formula)
    if isinstance(cost, int) and not decimals and formula.offset is None:
        units = min(cost, total)
    else:
        from dlmsat.model.decimals import EXACT, decimal_of

        value = EXACT.minus(decimal_of(cost)) if formula.maximizes else decimal_of(cost)
        weight = EXACT.max(EXACT.subtract(value, formula.offset or 0), 0)
        units = int(EXACT.min(EXACT.scaleb(weight, decimals), total))
    return max(0, units - count_remainders(formula))


def ceiling_of(formula: Formula) -> int:
    """The least whole cost that ``formula.top_cost`` rules out. It may be above every cost."""
    if formula.top_cost is None:
        return 2**64 - 1
    from math import ceil

    from dlmsat.model.decimals import EXACT

    return min(ceil(EXACT.scaleb(formula.top_cost, decimals_of(formula))), 2**64 - 1)
