"""The values that each variable of a program can take."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor

from dlmsat.errors import UnsupportedInput
from dlmsat.sat.formats.programs.program import Program, Range
from dlmsat.sat.modelling.sums import Exact

Ends = tuple[Exact, Exact]
"""The least and the greatest value. The first is above the second if there is no value."""

NO_BOUND = 10**20  # as the usual solvers read and write it


def finite(bounds: Range) -> Range:
    lower, upper = bounds
    return (
        None if lower is None or lower <= -NO_BOUND else lower,
        None if upper is None or upper >= NO_BOUND else upper,
    )


def ends_of(bounds: Range, whole: bool) -> Ends | None:
    """None unless the variable is a bounded integer or a constant with a finite decimal form."""
    lower, upper = finite(bounds)
    if lower is None or upper is None:
        return None
    if whole:
        return ceil(lower), floor(upper)
    is_decimal = pow(10, lower.denominator.bit_length(), lower.denominator) == 0
    return (lower, upper) if lower >= upper and is_decimal else None


def implied(program: Program, known: list[Ends | None]) -> Iterator[tuple[int, Ends]]:
    """Bounds from each equation in which all variables but one have known ends.

    Pyomo states its constant 1 so in MPS files, and SCIP the output variables of FlatZinc. The
    equations stay in the program.
    """
    matrix = program.matrix.tocsr()
    for row, (total, upper) in enumerate(program.limits):
        if total is None or total != upper:
            continue
        entries = slice(*matrix.indptr[row : row + 2])
        factors = map(program.meaning, matrix.data[entries].tolist())
        terms = [each for each in zip(factors, matrix.indices[entries], strict=True) if each[0]]
        if len(unknown := [(a, column) for a, column in terms if known[column] is None]) == 1:
            ((factor, column),) = unknown
            parts = [(a * ends[0], a * ends[1]) for a, other in terms if (ends := known[other])]
            sums = sum(map(min, parts)), sum(map(max, parts))
            least, most = sorted(Fraction(total - each, 1) / factor for each in sums)
            yield column, (least, most)


def ends_of_all(program: Program) -> list[Ends]:
    known = list(map(ends_of, program.bounds, program.whole))
    for column, (least, most) in implied(program, known) if None in known else ():
        lower, upper = program.bounds[column]
        least = least if lower is None else max(lower, least)
        most = most if upper is None else min(upper, most)
        known[column] = ends_of((least, most), program.whole[column])
    if None in known:
        column = known.index(None)
        name = program.names[column]
        if not program.whole[column]:
            raise UnsupportedInput(
                f"variable {name} is continuous; dlmsat takes binary and bounded integer variables"
            )
        side = "lower" if finite(program.bounds[column])[0] is None else "upper"
        raise UnsupportedInput(f"the integer variable {name} has no {side} bound; give it one")
    return [ends for ends in known if ends]
