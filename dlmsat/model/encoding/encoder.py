"""Follows a lowered formula with one that has only clauses and rows over literals."""

from copy import copy
from fractions import Fraction
from typing import Any

from dlmsat._core import (
    Formula,
    append_clause,
    append_formula,
    append_linear,
    column_of,
    costs_of,
    extent_of,
    numbers_in,
    unlowered,
    values_from,
    values_of,
)
from dlmsat.common.budgets import Steps
from dlmsat.common.errors import InputError
from dlmsat.model.encoding.choosing import chosen_encodings
from dlmsat.model.encoding.comparisons import Comparison, comparison_of
from dlmsat.model.encoding.integers import BINARY, DIRECT, Integers
from dlmsat.model.encoding.pairs import as_clauses
from dlmsat.model.encoding.slacks import SlackPair, slack_pairs
from dlmsat.model.rows import Terms, append_sum

AT_ONCE = 200  # clauses in one step
LARGEST_FOR_DIRECT = 2**30  # coefficient; the terms of that encoding add up to far more than others

Ranges = dict[int, tuple[Any, Any]]
Key = tuple[str, int]


class Encoder:
    """The view has a solution for each of the model's, at the same cost.

    Every integer needs two bounds, and a real variable can only be a constant. ``ranges`` replaces
    the bounds that the model gives them. If the model ``is_final``, so that it gains nothing more,
    the view may have further solutions, which stand for cheaper ones of the model.

    Attributes:
        formula: The view. Its offset and its sense make its objective that of the model.
        sources: If it is a dict, it gets the model's constraint behind each of the view's that does
            more than define an encoding. Both are named as in ``Formula.labels``.
    """

    def __init__(
        self, model: Formula, ranges: Ranges | None = None, is_final: bool = False
    ) -> None:
        self.model, self._ranges, self._is_final = model, ranges or {}, is_final
        self.sources: dict[Key, Key] | None = None
        self._start_over()

    def _start_over(self) -> None:
        self.formula, self._extent = Formula(weighted=self.model.weighted), (0, 0, 0, 0)
        self.sources = None if self.sources is None else {}
        self._integers = Integers(self.formula)
        self._literals: dict[int, int] = {}  # of the view, by the model's
        self._constants: dict[int, float] = {}
        self._costs: dict[int, Any] = {}  # those that the view has, with the offset at 0
        self._below: dict[int, Comparison] = {}  # literals that say a sum is below its limits
        self._pairs: dict[int, SlackPair] = {}
        self._work: Any = None  # the steps that have begun, and not ended

    def steps(self) -> Steps[None]:
        """Take in what the model has gained. Raises :class:`InputError` if it has no such view.

        Steps that were left unfinished go on where they stopped. If an exception broke them off,
        ``formula`` is replaced, and all begins again.
        """
        if self._work is not None and self._work.gi_frame is None:
            self._start_over()
        for work in self._work or (), self._take_in():
            self._work = work or None
            for _ in work:
                yield
        self._work = None

    @property
    def has_begun(self) -> bool:
        return self._work is not None or any(self._extent)

    def copy_for(self, model: Formula) -> "Encoder":
        """One that follows a larger copy of the model. All steps must have been taken."""
        other = Encoder(model, self._ranges)
        other.formula, other._extent = copy(self.formula), self._extent
        other._integers = self._integers.copy_for(other.formula)
        other._literals, other._constants = dict(self._literals), dict(self._constants)
        other._costs, other._below = self._costs, dict(self._below)
        return other

    def _take_in(self) -> Steps[None]:
        model, integers, extent = self.model, self._integers, extent_of(self.model)
        variables, clauses, rows, general = map(range, self._extent, extent)
        if general and unlowered(model):
            raise InputError("the formula must be lowered before it is encoded")
        booleans, new_integers = yield from self._sort_variables(variables)
        comparisons = {}
        for index in general:
            (constraint,) = model.general_constraints(index, index + 1)
            comparisons[index] = comparison_of(constraint, integers.ranges, self._constants)
            yield
        if self._is_final:
            costs = costs_of(model).items()
            costly = {x for x, cost in costs if cost > 0 and integers.ranges.get(x, [1])[0] == 0}
            self._pairs = slack_pairs(comparisons, costly)
        for index, pair in self._pairs.items():
            comparisons[index], comparisons[~index] = pair.halves()
        chosen = yield from chosen_encodings(comparisons.values(), integers)
        for choice in chosen:
            integers.code(*choice)
            yield
        for variable in new_integers:
            integers.any_code(variable)
            yield
        yield from self._number(booleans, comparisons)
        for start in clauses[::AT_ONCE]:
            self._copy_clauses(range(start, min(start + AT_ONCE, clauses.stop)))
            yield
        for index in rows:
            self._copy_row(index)
            yield
        for index in list(comparisons):
            each = comparisons.pop(index)  # freeing all at the end would be one long step
            yield from self._post(each, [self._literals[x] for x in each.only_if], index)
        for variable, kind in chosen:
            if kind == DIRECT:
                integers.require_one_value(variable)
            yield
        if model.weighted:
            yield from self._add_costs()
        self._extent = extent

    # Between the two

    def literal(self, literal: int) -> int:
        return self._literals[literal]

    def literals_at(self, variable: int, value: int) -> list[int]:
        """All of the view's literals that say so, for a literal or an integer within its range."""
        if variable in self._literals:
            return [self._literals[variable if value else -variable]]
        return [x for code in self._integers.codes_of(variable) for x in code.literals_at(value)]

    def decoded(self, bits: bytes) -> bytes:
        """Values of the view, as those of the model."""
        numbers: list[float] = [0] * (self._extent[0] + 1)
        for own, literal in self._literals.items():
            if literal > 0:
                numbers[abs(own)] = bits[literal] ^ (own < 0)
        for variable in self._integers.ranges:
            numbers[variable] = self._integers.any_code(variable).value(bits)
        for variable, constant in self._constants.items():
            numbers[variable] = constant
        for pair in self._pairs.values():
            pair.settle(numbers)
        return values_from(self.model, numbers)

    def encoded(self, values: bytes) -> bytes:
        """The other way. Where values contradict each other, those of the integers prevail."""
        numbers: list[Any] = numbers_in(self.model, values)
        literals = [x for own, x in self._literals.items() if numbers[abs(own)] == (own > 0)]
        for variable, (least, most) in self._integers.ranges.items():
            literals += self.literals_at(variable, min(max(numbers[variable], least), most))
        for literal, each in self._below.items():
            total = sum(a * (numbers[x] if x > 0 else 1 - numbers[-x]) for a, x in each.terms)
            literals.append(literal if each.lower is not None and total < each.lower else -literal)
        return values_of(literals, self.formula.variables)

    # Variables

    def _sort_variables(self, variables: range) -> Steps[tuple[list[int], list[int]]]:
        """Notes the ranges of the new ones, and gives the Booleans and the integers among them."""
        booleans, integers = [], []
        for variable in range(variables.start + 1, variables.stop + 1):
            yield
            if (column := column_of(self.model, variable)) is None:
                booleans.append(variable)
                continue
            least, most = self._ranges.get(variable, column[1:])
            if least is None or most is None or (column.kind == "real" and least < most):
                raise InputError(f"variable {variable} has too many values to encode")
            if least > most:
                append_clause(self.formula, ())
            if column.kind == "real":
                self._constants[variable] = least
            else:
                self._integers.ranges[variable] = least, max(least, most)
                integers.append(variable)
        return booleans, integers

    def _number(self, booleans: list[int], comparisons: dict[int, Comparison]) -> Steps[None]:
        """A new Boolean that says the same as a literal of an encoding becomes that literal.

        The two comparisons that say so are removed. With ``sources`` they stay, as the caller may
        want to do without one of them.
        """
        literals, implications = self._literals, dict[tuple[int, int], int]()
        for index in list(comparisons) if self.sources is None else ():
            each = comparisons[index]
            if len(each.terms) == 1 == len(each.only_if) and each.only_if[0] not in literals:
                match each.only_if[0], as_clauses(each, self._integers.codes):
                    case own, [[literal]] if (-own, -literal) in implications:
                        literals[own], literals[-own] = literal, -literal
                        del comparisons[index], comparisons[implications[-own, -literal]]
                    case own, [[literal]]:
                        implications[own, literal] = index
            yield
        for own in booleans:
            if own not in literals:
                self.formula.declare(literal := self.formula.variables + 1)
                literals[own], literals[-own] = literal, -literal
            yield

    # Constraints

    def _credit(self, source: Key, before: tuple[int, ...]) -> None:
        """Note the source of all that the view has gained since it had this extent."""
        if self.sources is not None:
            _, clauses, rows, _ = map(range, before, extent_of(self.formula))
            self.sources |= {("clause", index): source for index in clauses}
            self.sources |= {("row", index): source for index in rows}

    def _copy_clauses(self, indices: range) -> None:
        rename, span = self._literals.__getitem__, (indices.start, indices.stop)
        clauses, weights = self.model.clauses(*span), self.model.weights(*span)
        for index, clause, weight in zip(indices, clauses, weights, strict=True):
            # A tautology may only keep a weight, and then its variable may be an integer.
            if len(clause) != 2 or clause[0] != -clause[1]:
                append_clause(self.formula, list(map(rename, clause)), weight)
                if self.sources is not None:
                    self.sources["clause", len(self.formula) - 1] = "clause", index

    def _copy_row(self, index: int) -> None:
        ((terms, least, most),) = self.model.linear_constraints(index, index + 1)
        before = extent_of(self.formula)
        append_linear(self.formula, [(a, self._literals[x]) for a, x in terms], least, most)
        self._credit(("row", index), before)

    def _post(self, comparison: Comparison, only_if: list[int], index: int) -> Steps[None]:
        """``only_if`` is its conditions as literals of the view."""
        yield
        terms, lower, upper, _, differs = comparison
        if (clauses := as_clauses(comparison, self._integers.codes)) is not None:
            before, unless = extent_of(self.formula), [-literal for literal in only_if]
            self.formula.extend([clause + unless for clause in clauses] if unless else clauses)
            self._credit(("general", index), before)
        elif not differs:
            own, constant = yield from self._over_literals(terms)
            before = extent_of(self.formula)
            lower, upper = (None if x is None else x - constant for x in (lower, upper))
            append_sum(self.formula, own, lower, upper, only_if)
            self._credit(("general", index), before)
        elif lower is None or upper is None or lower <= upper:
            self._below[below := int(self.formula.variable())] = comparison
            never = Comparison([], 1, None, (), False)
            under = never if lower is None else Comparison(terms, None, lower - 1, (), False)
            over = never if upper is None else Comparison(terms, upper + 1, None, (), False)
            yield from self._post(under, [*only_if, below], index)
            yield from self._post(over, [*only_if, -below], index)

    def _over_literals(self, terms: Terms) -> Steps[tuple[Terms, int]]:
        """The same sum as one of the view's literals, and a constant."""
        own, constant = [], 0
        for coefficient, variable in terms:
            if literal := self._literals.get(variable):
                own.append((coefficient, literal))
            else:
                code = self._integers.any_code(variable)
                if code.kind == DIRECT and abs(coefficient) > LARGEST_FOR_DIRECT:
                    code = self._integers.code(variable, BINARY)
                own += code.terms(coefficient)
                constant += coefficient * code.least
            yield
        return own, constant

    def _add_costs(self) -> Steps[None]:
        """Those of the integer and real variables, and the offset, as far as they are new."""
        costs, terms = {0: self.model.offset or 0} | costs_of(self.model), list[tuple[Any, Any]]()
        for variable, total in costs.items():
            cost: Any = Fraction(total) - Fraction(self._costs.get(variable, 0))
            cost = cost.numerator if cost.denominator == 1 else cost
            if variable in self._integers.ranges:
                code = self._integers.any_code(variable)
                terms += [(cost * step, x) for step, x in [*code.terms(), (code.least, ())]]
            else:
                terms.append((cost * Fraction(str(self._constants.get(variable, 1))), ()))
            yield
        part = Formula()
        part.set_objective(terms)
        append_formula(self.formula, part)
        self.formula.maximizes, self._costs = self.model.maximizes, costs
