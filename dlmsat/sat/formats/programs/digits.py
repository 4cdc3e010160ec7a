"""A program as a Formula, in which an integer is a constant plus binary digits."""

from fractions import Fraction
from typing import Any

from dlmsat.errors import InputError, UnsupportedInput
from dlmsat.sat._core import Formula
from dlmsat.sat.decimals import Cost, decimal_of
from dlmsat.sat.formats.programs.bounds import ends_of_all
from dlmsat.sat.formats.programs.program import Program
from dlmsat.sat.formats.programs.rows import Digits, add_rows
from dlmsat.sat.modelling.sums import Exact


def steps_up_to(span: int) -> list[int]:
    """Numbers whose subsets add up to everything from 0 to ``span``, and to nothing else.

    >>> steps_up_to(10), steps_up_to(7), steps_up_to(0)
    ([1, 2, 4, 3], [1, 2, 4], [])
    """
    powers = [1 << place for place in range(span.bit_length() - 1)]
    return [*powers, span - sum(powers)] if span else []


def simplest(number: Exact) -> Exact:
    return number.numerator if number.denominator == 1 else number


def add_variables(formula: Formula, program: Program) -> Digits:
    digits = Digits([], [0], [])
    formula.names = {}
    for name, (least, most) in zip(program.names, ends_of_all(program), strict=True):
        if least > most:
            formula.add_clause([], label=f"the bounds of {name}")
        first, steps = len(digits.steps) + 1, steps_up_to(max(0, int(most - least)))
        if (least, most) == (0, 1):
            formula.names[name] = first
        else:
            constant: Any = Cost(decimal_of(least)) if least % 1 else int(least)
            formula.integers[name] = constant, [(a, bit) for bit, a in enumerate(steps, first)]
        digits.constants.append(simplest(least))
        digits.steps.extend(steps)
        digits.starts.append(len(digits.steps))
    formula.declare(len(digits.steps))
    return digits


def add_objective(formula: Formula, program: Program, digits: Digits) -> None:
    terms, constant = [], program.constant
    for column, cost in enumerate(program.costs):
        if cost:
            constant += cost * digits.constants[column]
            places = range(digits.starts[column], digits.starts[column + 1])
            terms += [(simplest(cost * digits.steps[place]), place + 1) for place in places]
    try:
        formula.set_objective(
            terms, maximize=program.maximizes, constant=simplest(Fraction(constant))
        )
    except InputError as error:
        raise UnsupportedInput(f"the objective is too large: {error}") from None


def formula_of(program: Program) -> Formula:
    """Raises :class:`UnsupportedInput` unless the whole program can be taken."""
    formula = Formula()
    digits = add_variables(formula, program)
    add_rows(formula, program, digits)
    if program.constant or any(program.costs):
        add_objective(formula, program, digits)
    return formula
