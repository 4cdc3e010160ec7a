"""A formula as the engines take it: clauses and hard rows only.

The new variables follow the user's, and are made only when the formula is solved. So they can never
clash with variables that the user adds later.
"""

from collections.abc import Sequence
from copy import copy
from itertools import count

from dlmsat.sat._core import Formula, with_replaced_clauses
from dlmsat.sat.modelling.compounds import Compound
from dlmsat.sat.modelling.constraints import add_unless, at_least_sides


def lowered(formula: Formula) -> Formula:
    """Each product gets a variable that equals it, and each soft constraint one that excuses it.

    The clauses keep their indices and weights, so costs and labels mean the same.
    """
    fresh = count(formula.variables + 1)
    soft = [compound.clause for compound in formula.compounds if compound.clause is not None]
    excuse_of = dict(zip(soft, fresh, strict=False))
    result = with_replaced_clauses(formula, {clause: [-x] for clause, x in excuse_of.items()})
    result.compounds, result.visible, result.excuses = [], formula.variables, []
    products: dict[tuple[int, ...], int] = {}

    def literal_for(product: tuple[int, ...]) -> int:
        if len(product) > 1 and product not in products:
            own = products[product] = next(fresh)
            result.extend([[own, *(-x for x in product)], *([-own, x] for x in product)])
        return products.get(product, product[0])

    def add_rows(compound: Compound, escapes: list[int]) -> range:
        terms = [(coefficient, literal_for(product)) for coefficient, product in compound.terms]
        first = result.rows
        if not escapes:
            lower = -float("inf") if compound.lower is None else compound.lower
            result.add_linear(terms, lower, compound.upper)
        for side, least in at_least_sides(terms, compound.lower, compound.upper) if escapes else ():
            add_unless(result, side, least, escapes)
        return range(first, result.rows)

    for index, compound in enumerate(formula.compounds):
        escapes = [-literal for literal in compound.only_if]
        if compound.clause is None:
            label = result.labels.pop(("compound", index), f"constraint with products {index + 1}")
            result.labels |= {("row", row): label for row in add_rows(compound, escapes)}
        else:
            excuse = excuse_of[compound.clause]
            result.excuses.append((excuse, add_rows(compound, [*escapes, excuse])))
    return result


def assuming(formula: Formula, assumptions: Sequence[int]) -> Formula:
    """A copy with a unit clause for each assumption."""
    result = copy(formula)
    result.extend([literal] for literal in assumptions)
    return result


def hard_constraints(formula: Formula) -> Formula:
    clauses = zip(formula.clauses(), formula.weights(), strict=True)
    hard = Formula((clause for clause, weight in clauses if weight is None), formula.variables)
    for row in formula.linear_constraints():
        hard.add_linear(*row)
    return hard
