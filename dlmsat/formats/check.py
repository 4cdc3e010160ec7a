"""A slow, plain check of a solver's answer. It shares no code with the search."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from math import prod
from typing import Any, NamedTuple

from dlmsat._core import Formula, costs_of, decimals_of, has_real_cost, is_plain, whole_weights
from dlmsat.common.errors import InputError
from dlmsat.formats.answer import UNBOUNDED, UNSATISFIABLE, WITH_MODEL, Answer
from dlmsat.formats.values import TOLERANCE, value_for, word_reader
from dlmsat.model.costs import REAL_DIGITS
from dlmsat.model.decimals import EXACT, context_of, decimal_of

Number = int | Fraction
Values = list[Any]  # a Number or None for each literal; negative ones index it from the end

CLAUSES_AT_ONCE = 10_000
LITERALS_SHOWN = 10
# A cost in floating point may be off by a part of itself, and by a part of the sizes of its terms.
PART_OF_COST, PART_OF_TERMS = Fraction("1e-9"), Fraction("1e-12")


class WrongAnswer(Exception):
    """The answer is false or malformed, for the reason in the message."""


class IncompleteAnswer(WrongAnswer):
    """The model, or a part of it that matters, is missing."""


class Verified(NamedTuple):
    """An assignment satisfies all that is hard. ``cost`` is None for plain CNF.

    ``rounded`` is its cost in the formula's whole weights.
    """

    cost: Decimal | None
    rounded: Decimal = Decimal(0)


def is_bit_string(lines: list[str], variables: int) -> bool:
    if any(line.strip("01") for line in lines):
        return False
    return len(lines[0]) > 1 or (len(lines) == 1 and variables == 1)


def listed_values(lines: list[str]) -> Iterator[tuple[int, int]]:
    closed = False
    for word in (word for line in lines for word in line.split()):
        if not (word.isascii() and word.removeprefix("-").isdigit() and len(word) < 20):
            raise WrongAnswer(f"a v line has {word[:40]!r} in place of a literal")
        if closed:
            raise WrongAnswer("the v lines go on after their closing 0")
        literal = int(word)
        closed = literal == 0
        if not closed:
            yield abs(literal), int(literal > 0)


def named_values(answer: Answer, formula: Formula) -> Iterator[tuple[int, int | float]]:
    read = word_reader(formula, rounds=answer.is_sol)
    for word in (word for line in answer.value_lines for word in line.split()):
        try:
            yield read(word)
        except InputError as fault:
            raise WrongAnswer(f"{word[:40]!r} {fault}") from None


def spelled(formula: Formula, literal: int) -> str:
    """As the formula's file has it."""
    if formula.names is None:
        return str(literal)
    names = (name for name, variable in formula.names.items() if variable == abs(literal))
    return "~" * (literal < 0) + str(next(names, f"x{abs(literal)}"))


def values_in(answer: Answer, formula: Formula) -> Values:
    """Each integer and real variable has a value within its bounds. A fixed one may be left out."""
    given: Iterator[tuple[int, int | float]]
    lines, variables, columns = answer.value_lines, formula.variables, formula.columns()
    has_names = formula.names is not None and any(line.strip("-0123456789 \t") for line in lines)
    if has_names or columns or answer.is_sol:
        given = named_values(answer, formula)
    elif is_bit_string(lines, variables):
        given = enumerate(map(int, "".join(lines)), 1)
    else:
        given = listed_values(lines)
    values: Values = [None] * (2 * variables + 1)
    for variable, value in given:
        if variable > variables:
            raise WrongAnswer(f"the model sets variable {variable}; the formula has {variables}")
        if values[variable] not in (None, value):
            both = "two values" if variable in columns else "both true and false"
            raise WrongAnswer(f"the model gives variable {spelled(formula, variable)} {both}")
        values[variable], values[-variable] = value, 1 - value
    for variable in range(1, variables + 1) if answer.is_sol else ():
        if values[variable] is None:
            values[variable], values[-variable] = 0, 1
    for variable, (kind, lower, upper) in columns.items():
        if values[variable] is None and (lower is None or lower != upper):
            raise IncompleteAnswer(f"variable {spelled(formula, variable)} has no value")
        value = lower if values[variable] is None else values[variable]
        try:
            value_for(formula, variable, value, rounds=False)
        except InputError as fault:
            raise WrongAnswer(f"{spelled(formula, variable)}={value} {fault}") from None
        values[variable] = Fraction(value) if kind == "real" else value
    return values


