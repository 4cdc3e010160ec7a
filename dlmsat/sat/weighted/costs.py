"""Between the user's costs, which may be decimal, and the formula's, which are whole numbers."""

from typing import TYPE_CHECKING

from dlmsat.sat._core import Formula

if TYPE_CHECKING:
    from decimal import Decimal


def as_given(cost: int, formula: Formula) -> "int | Decimal":
    """
    >>> as_given(750, Formula(weighted=True, decimals=3))
    Decimal('0.75')
    """
    if not formula.decimals:
        return cost
    from decimal import Decimal

    whole, fraction = divmod(cost, 10**formula.decimals)
    return Decimal(f"{whole}.{fraction:0{formula.decimals}}".rstrip("0"))


def as_stored(cost: "int | Decimal", formula: Formula) -> int:
    """The largest whole cost that does not exceed ``cost``."""
    numerator, denominator = min(cost, formula.total_weight).as_integer_ratio()
    return min(int(numerator * 10**formula.decimals // denominator), formula.total_weight)
