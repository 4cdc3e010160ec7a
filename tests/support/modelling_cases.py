"""Small problems in the user's terms, and their costs by brute force in fractions."""

from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from hypothesis import strategies as st

from dlmsat import Formula

VARIABLES = 5
ASSIGNMENTS = list(product(*((-v, v) for v in range(1, VARIABLES + 1))))


def exact(number):
    return Fraction(str(number))


def value_of(terms, model):
    as_tuple = ((a, x if isinstance(x, tuple) else (x,)) for a, x in terms)
    return sum(exact(a) * prod(x in model for x in literals) for a, literals in as_tuple)


class Rule(NamedTuple):
    terms: list
    lower: float | None
    upper: float | None
    weight: float | None
    only_if: list

    def holds(self, model):
        value = value_of(self.terms, model)
        is_low = self.lower is not None and value < exact(self.lower)
        is_high = self.upper is not None and value > exact(self.upper)
        return not ((is_low or is_high) and set(self.only_if) <= set(model))


class Model(NamedTuple):
    rules: list
    objective: list | None
    maximize: bool

    def formula(self):
        formula = Formula(variables=VARIABLES)
        for number, (terms, lower, upper, weight, only_if) in enumerate(self.rules):
            extras = {"weight": weight, "only_if": only_if or None, "label": f"rule {number}"}
            formula.add_linear(terms, lower, upper, **extras)
        if self.objective is not None:
            formula.set_objective(self.objective, maximize=self.maximize)
        return formula

    @property
    def sign(self):
        return -1 if self.objective is not None and self.maximize else 1

    def costs(self):
        """By model, the objective with the broken weights counted against it."""
        costs = {}
        for model in ASSIGNMENTS:
            broken = [rule.weight for rule in self.rules if not rule.holds(model)]
            if None not in broken:
                penalty = self.sign * sum(map(exact, broken))
                costs[model] = value_of(self.objective or [], model) + penalty
        return costs

    def best(self, costs):
        return self.sign * min(self.sign * cost for cost in costs.values())


literals = st.sampled_from([*range(1, VARIABLES + 1), *range(-VARIABLES, 0)])
numbers = st.integers(-4, 4) | st.sampled_from([0.1, 0.2, 0.3, -0.25, 1.5, 1e-3, 1200.75])


@st.composite
def models(draw, soft=True, objective=True):
    factors = literals | literals | st.lists(literals, max_size=3).map(tuple)
    sums = st.lists(st.tuples(numbers, factors), min_size=1, max_size=5)
    rules = []
    for terms in draw(st.lists(sums, min_size=1, max_size=5)):
        reached = value_of(terms, draw(st.sampled_from(ASSIGNMENTS)))
        value, below, above = (float(reached + step) for step in (0, Fraction(-1, 2), 1))
        bounds = [(value, None), (None, value), (value, value), (below, above)]
        weight = draw(st.sampled_from([None, None, 2, 0.5, 0])) if soft else None
        only_if = draw(st.just([]) | st.lists(literals, max_size=2))
        rules.append(Rule(terms, *draw(st.sampled_from(bounds)), weight, only_if))
    goal = draw(st.none() | sums) if objective else None
    return Model(rules, goal, draw(st.booleans()))
