"""An objective with fractions or products, as soft clauses and a constant."""

from collections import Counter
from copy import copy
from typing import Any

from dlmsat.sat._core import Formula, add_weighted
from dlmsat.sat.costs import warn_if_rounded
from dlmsat.sat.decimals import Cost, decimal_of
from dlmsat.sat.modelling.sums import Exact, Product, collected


def with_positive_products(sums: dict[Product, Exact]) -> dict[Product, Exact]:
    """The same function, in which only the constant may be negative. It needs no new variables.

    A product with a negative coefficient is rewritten by -ab = a(1-b) + (1-a) - 1, and so on.

    >>> with_positive_products({(1, 2): -3, (1,): 1})
    {(-1,): 2, (1, -2): 3, (): -2}
    """
    result: dict[Product, Any] = Counter()
    for product, coefficient in sums.items():
        if coefficient > 0 or not product:
            result[product] += coefficient
            continue
        for place in range(len(product)):
            result[*product[:place], -product[place]] -= coefficient
        result[()] += coefficient
    for (literal,) in [product for product in result if len(product) == 1]:
        if both := min(result[literal,], result[-literal,]):
            result[literal,] -= both
            result[-literal,] -= both
            result[()] += both
    return {product: each for product, each in result.items() if each}


def add_general_objective(formula: Formula, terms: Any, maximize: bool) -> None:
    sums, variables = collected(terms)
    costs = with_positive_products({key: -each if maximize else each for key, each in sums.items()})
    constant, warned = costs.pop((), 0), formula.rounded
    for target in copy(formula), formula:  # a first pass finds any fault before the formula changes
        target.extend(Formula(variables=variables, weighted=True))
        for product, weight in costs.items():
            add_weighted(target, [-x for x in product], weight if weight % 1 else int(weight))
    formula.offset = Cost(decimal_of(constant)) if constant % 1 else int(constant)
    formula.maximizes = maximize
    if not warned:
        warn_if_rounded(formula)
