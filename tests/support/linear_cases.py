"""Small problems with linear constraints, and their answers by brute force."""

from itertools import product
from typing import NamedTuple

from hypothesis import strategies as st

from dlmsat import Formula


def sum_under(terms, model):
    return sum(coefficient for coefficient, literal in terms if literal in model)


class Problem(NamedTuple):
    variables: int
    clauses: list
    rows: list  # terms, lower, upper
    objective: list | None
    maximize: bool

    def formula(self):
        formula = Formula(self.clauses, self.variables)
        for row in self.rows:
            formula.add_linear(*row)
        if self.objective is not None:
            formula.set_objective(self.objective, maximize=self.maximize)
        return formula

    def allows(self, model):
        sums = ((sum_under(terms, model), lower, upper) for terms, lower, upper in self.rows)
        return all(set(clause) & set(model) for clause in self.clauses) and all(
            (lower is None or lower <= value) and (upper is None or value <= upper)
            for value, lower, upper in sums
        )

    def assignments(self):
        return product(*([-v, v] for v in range(1, self.variables + 1)))

    def models(self):
        return list(filter(self.allows, self.assignments()))

    def optimum(self):
        values = [sum_under(self.objective, model) for model in self.models()]
        return (max if self.maximize else min)(values, default=None)

    def as_opb(self):
        def spelled(terms):
            return " ".join(f"{a:+} {'~' * (x < 0)}x{abs(x)}" for a, x in terms)

        lines = [f"* #variable= {self.variables}"]
        if self.objective is not None:
            lines.append(f"{'max' if self.maximize else 'min'}: {spelled(self.objective)} ;")
        for terms, lower, upper in [
            ([(1, x) for x in c], 1, None) for c in self.clauses
        ] + self.rows:
            bounds = [("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)]
            lines += [f"{spelled(terms)} {sign} {k};" for sign, k in bounds if k is not None]
        return "\n".join(lines)


@st.composite
def problems(draw, largest=2**58, objective=None):
    """Bounds lie near sums that the terms can reach, so that most rows matter."""
    variables = draw(st.integers(1, 6))
    literals = st.sampled_from([*range(1, variables + 1), *range(-variables, 0)])
    coefficients = st.just(1) | st.integers(-9, 9) | st.integers(-largest, largest)
    sums = st.lists(st.tuples(coefficients, literals), max_size=7)
    planted = [v if draw(st.booleans()) else -v for v in range(1, variables + 1)]
    rows = []
    for terms in draw(st.lists(sums, min_size=1, max_size=4)):
        value = sum_under(terms, planted) + draw(st.sampled_from([0, 0, 0, 1, -1]))
        bounds = [(value, None), (None, value), (value, value), (value - 3, value + 2)]
        rows.append((terms, *draw(st.sampled_from(bounds))))
    clauses = draw(st.lists(st.lists(literals, min_size=1, max_size=3), max_size=3))
    goal = draw(sums if objective else st.none() | sums)
    return Problem(variables, clauses, rows, goal, draw(st.booleans()))
