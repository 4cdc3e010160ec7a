"""Rows as clauses, for the conflict-driven engines, by the encodings of two libraries.

python-sat has those for counting, and Pindakaas those for any coefficients. An encoding that
propagates well is used where it is small, and a network of adders, which is linear, elsewhere.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from math import isqrt
from typing import Any

from dlmsat._core import Formula, row_shapes
from dlmsat.engines.backends.oracle import MODULO_TOTALIZER, SEQUENTIAL_COUNTER, encode_at_most

Clauses = Iterable[list[int]]
Terms = list[tuple[int, int]]
Encoder = Callable[[Terms, int, int], tuple[Clauses, int]]
"""From terms, the most that they may add up to and the last variable, to clauses and the last."""

MOST_LITERALS = 20_000_000  # for which a solver takes about half a gigabyte
QUICKLY_ENCODED = 500_000  # literals of one row; a library takes a fifth of a second for so many
MOST_LITERALS_OF_TOTALIZER = 5_000_000
LARGEST_SUM, BASE = 2**61, 2**28  # Pindakaas computes in 64 bits

ROWS_AT_ONCE = 50_000
MOST_SEQUENTIAL_LEVELS = 8
DIAGRAM_RATIO = 4  # how much larger than the adders a decision diagram may be
LITERALS_PER_ADDED_BIT = 50


def total_of(terms: Terms) -> int:
    return sum(coefficient for coefficient, _ in terms)


def as_clause(terms: Terms, most: int, top: int) -> tuple[Clauses, int]:
    return [[-literal for _, literal in terms]], top


def as_units(terms: Terms, most: int, top: int) -> tuple[Clauses, int]:
    return [[-literal] for _, literal in terms], top


def by_counter(encoding: int, terms: Terms, most: int, top: int) -> tuple[Clauses, int]:
    return encode_at_most([literal for _, literal in terms], most, top, encoding)


def by_digits(terms: Terms, most: int, top: int) -> tuple[Clauses, int]:
    """For sums beyond Pindakaas's 64 bits: a row for the low digits, and one for the high ones.

    New variables hold the carry from the first to the second, in binary.
    """
    carry = [(1 << bit, top + 1 + bit) for bit in range(len(terms).bit_length())]
    low = [(a % BASE, x) for a, x in terms] + [(BASE * a, -x) for a, x in carry]
    high = [(a // BASE, x) for a, x in terms] + carry
    first, top = at_most(low, most % BASE + BASE * total_of(carry), top + len(carry))
    second, top = at_most(high, most // BASE, top)
    return chain(first, second), top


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
    return ([ours[int(literal)] for literal in clause] for clause in cnf.clauses()), top + added


def plan(size: int, most: int, total: int, ones: int) -> tuple[int, Encoder]:
    """About how many literals it takes to say "at most ``most``", and the encoder for that."""
    if most in (0, total - 1):
        return size, as_clause if most else as_units
    adders = LITERALS_PER_ADDED_BIT * ones
    if total > LARGEST_SUM:
        return adders, by_digits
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
    bounds = (bound for bound in (total - least, most) if 0 <= bound < total)
    return sum(plan(size, bound, total, ones)[0] for bound in bounds)


def encoded_size(formula: Formula, first: int = 0, counts: bool = False) -> int:
    """About how many literals the rows from ``first`` on take, or any number that is too many.

    ``counts`` says that the solver takes rows with coefficients of 1 as they are.
    """
    literals = 0
    while first < formula.rows and literals <= MOST_LITERALS:
        shapes = row_shapes(formula, first, first + ROWS_AT_ONCE)
        for (size, least, most, total, ones), count in shapes.items():
            is_kept = counts and total == size
            literals += count * (size if is_kept else size_of(size, least, most, total, ones))
        first += ROWS_AT_ONCE
    return literals


def fits(formula: Formula) -> bool:
    """Whether all rows can be encoded within the bound on memory."""
    return not formula.rows or encoded_size(formula) <= MOST_LITERALS


def sides(terms: Terms, least: int, most: int) -> Iterator[tuple[Terms, int]]:
    """A stored row as one or two sums, each with the most that it may be."""
    total = total_of(terms)
    if least:
        yield [(coefficient, -literal) for coefficient, literal in terms], total - least
    if most < total:
        yield terms, most


def at_most(terms: Terms, most: int, top: int) -> tuple[Clauses, int]:
    terms = [term for term in terms if term[0]]
    if most >= (total := total_of(terms)):
        return [], top
    ones = sum(coefficient.bit_count() for coefficient, _ in terms)
    return plan(len(terms), most, total, ones)[1](terms, most, top)


def encode(terms: Terms, least: int, most: int, top: int) -> tuple[Iterator[list[int]], int]:
    """The clauses of a stored row, whose new variables follow ``top``, and the last of those.

    >>> clauses, top = encode([(1, 1), (1, -2)], 1, 1, 2)
    >>> list(clauses), top
    ([[1, -2], [-1, 2]], 2)
    """
    if least > most:
        return iter([[]]), top
    parts = []
    for side, bound in sides(terms, least, most):
        clauses, top = at_most(side, bound, top)
        parts.append(clauses)
    return chain(*parts), top
