"""A slow, plain check of a solver's answer. It shares no code with the search."""

from collections.abc import Iterator
from decimal import MAX_PREC, Context, Decimal
from itertools import chain
from typing import NamedTuple

from dlmsat._core import Formula, decimals_of, whole_weights
from dlmsat.common.errors import InputError
from dlmsat.formats.answer import OPTIMUM, SATISFIABLE, UNSATISFIABLE, Answer
from dlmsat.formats.values import word_reader

Weight = int | Decimal | None

CLAUSES_AT_ONCE = 10_000
LITERALS_SHOWN = 10
EXACT = Context(prec=MAX_PREC)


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


def listed_literals(lines: list[str]) -> Iterator[int]:
    closed = False
    for word in (word for line in lines for word in line.split()):
        if not (word.isascii() and word.removeprefix("-").isdigit() and len(word) < 20):
            raise WrongAnswer(f"a v line has {word[:40]!r} in place of a literal")
        if closed:
            raise WrongAnswer("the v lines go on after their closing 0")
        literal = int(word)
        closed = literal == 0
        if not closed:
            yield literal


def named_literals(lines: list[str], formula: Formula) -> Iterator[int]:
    literals_of = word_reader(formula)
    for word in (word for line in lines for word in line.split()):
        try:
            yield from literals_of(word)
        except InputError as fault:
            raise WrongAnswer(f"a v line has {word[:40]!r}, which {fault}") from None


def true_literals(lines: list[str], formula: Formula) -> bytearray:
    """A table that holds 1 at each true literal. Negative literals index it from the end."""
    literals: Iterator[int]
    variables = formula.variables
    if formula.names is not None and any(line.strip("-0123456789 \t") for line in lines):
        literals = named_literals(lines, formula)
    elif is_bit_string(lines, variables):
        bits = enumerate("".join(lines), 1)
        literals = (variable if bit == "1" else -variable for variable, bit in bits)
    else:
        literals = listed_literals(lines)
    truth = bytearray(2 * variables + 1)
    for literal in literals:
        variable = abs(literal)
        if variable > variables:
            raise WrongAnswer(f"the model sets variable {variable}; the formula has {variables}")
        if truth[-literal]:
            if owner := integer_with(formula, variable):
                raise WrongAnswer(f"the model gives variable {owner} two values")
            raise WrongAnswer(f"the model makes variable {variable} both true and false")
        truth[literal] = 1
    return truth


def unsatisfied(formula: Formula, truth: bytearray) -> Iterator[tuple[int, list[int], Weight]]:
    """The number, literals and weight of each clause that the assignment does not satisfy."""
    for start in range(0, len(formula), CLAUSES_AT_ONCE):
        stop = min(start + CLAUSES_AT_ONCE, len(formula))
        weighted_clauses = zip(
            formula.clauses(start, stop), formula.weights(start, stop), strict=True
        )
        for number, (clause, weight) in enumerate(weighted_clauses, start + 1):
            for literal in clause:
                if truth[literal]:
                    break
            else:
                if set(clause).isdisjoint(-literal for literal in clause):
                    yield number, clause, weight


def integer_with(formula: Formula, digit: int) -> str | None:
    """The integer variable of which this variable is a binary digit."""
    owners = (
        name
        for name, (_, terms) in formula.integers.items()
        if any(bit == digit for _, bit in terms)
    )
    return next(owners, None)


def spelled(formula: Formula, literal: int) -> str:
    """As the formula's file has it."""
    if owner := integer_with(formula, abs(literal)):
        return owner
    if formula.names is None:
        return str(literal)
    names = (name for name, variable in formula.names.items() if variable == abs(literal))
    return "~" * (literal < 0) + next(names, f"x{abs(literal)}")


def describe(formula: Formula, number: int, clause: list[int], kind: str = "clause") -> str:
    """OPB's constraints are stored in part as clauses, so their numbers would mislead."""
    words = dict.fromkeys(spelled(formula, literal) for literal in clause[:LITERALS_SHOWN])
    shown = " ".join(words) or "empty"
    which = f"{kind} {number}" if formula.names is None else "a constraint"
    if label := formula.labels.get(("clause" if kind == "clause" else "row", number - 1)):
        which = f"the constraint {label!r}"
    return f"{which} ({shown}{' ...' if len(clause) > LITERALS_SHOWN else ''})"


