"""Between the user's weights and costs, which may be any numbers, and the formula's whole ones.

``decimal`` is slow to import, so it is loaded only for a formula whose unit is not 1.
"""

import sys
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING, SupportsFloat, SupportsIndex

from dlmsat.errors import InputWarning
from dlmsat.sat._core import Formula, add_weighted, cut_off

if TYPE_CHECKING:
    from decimal import Decimal

    from dlmsat.sat.decimals import Cost as Cost
else:

    def __getattr__(name: str) -> type:
        if name != "Cost":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from dlmsat.sat.decimals import Cost

        return Cost


def add_soft(formula: Formula, clause: Iterable[SupportsIndex], weight: SupportsFloat) -> None:
    """Append a soft clause with the user's weight. A float counts as it prints.

    The whole weights so far may be restated, and then ``formula.unit`` changes. The first weight
    that makes the formula round warns.

    >>> formula = Formula()
    >>> add_soft(formula, [1], 3)
    >>> add_soft(formula, [-1], 0.25)
    >>> formula.weights(), formula.unit
    ([300, 25], Decimal('0.01'))
    """
    warned = formula.rounded
    add_weighted(formula, clause, weight)
    if not warned:
        warn_if_rounded(formula)


def warn_if_rounded(formula: Formula, prefix: str = "") -> None:
    if not formula.rounded:
        return
    from dlmsat.sat.decimals import rounded_up

    warnings.warn(
        f"{prefix}the search rounds the weights down to 18 digits of their sum, here to multiples "
        f"of {formula.unit:e}; costs are exact, but an optimum is proved only to within "
        f"{rounded_up(precision(formula)):e}",
        InputWarning,
        stacklevel=level_of_user(),
    )


def level_of_user() -> int:
    """The stack level, as the caller counts it, of the nearest code outside this package."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("dlmsat."):
        level, frame = level + 1, frame.f_back
    return level


def as_given(units: int, formula: Formula) -> "int | Cost":
    """A whole cost in the user's terms. Of a lower bound, this is a true lower bound.

    >>> as_given(750, Formula(weighted=True, decimals=3))
    Decimal('0.75')
    """
    if not (formula.decimals or formula.rounded):
        return as_objective(units, formula)
    from dlmsat.sat.decimals import sum_of

    return as_objective(sum_of({-formula.decimals: units}), formula)


def as_objective(weight: "int | Cost", formula: Formula) -> "int | Cost":
    """The value of a linear objective, if there is one, with this weight of false soft clauses."""
    if formula.offset is None:
        return weight
    value: int | Cost = -formula.offset - weight if formula.maximizes else formula.offset + weight  # type: ignore[assignment]
    return value


def meets(cost: "int | Decimal | None", target: "Decimal", formula: Formula) -> bool:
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
    """The largest whole cost that does not exceed ``cost``, nor the sum of all weights."""
    if isinstance(cost, int) and not formula.decimals and formula.offset is None:
        return min(cost, formula.total_weight)
    from dlmsat.sat.decimals import EXACT, decimal_of

    value = EXACT.minus(decimal_of(cost)) if formula.maximizes else decimal_of(cost)
    weight = EXACT.max(EXACT.subtract(value, formula.offset or 0), 0)
    return int(EXACT.min(EXACT.scaleb(weight, formula.decimals), formula.total_weight))


def ceiling_of(formula: Formula) -> int:
    """The least whole cost that ``formula.top_cost`` rules out. It may be above every cost."""
    if formula.top_cost is None:
        return 2**64 - 1
    from math import ceil

    from dlmsat.sat.decimals import EXACT

    return min(ceil(EXACT.scaleb(formula.top_cost, formula.decimals)), 2**64 - 1)


def true_cost(formula: Formula, values: bytes, units: int) -> "int | Cost":
    """What a model costs in the weights as given. ``units`` is ``formula.evaluate(values)``."""
    if not formula.rounded:
        return as_given(units, formula)
    from dlmsat.sat.decimals import sum_of

    return as_objective(sum_of({-formula.decimals: units, **cut_off(formula, values)}), formula)


def precision(formula: Formula) -> "int | Cost":
    """The most by which a model that is optimal in whole weights can exceed the true optimum."""
    if not formula.rounded:
        return 0
    from dlmsat.sat.decimals import sum_of

    return sum_of(cut_off(formula))
