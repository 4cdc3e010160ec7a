"""A program as a Formula, in which an integer is a constant plus binary digits."""

from fractions import Fraction
from math import ceil, floor
from typing import Any

from dlmsat.errors import InputError, UnsupportedInput
from dlmsat.sat._core import Formula
from dlmsat.sat.decimals import Cost, decimal_of
from dlmsat.sat.formats.programs.program import Program, Range
from dlmsat.sat.formats.programs.rows import Digits, add_rows
from dlmsat.sat.modelling.sums import Exact

NO_BOUND = 10**20  # as the usual solvers read and write it


def steps_up_to(span: int) -> list[int]:
    """Numbers whose subsets add up to everything from 0 to ``span``, and to nothing else.

    >>> steps_up_to(10), steps_up_to(7), steps_up_to(0)
    ([1, 2, 4, 3], [1, 2, 4], [])
    """
    powers = [1 << place for place in range(span.bit_length() - 1)]
    return [*powers, span - sum(powers)] if span else []


def simplest(number: Exact) -> Exact:
    return number.numerator if number.denominator == 1 else number


def fixed_by_rows(program: Program) -> dict[int, Exact]:
    """The variables that stand alone in an equation, as Pyomo's constant 1 does in MPS files.

    The equations stay in the program, so they still count if they contradict each other.
    """
    matrix, fixed = program.matrix.tocsr(), {}
    for row in (matrix.indptr[1:] - matrix.indptr[:-1] == 1).nonzero()[0].tolist():
        (lower, upper), at = program.limits[row], matrix.indptr[row]
        factor = program.meaning(float(matrix.data[at]))
        if lower is not None and lower == upper and factor in (1, -1):
            fixed[int(matrix.indices[at])] = lower * factor
    return fixed


def range_of(name: str, bounds: Range, whole: bool, fixed: Exact | None) -> tuple[Exact, Exact]:
    """The least and the greatest value. The first is above the second if there is no value."""
    lower, upper = bounds
    if fixed is not None and not (whole and is_bounded(bounds)):
        lower = fixed if lower is None else max(lower, fixed)
        upper = fixed if upper is None else min(upper, fixed)
    if not whole:
        if lower is None or upper is None or lower < upper:
            raise UnsupportedInput(
                f"variable {name} is continuous; dlmsat takes binary and bounded integer variables"
            )
        return lower, upper
    if lower is None or upper is None or not is_bounded((lower, upper)):
        side = "lower" if lower is None or lower <= -NO_BOUND else "upper"
        raise UnsupportedInput(f"the integer variable {name} has no {side} bound; give it one")
    return ceil(lower), floor(upper)


def is_bounded(bounds: Range) -> bool:
    lower, upper = bounds
    return lower is not None and upper is not None and lower > -NO_BOUND and upper < NO_BOUND


def add_variables(formula: Formula, program: Program) -> Digits:
    digits, fixed = Digits([], [0], []), fixed_by_rows(program)
    formula.names = {}
    for column, name in enumerate(program.names):
        least, most = range_of(
            name, program.bounds[column], program.whole[column], fixed.get(column)
        )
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