def describe(formula: Formula, part: str, index: int, literals: list[int]) -> str:
    """OPB's constraints are stored in part as clauses, so their numbers would mislead."""
    words = dict.fromkeys(spelled(formula, literal) for literal in literals[:LITERALS_SHOWN])
    shown = " ".join(words) or "empty"
    kind = {"clause": "hard " * formula.weighted + "clause", "row": "linear constraint"}.get(part)
    which = f"{kind} {index + 1}" if kind and formula.names is None else "a constraint"
    if label := formula.labels.get((part, index)):
        which = f"the constraint {label!r}"
    return f"{which} ({shown}{' ...' if len(literals) > LITERALS_SHOWN else ''})"


def require_values(formula: Formula, values: Values, literals: list[int]) -> None:
    for literal in literals:
        if values[literal] is None:
            raise IncompleteAnswer(f"variable {spelled(formula, abs(literal))} has no value")


def require_rows(formula: Formula, values: Values) -> None:
    """A variable may lack a value if each row holds either way."""
    for index in range(formula.rows):
        ((terms, least, most),) = formula.linear_constraints(index, index + 1)
        low = sum(coefficient for coefficient, literal in terms if values[literal])
        high = sum(coefficient for coefficient, literal in terms if not values[-literal])
        if low < least or high > most:
            require_values(formula, values, literals := [literal for _, literal in terms])
            raise WrongAnswer(f"{describe(formula, 'row', index, literals)} is violated")


def false_clauses(formula: Formula, values: Values) -> Iterator[tuple[int, Number]]:
    """The index and weight of each. A variable may lack a value if nothing needs it."""
    for start in range(0, len(formula), CLAUSES_AT_ONCE):
        weights: list[Any] = formula.weights(start, start + CLAUSES_AT_ONCE)
        for index, clause in enumerate(formula.clauses(start, start + CLAUSES_AT_ONCE), start):
            if any(map(values.__getitem__, clause)) or (weight := weights[index - start]) == 0:
                continue
            if set(clause).isdisjoint(-literal for literal in clause):
                require_values(formula, values, clause)
                if weight is None:
                    raise WrongAnswer(f"{describe(formula, 'clause', index, clause)} is false")
                yield index, Fraction(weight)


def miss_of(constraint: Any, values: Values) -> Number:
    """By how much the values miss a general constraint that applies, or 0 if it holds."""
    tolerance = 0 if constraint.is_exact else TOLERANCE
    products = ((a, prod(map(values.__getitem__, factors))) for a, factors in constraint.terms)
    terms = [(a if constraint.is_exact else Fraction(a)) * value for a, value in products if value]
    if constraint.demand == "one nonzero":
        return int(sum(abs(term) > tolerance for term in terms) > 1)
    total = sum(terms)
    below = 0 if constraint.lower is None else Fraction(constraint.lower) - total
    above = 0 if constraint.upper is None else total - Fraction(constraint.upper)
    miss: Number = max(below, above, 0)
    if constraint.demand == "differs":
        return int(miss == 0)
    is_excused = constraint.demand == "within or zero" and abs(total) <= tolerance
    return 0 if is_excused or miss <= tolerance else miss


