"""Rows as clauses, for the conflict-driven engines, by the encodings of two libraries.

python-sat has those for counting, and Pindakaas those for any coefficients. An encoding that
propagates well is used where it is small, and a network of adders, which is linear, elsewhere.
"""

from collections.abc import Callable, Iterator
from functools import partial
from math import isqrt
from typing import Any

from dlmsat.sat._core import Formula, row_shapes
from dlmsat.sat.oracle import MODULO_TOTALIZER, SEQUENTIAL_COUNTER, encode_at_most

Clauses = list[list[int]]
Terms = list[tuple[int, int]]
Encoder = Callable[[Terms, int, int], tuple[Clauses, int]]
"""From terms, the most that they may add up to and the last variable, to clauses and the last."""

MOST_LITERALS = 20_000_000  # for which a solver takes about half a gigabyte
MOST_LITERALS_OF_TOTALIZER = 5_000_000
LARGEST_SUM = 2**62  # Pindakaas computes in 64 bits

ROWS_AT_ONCE = 50_000
MOST_SEQUENTIAL_LEVELS = 8
DIAGRAM_RATIO = 4  # how much larger than the adders a decision diagram may be
LITERALS_PER_ADDED_BIT = 50


def as_clause(terms: Terms, most: int, top: int) -> tuple[Clauses, int]:
    return [[-literal for _, literal in terms]], top


def as_units(terms: Terms, most: int, top: int) -> tuple[Clauses, int]:
    return [[-literal] for _, literal in terms], top


def by_counter(encoding: int, terms: Terms, most: int, top: int) -> tuple[Clauses, int]:
    return encode_at_most([literal for _, literal in terms], most, top, encoding)


def by_pindakaas(encoder: str, terms: Terms, most: int, top: int) -> tuple[Clauses, int]:
    import pindakaas

    cnf = pindakaas.CNF()
    inputs = cnf.new_vars(len(terms))
    parts: list[Any] = [x * coefficient for x, (coefficient, _) in zip(inputs, terms, strict=True)]
    while len(parts) > 1:  # a sum copies its terms, so adding one at a time would be quadratic
        pairs = zip(parts[::2], parts[1::2], strict=False)
        parts = [one + other for one, other in pairs] + parts[len(parts) // 2 * 2 :]
    cnf.add_encoding(parts[0] <= most, encoder=getattr(pindakaas.Encoder, encoder))
    added = sum(1 for _ in cnf.variables()) - len(terms)
    ours = [literal for _, literal in terms] + list(range(top + 1, top + added + 1))
    ours = [0, *ours, *(-literal for literal in reversed(ours))]
    return [[ours[int(literal)] for literal in clause] for clause in cnf.clauses()], top + added


def plan(size: int, most: int, total: int, ones: int) -> tuple[int, Encoder]:
    """About how many literals it takes to say "at most ``most``", and the encoder for that."""
    if most in (0, total - 1):
        return size, as_clause if most else as_units
    adders = LITERALS_PER_ADDED_BIT * ones
    if total == size:
        if min(most, size - most) <= MOST_SEQUENTIAL_LEVELS:
            return 5 * most * (size - most), partial(by_counter, SEQUENTIAL_COUNTER)
        if (literals := 6 * size * (1 + isqrt(most))) <= MOST_LITERALS_OF_TOTALIZER:
            return literals, partial(by_counter, MODULO_TOTALIZER)
    nodes = size * min(most + 1, total - most, 2 ** min(size // 2, 64))
    if 5 * nodes <= DIAGRAM_RATIO * adders:
        return 5 * nodes, partial(by_pindakaas, "DECISION_DIAGRAM")
    return adders, partial(by_pindakaas, "ADDER")


def size_of(size: int, least: int, most: int, total: int, ones: int) -> int:
    if total > LARGEST_SUM:
        return MOST_LITERALS + 1
    bounds = (bound for bound in (total - least, most) if 0 <= bound < total)
    return sum(plan(size, bound, total, ones)[0] for bound in bounds)


def encoded_size(formula: Formula, first: int = 0) -> int:
    """About how many literals the rows from ``first`` on take, or any number that is too many."""
    literals = 0
    while first < formula.rows and literals <= MOST_LITERALS:
        shapes = row_shapes(formula, first, first + ROWS_AT_ONCE)
        literals += sum(count * size_of(*shape) for shape, count in shapes.items())
        first += ROWS_AT_ONCE
    return literals


def fits(formula: Formula) -> bool:
    """Whether all rows can be encoded within the bound on memory."""
    return not formula.rows or encoded_size(formula) <= MOST_LITERALS


def sides(terms: Terms, least: int, most: int) -> Iterator[tuple[Terms, int, int]]:
    total = sum(coefficient for coefficient, _ in terms)
    if least:
        yield [(coefficient, -literal) for coefficient, literal in terms], total - least, total
    if most < total:
        yield terms, most, total


def encode(terms: Terms, least: int, most: int, top: int) -> tuple[Clauses, int]:
    """The clauses of a stored row, whose new variables follow ``top``, and the last of those.

    >>> encode([(1, 1), (1, -2)], 1, 1, 2)
    ([[1, -2], [-1, 2]], 2)
    """
    if least > most:
        return [[]], top
    clauses: Clauses = []
    for side, bound, total in sides(terms, least, most):
        ones = sum(coefficient.bit_count() for coefficient, _ in side)
        added, top = plan(len(side), bound, total, ones)[1](side, bound, top)
        clauses += added
    return clauses, top
