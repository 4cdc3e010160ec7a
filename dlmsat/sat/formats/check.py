"""A slow, plain check of a solver's answer. It shares no code with the search."""

from collections.abc import Iterator
from decimal import MAX_PREC, Context, Decimal
from typing import NamedTuple

from dlmsat.sat._core import Formula
from dlmsat.sat.formats.answer import OPTIMUM, SATISFIABLE, UNSATISFIABLE, Answer

CLAUSES_AT_ONCE = 10_000
LITERALS_SHOWN = 10
EXACT = Context(prec=MAX_PREC)


class WrongAnswer(Exception):
    """The answer is false or malformed, for the reason in the message."""


class IncompleteAnswer(WrongAnswer):
    """The model, or a part of it that matters, is missing."""


class Verified(NamedTuple):
    """An assignment satisfies every hard clause. ``cost`` is None for plain CNF."""

    cost: Decimal | None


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


def true_literals(lines: list[str], variables: int) -> bytearray:
    """A table that holds 1 at each true literal. Negative literals index it from the end."""
    if is_bit_string(lines, variables):
        bits = enumerate("".join(lines), 1)
        literals: Iterator[int] = (variable if bit == "1" else -variable for variable, bit in bits)
    else:
        literals = listed_literals(lines)
    truth = bytearray(2 * variables + 1)
    for literal in literals:
        variable = abs(literal)
        if variable > variables:
            raise WrongAnswer(f"the model sets variable {variable}; the formula has {variables}")
        if truth[-literal]:
            raise WrongAnswer(f"the model makes variable {variable} both true and false")
        truth[literal] = 1
    return truth


def unsatisfied(formula: Formula, truth: bytearray) -> Iterator[tuple[int, list[int], int | None]]:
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


def describe(number: int, clause: list[int]) -> str:
    shown = " ".join(map(str, clause[:LITERALS_SHOWN])) or "empty"
    return f"clause {number} ({shown}{' ...' if len(clause) > LITERALS_SHOWN else ''})"


def costs_of(formula: Formula, truth: bytearray) -> tuple[Decimal, Decimal]:
    """The weight of the false soft clauses, as given and as rounded to the formula's unit.

    A variable may lack a value if nothing needs it.
    """
    remainders: dict[int, Decimal] = {}
    for index, digits, exponent in formula.remainders():
        part = EXACT.scaleb(digits, exponent)
        remainders[index + 1] = EXACT.add(remainders.get(index + 1, 0), part)
    units, cut_off = 0, Decimal(0)
    for number, clause, weight in unsatisfied(formula, truth):
        unset = [abs(literal) for literal in clause if not truth[-literal]]
        if unset and (weight != 0 or number in remainders):
            raise IncompleteAnswer(
                f"variable {unset[0]} has no value, and {describe(number, clause)} depends on it"
            )
        if weight is None:
            kind = "hard " if formula.weighted else ""
            raise WrongAnswer(f"{kind}{describe(number, clause)} is false")
        units += weight
        if number in remainders:
            cut_off = EXACT.add(cut_off, remainders[number])
    rounded = EXACT.scaleb(units, -formula.decimals)
    return EXACT.add(rounded, cut_off), rounded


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
    if answer.status == UNSATISFIABLE and None not in formula.weights():
        raise WrongAnswer("the output says UNSATISFIABLE, but the formula has no hard clause")
    if not offers_model(formula, answer):
        return None
    if not answer.value_lines:
        raise IncompleteAnswer(f"the output says {answer.status} but has no v line")
    cost, rounded = costs_of(formula, true_literals(answer.value_lines, formula.variables))
    due = rounded if saw_rounded else cost
    if answer.cost is not None and answer.cost != due:
        raise WrongAnswer(f"the last o line says {answer.cost:f}, but the model costs {due:f}")
    return Verified(cost if formula.weighted else None)
