"""A formula as linear constraints and an objective, and as text in the peers' formats."""

from collections.abc import Iterator

from dlmsat import Formula

Terms = list[tuple[int, int]]
"""Coefficients with their literals."""


def constraints(formula: Formula) -> Iterator[tuple[Terms, int, int]]:
    for clause, weight in zip(formula.clauses(), formula.weights(), strict=True):
        if weight is None:
            yield [(1, literal) for literal in clause], 1, len(clause)
    yield from formula.linear_constraints()


def objective(formula: Formula) -> Terms:
    pairs = zip(formula.clauses(), formula.weights(), strict=True)
    return [(weight, -literal) for (literal, *_), weight in pairs if weight]


def total_of(terms: Terms) -> int:
    return sum(coefficient for coefficient, _ in terms)


def over_variables(terms: Terms) -> tuple[Terms, int]:
    """The same sum with no negative literal, as terms and a constant."""
    constant = total_of([term for term in terms if term[1] < 0])
    return [(a, x) if x > 0 else (-a, -x) for a, x in terms], constant


def as_wecnf(formula: Formula) -> list[str]:
    def line(weight: int, terms: Terms, least: int) -> str:
        return f"{weight} {least} {' '.join(f'{a} {x}' for a, x in terms)} 0"

    top, lines = formula.total_weight + 1, []
    for terms, least, most in constraints(formula):
        lines.append(line(top, terms, least))
        if most < total_of(terms):
            lines.append(line(top, [(a, -x) for a, x in terms], total_of(terms) - most))
    lines += [line(weight, [(1, -literal)], 1) for weight, literal in objective(formula)]
    return [f"p wcnf {formula.variables} {len(lines)} {top}", *lines]


def as_opb(formula: Formula) -> list[str]:
    def line(terms: Terms, relation: str, bound: int) -> str:
        terms, constant = over_variables(terms)
        return f"{' '.join(f'{a:+} x{x}' for a, x in terms)} {relation} {bound - constant} ;"

    lines = []
    for terms, least, most in constraints(formula):
        lines.append(line(terms, "=" if least == most < total_of(terms) else ">=", least))
        if least < most < total_of(terms):
            lines.append(line([(-a, x) for a, x in terms], ">=", -most))
    goal = " ".join(f"{a:+} x{x}" for a, x in over_variables(objective(formula))[0])
    header = f"* #variable= {formula.variables} #constraint= {len(lines)}"
    return [header, *[f"min: {goal} ;"] * bool(goal), *lines]