def require_rows(formula: Formula, truth: bytearray) -> None:
    """A variable may lack a value if each row holds either way."""
    for number in range(formula.rows):
        ((terms, least, most),) = formula.linear_constraints(number, number + 1)
        low = sum(coefficient for coefficient, literal in terms if truth[literal])
        high = sum(coefficient for coefficient, literal in terms if not truth[-literal])
        if least <= low and high <= most:
            continue
        literals = [literal for _, literal in terms]
        row = describe(formula, number + 1, literals, "linear constraint")
        if low == high:
            raise WrongAnswer(f"{row} is violated")
        unset = next(abs(literal) for literal in literals if truth[literal] == truth[-literal])
        raise IncompleteAnswer(
            f"variable {spelled(formula, unset)} has no value, and {row} depends on it"
        )


def broken_compounds(formula: Formula, truth: bytearray) -> Iterator[tuple[int, list[int], Weight]]:
    """As :func:`unsatisfied`, for soft linear constraints and those with products."""
    weights = formula.weights() if formula.compounds else []
    for terms, lower, upper, only_if, clause in formula.compounds:
        literals = [*(literal for _, product in terms for literal in product), *only_if]
        if unset := [abs(literal) for literal in literals if truth[literal] == truth[-literal]]:
            raise IncompleteAnswer(f"variable {spelled(formula, unset[0])} has no value")
        total = sum(a for a, product in terms if all(truth[literal] for literal in product))
        holds = (lower is None or lower <= total) and (upper is None or total <= upper)
        if holds or not all(truth[literal] for literal in only_if):
            continue
        if clause is None:
            raise WrongAnswer(f"{describe(formula, 0, literals, 'constraint')} is violated")
        yield clause + 1, [], weights[clause]


def as_objective(formula: Formula, weight: Decimal) -> Decimal:
    value = EXACT.add(weight, formula.offset or 0)
    return EXACT.minus(value) if formula.maximizes else value


def costs_of(formula: Formula, truth: bytearray) -> tuple[Decimal, Decimal]:
    """The weight of the false soft clauses, as given and as rounded to the formula's unit.

    A variable may lack a value if nothing needs it.
    """
    units, total = 0, Decimal(0)
    for number, clause, weight in chain(
        unsatisfied(formula, truth), broken_compounds(formula, truth)
    ):
        unset = [abs(literal) for literal in clause if not truth[-literal]]
        if unset and weight != 0:
            raise IncompleteAnswer(
                f"variable {spelled(formula, unset[0])} has no value, "
                f"and {describe(formula, number, clause)} depends on it"
            )
        if weight is None:
            kind = "hard " if formula.weighted and formula.names is None else ""
            raise WrongAnswer(f"{kind}{describe(formula, number, clause)} is false")
        units += whole_weights(formula, number - 1, number)[0] or 0
        total = EXACT.add(total, weight)
    rounded = EXACT.scaleb(units, -decimals_of(formula))
    return as_objective(formula, total), as_objective(formula, rounded)


def offers_model(formula: Formula, answer: Answer) -> bool:
    """Whether the answer stands by an assignment, rather than showing where a search gave up."""
    if answer.status in (SATISFIABLE, OPTIMUM):
        return True
    if answer.status == UNSATISFIABLE or not answer.value_lines:
        return False
    # Older MAX-SAT solvers give their best assignment under "s UNKNOWN".
    return answer.status is None or (formula.weighted and answer.cost is not None)


def check(formula: Formula, answer: Answer, *, saw_rounded: bool = False) -> Verified | None:
    """Verify the answer's model and cost, or raise :class:`WrongAnswer`.

    Gives None if there is no model to verify. Unsatisfiability and optimality need a proof, which
    the output does not hold, so neither is checked. ``saw_rounded`` says that the solver was given
    the formula's whole weights, and claims a cost in those. The verified cost is the true one.
    """
    if answer.fault:
        raise WrongAnswer(answer.fault)
    may_clash = formula.rows or formula.compounds or formula.top_cost is not None
    if answer.status == UNSATISFIABLE and not may_clash and None not in whole_weights(formula):
        raise WrongAnswer("the output says UNSATISFIABLE, but the formula has no hard clause")
    if not offers_model(formula, answer):
        return None
    if not answer.value_lines:
        raise IncompleteAnswer(f"the output says {answer.status} but has no v line")
    truth = true_literals(answer.value_lines, formula)
    require_rows(formula, truth)
    cost, rounded = costs_of(formula, truth)
    if formula.top_cost is not None and cost >= formula.top_cost:
        raise WrongAnswer(f"the model costs {cost:f}, which is not below the top cost")
    due = rounded if saw_rounded else cost
    if answer.cost is not None and answer.cost != due:
        raise WrongAnswer(f"the last o line says {answer.cost:f}, but the model costs {due:f}")
    return Verified(cost if formula.weighted else None, rounded)
