"""A formula as one objective and a list of constraints, for the formats that are made of sums.

The arithmetic is exact only in the decimal context that ``write`` sets.
"""

from collections.abc import Iterator
from decimal import Decimal

from dlmsat._core import Constraint, Formula, costs_of, is_rounded
from dlmsat.common.errors import InputError
from dlmsat.model.decimals import EXACT

Number = int | Decimal
Terms = list[tuple[Number, tuple[int, ...]]]
"""Coefficients with the literals that they multiply, of which a constant has none."""


def spelled(number: Number) -> str:
    """Without an exponent, unless the number is beyond the limit for integers."""
    number = EXACT.normalize(number)
    return f"{number:f}" if abs(number) < 2**63 else f"{number:e}"


def as_printed(number: Number | float) -> Number:
    return Decimal(repr(number)) if isinstance(number, float) else number


def is_reward(each: Constraint) -> bool:
    """Whether it is soft, and says just that all of its literals are true."""
    is_count = all(a == 1 == len(product) for a, product in each.terms) and each.is_exact
    rest = each.lower, each.upper, each.only_if, each.demand, each.scale
    return each.clause is not None and is_count and rest == (len(each.terms), None, (), "within", 0)


def objective_of(formula: Formula) -> Terms:
    """A soft clause costs its weight times the product of its negated literals.

    A reward costs its weight, less that weight times the product of its literals.
    """
    rewards = {each.clause: each for each in formula.general_constraints() if is_reward(each)}
    terms: Terms = [(cost, (variable,)) for variable, cost in costs_of(formula).items()]
    constant = formula.offset or 0
    for index, (clause, weight) in enumerate(
        zip(formula.clauses(), formula.weights(), strict=True)
    ):
        if weight and index in rewards:
            constant += weight
            terms.append((-weight, tuple(literal for _, (literal,) in rewards[index].terms)))
        elif weight:
            terms.append((weight, tuple(-literal for literal in clause)))
    return [(-a if formula.maximizes else a, each) for a, each in [*terms, (constant, ())] if a]


def constraints_of(formula: Formula) -> Iterator[tuple[object, Number | None, Constraint]]:
    """Each with its label and its weight. Clauses and rows take the form of the others."""

    def row(terms: list[tuple[int, int]], least: int, most: int | None) -> Constraint:
        return Constraint([(a, (x,)) for a, x in terms], least, most, (), "within", True, None, 0)

    labels, general = formula.labels, formula.general_constraints()
    soft = {each.clause: each for each in general}
    for index, (clause, weight) in enumerate(
        zip(formula.clauses(), formula.weights(), strict=True)
    ):
        own = soft.get(index) or row([(1, literal) for literal in clause], 1, None)
        yield labels.get(("clause", index)), weight, own
    for index, (terms, least, most) in enumerate(formula.linear_constraints()):
        upper = most if most < sum(a for a, _ in terms) else None
        yield labels.get(("row", index)), None, row(terms, least, upper)
    for index, each in enumerate(general):
        if each.clause is None:
            yield labels.get(("general", index)), None, each


def still_rounded(terms: Terms) -> Terms:
    """The terms of an inexact row that has no real variable, so that it reads back as inexact.

    If no coefficient looks rounded any more, the smallest gets an 18th digit.

    >>> still_rounded([(Decimal("0.1"), (1,))])
    [(Decimal('0.100000000000000001'), (1,))]
    """
    if any(is_rounded(a) for a, _ in terms):
        return terms
    (least, product), *rest = sorted(terms, key=lambda term: EXACT.abs(term[0])) or [(0, ())]
    if not is_rounded(longer := least + Decimal(1).scaleb(Decimal(least).adjusted() - 17)):
        raise InputError("the format cannot state an inexact row that has only these numbers")
    return [(longer, product), *rest]
