"""A formula as the engines take it: clauses and hard rows only.

The new variables follow the user's, and are made only when the formula is solved. So they can never
clash with variables that the user adds later.
"""

from collections.abc import Sequence
from copy import copy
from itertools import count

from dlmsat.sat._core import Formula, values_of, with_replaced_clauses
from dlmsat.sat.modelling.compounds import Compound
from dlmsat.sat.modelling.constraints import add_unless, at_least_sides


def added_variables(formula: Formula) -> tuple[dict[int, int], dict[tuple[int, ...], int]]:
    """The excuse for each soft constraint, by its clause, and the variable for each product."""
    fresh = count(formula.variables + 1)
    soft = [compound.clause for compound in formula.compounds if compound.clause is not None]
    products = {term[1]: 0 for each in formula.compounds for term in each.terms if len(term[1]) > 1}
    return dict(zip(soft, fresh, strict=False)), dict(zip(products, fresh, strict=False))


def lowered(formula: Formula) -> Formula:
    """Each product gets a variable that equals it, and each soft constraint one that excuses it.

    The clauses keep their indices and weights, so costs and labels mean the same.
    """
    excuse_of, products = added_variables(formula)
    result = with_replaced_clauses(formula, {clause: [-x] for clause, x in excuse_of.items()})
    result.compounds, result.visible, result.excuses = [], formula.variables, []
    for product, own in products.items():
        result.extend([[own, *(-x for x in product)], *([-own, x] for x in product)])

    def add_rows(compound: Compound, escapes: list[int]) -> range:
        terms = [(a, products.get(product, product[0])) for a, product in compound.terms]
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


def lowered_start(formula: Formula, start: list[int]) -> list[int]:
    """With the added variables. Every excuse is true, since the check withdraws needless ones."""
    values = values_of(start, formula.variables)
    excuse_of, products = added_variables(formula)
    true = (own for each, own in products.items() if all(values[abs(x)] == (x > 0) for x in each))
    return [*start, *excuse_of.values(), *true]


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
