"""Follows a lowered formula with one that has only clauses and rows over literals."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import ceil, floor
from typing import Any

from dlmsat._core import (
    Constraint,
    Formula,
    append_clause,
    append_linear,
    column_of,
    costs_of,
    extent_of,
    numbers_in,
    values_from,
    values_of,
)
from dlmsat.common.budgets import Steps
from dlmsat.common.errors import InputError
from dlmsat.model.encoding.choosing import DIRECT, chosen_encodings, variables_of
from dlmsat.model.encoding.integers import Integers, Terms
from dlmsat.model.encoding.pairs import as_clauses

AT_ONCE = 200  # clauses in one step
# A row that is not exact is rounded so finely that its sum is off by at most the second of these.
# The two add up to less than the tolerance, so each solution of the view is one of the formula.
WIDENING, ROUNDING = Fraction(9, 10**7), Fraction(5, 10**8)

Ranges = dict[int, tuple[Any, Any]]


class Encoder:
    """The view has a solution for each of the model's, at the same cost.

    Every integer needs two bounds, and a real variable can only be a constant. ``ranges`` replaces
    the bounds that the model gives them.

    Attributes:
        formula: The view. Its offset and its sense make its objective that of the model.
        sources: If it is a dict, it gets the model's constraint behind each of the view's that does
            more than define an encoding. Both are named as in ``Formula.labels``.
    """

    def __init__(self, model: Formula, ranges: Ranges | None = None) -> None:
        self.model, self.formula = model, Formula(weighted=model.weighted)
        self.sources: dict[tuple[str, int], tuple[str, int]] | None = None
        self._ranges, self._integers = ranges or {}, Integers(self.formula)
        self._literals: dict[int, int] = {}  # of the view, by the model's
        self._constants: dict[int, float] = {}
        self._below: list[tuple[int, Terms, int]] = []  # literals that say a sum is below a value
        self._extent = 0, 0, 0, 0

    def steps(self) -> Steps[None]:
        """Take in what the model has gained. Raises :class:`InputError` if it has no such view."""
        model, before, extent = self.model, self._extent, extent_of(self.model)
        variables, clauses, rows, general = map(range, before, extent)
        for variable in variables:
            self._note_range(variable + 1)
            yield
        constraints = []
        for index in general:
            constraints.append(self._exact(*model.general_constraints(index, index + 1)))
            yield
        direct = yield from self._encode_integers(constraints)
        yield from self._number_literals(constraints, variables)
        for start in clauses[::AT_ONCE]:
            self._copy_clauses(start, min(start + AT_ONCE, clauses.stop))
            yield
        for index in rows:
            ((terms, least, most),) = model.linear_constraints(index, index + 1)
            with self._tracing("row", index):
                append_linear(self.formula, [(a, self._literals[x]) for a, x in terms], least, most)
            yield
        for index, constraint in zip(general, constraints, strict=True):
            yield from self._post(constraint, index)
        for variable in direct:
            self._integers.require_one_value(variable)
            yield
        if model.weighted and not any(before):
            self._set_costs()
        self._extent = extent

    # Between the two

    def literal(self, literal: int) -> int:
        return self._literals[literal]

    def literals_at(self, variable: int, value: int) -> list[int]:
        """All of the view's literals that say so. A value that is out of range has none."""
        if variable in self._literals:
            return [self._literals[variable if value else -variable]]
        codes = self._integers.codes_of(variable)
        return [
            x for each in codes if each.least <= value <= each.most for x in each.literals_at(value)
        ]

    def literals_fixing(self, variable: int, value: int) -> list[int]:
        """The fewest that say so."""
        if variable in self._literals:
            return self.literals_at(variable, value)
        return self._integers.any_code(variable).literals_fixing(value)

    def value(self, variable: int, bits: bytes) -> float:
        """That of one of the model's variables, in a solution of the view."""
        if literal := self._literals.get(variable):
            return int(bits[abs(literal)] == (literal > 0))
        if variable in self._constants:
            return self._constants[variable]
        code = self._integers.any_code(variable)
        return code.least + sum(step for step, x in code.terms if bits[x])

    def decoded(self, bits: bytes) -> bytes:
        numbers = (self.value(variable, bits) for variable in range(1, self._extent[0] + 1))
        return values_from(self.model, [0, *numbers])

    def encoded(self, values: bytes) -> bytes:
        numbers: list[Any] = numbers_in(self.model, values)
        literals = [x for v in range(1, len(numbers)) for x in self.literals_at(v, numbers[v])]
        bits = bytearray(values_of(literals, self.formula.variables))
        for literal, terms, value in self._below:
            bits[literal] = sum(a for a, x in terms if bits[abs(x)] == (x > 0)) < value
        return bytes(bits)

    # Variables

    def _note_range(self, variable: int) -> None:
        if (column := column_of(self.model, variable)) is None:
            return
        least, most = self._ranges.get(variable, column[1:])
        if least is None or most is None or (column.kind == "real" and least < most):
            raise InputError(f"variable {variable} has too many values to encode")
        if least > most:
            append_clause(self.formula, ())
        if column.kind == "real":
            self._constants[variable] = least
        else:
            self._integers.ranges[variable] = int(least), int(max(least, most))

    def _encode_integers(self, constraints: list[Constraint]) -> Steps[list[int]]:
        """Gives those that have a new direct encoding."""
        integers = self._integers
        sizes = {variable: most - least + 1 for variable, (least, most) in integers.ranges.items()}
        short = [
            each
            for each in constraints
            if 0 < len(each.terms) <= 2 and all(x in sizes for x in variables_of(each))
        ]
        used = integers.values, len(self.formula)
        chosen = yield from chosen_encodings(short, sizes, integers.codes, used)
        for choice in chosen:
            integers.encode(*choice)
            yield
        for variable in sizes:
            integers.any_code(variable)
            yield
        return [variable for variable, kind in chosen if kind == DIRECT]

    def _number_literals(self, constraints: list[Constraint], variables: range) -> Steps[None]:
        """A new variable that says the same as a literal of an encoding becomes that literal."""
        implications = set()
        for each in constraints:
            if len(each.terms) == 1 == len(each.only_if) and abs(each.only_if[0]) > variables.start:
                clauses = as_clauses(each, self._integers.codes)
                if clauses and len(clauses) == 1 == len(clauses[0]):
                    implications.add(pair := (each.only_if[0], clauses[0][0]))
                    if (-pair[0], -pair[1]) in implications:
                        self._literals |= {pair[0]: pair[1], -pair[0]: -pair[1]}
            yield
        for variable in range(variables.start + 1, variables.stop + 1):
            if variable not in self._literals and column_of(self.model, variable) is None:
                own = int(self.formula.variable())
                self._literals |= {variable: own, -variable: -own}
            yield

    # Constraints

    @contextmanager
    def _tracing(self, kind: str, index: int) -> Iterator[None]:
        clauses, rows = len(self.formula), self.formula.rows
        yield
        if self.sources is not None:
            self.sources |= {
                ("clause", at): (kind, index) for at in range(clauses, len(self.formula))
            }
            self.sources |= {("row", at): (kind, index) for at in range(rows, self.formula.rows)}

    def _copy_clauses(self, start: int, stop: int) -> None:
        model, rename, first = self.model, self._literals.get, len(self.formula)
        for clause, weight in zip(
            model.clauses(start, stop), model.weights(start, stop), strict=True
        ):
            is_tautology = len(clause) == 2 and clause[0] == -clause[1]  # perhaps of an integer
            append_clause(self.formula, [1, -1] if is_tautology else map(rename, clause), weight)
        if self.sources is not None:
            self.sources |= {
                ("clause", first + at): ("clause", start + at) for at in range(stop - start)
            }

    def _exact(self, constraint: Constraint) -> Constraint:
        if constraint.is_exact:
            return constraint
        terms = [(Fraction(a), x) for a, (x,) in constraint.terms if x not in self._constants]
        constant = sum(
            Fraction(a) * Fraction(self._constants.get(x, 0)) for a, (x,) in constraint.terms
        )
        scale = 1
        if any(a.denominator > 1 for a, _ in terms):
            reach = sum(max(map(abs, self._integers.ranges.get(x, [1]))) for _, x in terms)
            scale = 10 ** len(str(ceil(reach / ROUNDING / 2)))
        lower, upper = constraint.lower, constraint.upper
        return constraint._replace(
            terms=[(whole, (x,)) for a, x in terms if (whole := round(a * scale))],
            lower=None if lower is None else ceil((Fraction(lower) - constant - WIDENING) * scale),
            upper=None if upper is None else floor((Fraction(upper) - constant + WIDENING) * scale),
        )

    def _post(self, constraint: Constraint, index: int) -> Steps[None]:
        yield
        only_if = [self._literals[x] for x in constraint.only_if]
        if (clauses := as_clauses(constraint, self._integers.codes)) is not None:
            unless = [-literal for literal in only_if]
            with self._tracing("general", index):
                self.formula.extend([clause + unless for clause in clauses] if unless else clauses)
            return
        terms, constant = yield from self._over_literals(constraint.terms)
        lower, upper = (
            None if x is None else x - constant for x in (constraint.lower, constraint.upper)
        )
        with self._tracing("general", index):
            if constraint.demand == "within":
                append_linear(self.formula, terms, lower, upper, only_if)
            elif lower is not None and lower == upper:
                self._below.append((below := int(self.formula.variable()), terms, lower))
                append_linear(self.formula, terms, None, lower - 1, [*only_if, below])
                append_linear(self.formula, terms, lower + 1, None, [*only_if, -below])

    def _over_literals(self, terms: list[tuple[Any, tuple[int, ...]]]) -> Steps[tuple[Terms, Any]]:
        """The same sum as one of the view's literals, and a constant."""
        own, constant = [], 0
        for coefficient, (variable,) in terms:
            if literal := self._literals.get(variable):
                own.append((coefficient, literal))
            else:
                code = self._integers.any_code(variable)
                own += [(coefficient * step, x) for step, x in code.terms]
                constant += coefficient * code.least
            yield
        return own, constant

    def _set_costs(self) -> None:
        terms: list[tuple[Any, Any]] = []
        for variable, cost in costs_of(self.model).items():
            if variable in self._constants:
                terms.append((Fraction(cost) * Fraction(str(self._constants[variable])), ()))
            else:
                code = self._integers.any_code(variable)
                terms += [(Fraction(cost) * step, x) for step, x in [*code.terms, (code.least, ())]]
        self.formula.set_objective(terms, constant=self.model.offset or 0)
        self.formula.maximizes = self.model.maximizes