def broken_constraints(formula: Formula, values: Values) -> Iterator[tuple[int, Number]]:
    """As :func:`false_clauses`, for general constraints. Each has its weight in a clause."""
    constraints = formula.general_constraints()
    weights: list[Any] = formula.weights() if constraints else []
    for index, constraint in enumerate(constraints):
        literals = [literal for _, factors in constraint.terms for literal in factors]
        require_values(formula, values, [*literals, *constraint.only_if])
        if all(values[x] for x in constraint.only_if) and (miss := miss_of(constraint, values)):
            if constraint.clause is None:
                row = describe(formula, "general", index, literals)
                has_size = constraint.demand == "within" and not constraint.is_exact
                raise WrongAnswer(f"{row} is violated" + f" by {decimal_of(miss):.3g}" * has_size)
            times = Fraction(miss, constraint.scale) if constraint.scale else 1
            yield constraint.clause, times * Fraction(weights[constraint.clause])


def as_objective(formula: Formula, weight: Number) -> Fraction:
    value = weight + Fraction(formula.offset or 0)
    return -value if formula.maximizes else value


def require_possible(formula: Formula, status: str | None) -> None:
    may_clash = formula.rows or not is_plain(formula) or formula.top_cost is not None
    if status == UNSATISFIABLE and not may_clash and None not in whole_weights(formula):
        raise WrongAnswer("the output says UNSATISFIABLE, but the formula has no hard clause")
    if status == UNBOUNDED:
        columns, costs = formula.columns(), costs_of(formula).items()
        if None not in [columns[x].upper if a < 0 else columns[x].lower for x, a in costs if a]:
            raise WrongAnswer("the output says UNBOUNDED, but the variables' bounds limit the cost")


def offers_model(formula: Formula, answer: Answer) -> bool:
    """Whether the answer stands by an assignment, rather than showing where a search gave up."""
    if answer.status in WITH_MODEL:
        return True
    if answer.status == UNSATISFIABLE or not answer.value_lines:
        return False
    # Older MAX-SAT solvers give their best assignment under "s UNKNOWN".
    return answer.status is None or (formula.weighted and answer.cost is not None)


def check(formula: Formula, answer: Answer, *, saw_rounded: bool = False) -> Verified | None:
    """Verify the answer's model and cost, or raise :class:`WrongAnswer`.

    Gives None if there is no model to verify. Any other claim needs a proof, which the output does
    not hold, so it is not checked. ``saw_rounded`` says that the solver was given the formula's
    whole weights, and claims a cost in those. The verified cost is the true one.
    """
    if answer.fault:
        raise WrongAnswer(answer.fault)
    require_possible(formula, answer.status)
    if not offers_model(formula, answer):
        return None
    if not answer.value_lines:
        raise IncompleteAnswer(f"the output says {answer.status} but has no v line")
    values = values_in(answer, formula)
    require_rows(formula, values)
    paid = dict(chain(false_clauses(formula, values), broken_constraints(formula, values)))
    terms: list[Any] = [
        *paid.values(),
        *(Fraction(a) * values[x] for x, a in costs_of(formula).items()),
    ]
    cost = decimal_of(true_cost := as_objective(formula, sum(terms)))
    if formula.top_cost is not None and cost >= formula.top_cost:
        raise WrongAnswer(f"the model costs {cost:f}, which is not below the top cost")
    leeway: Number = 0
    if has_real_cost(formula) or Fraction(cost) != true_cost:
        leeway = PART_OF_COST * abs(true_cost) + PART_OF_TERMS * (1 + sum(abs(x) for x in terms))
        cost = EXACT.normalize(context_of(REAL_DIGITS).plus(cost))
    units = sum(whole_weights(formula, index, index + 1)[0] or 0 for index in paid)
    rounded = decimal_of(as_objective(formula, units / Fraction(10) ** decimals_of(formula)))
    due = rounded if saw_rounded else cost
    if answer.cost is not None and abs(Fraction(answer.cost) - Fraction(due)) > leeway:
        raise WrongAnswer(f"the last o line says {answer.cost:f}, but the model costs {due:f}")
    return Verified(cost if formula.weighted else None, rounded)
