"""Integers as sums of signed powers of two."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dlmsat.qmf._core import next_sums, truncate_digits
from dlmsat.qmf.response import Integers, Reals


class Words(NamedTuple):
    """The allowed coefficients: sums of at most ``terms`` terms that fit ``length`` signed bits."""

    terms: int
    length: int

    @property
    def largest(self) -> int:
        return int(next_sums(2 ** (self.length - 1) - 1, self.terms, -1))

    def clip(self, numbers: Reals | Integers) -> Integers:
        return np.clip(numbers, -self.largest, self.largest).astype(np.int64)

    def truncate(self, numbers: Reals) -> Integers:
        """Booth's recoding of each number, cut to its leading terms."""
        return self.clip(truncate_digits(self.clip(np.rint(numbers)), self.terms))

    def neighbours(self, integers: Integers, reach: int) -> list[Integers]:
        """For each integer, the allowed ones up to ``reach`` places below and above it."""
        rows = [integers]
        for direction in (-1, 1):
            row = integers
            for _ in range(reach):
                row = self.clip(next_sums(row + direction, self.terms, direction))
                rows.append(row)
        return [np.unique(column) for column in np.transpose(rows)]


def signed_digits(number: int) -> list[tuple[int, int]]:
    """The signs and exponents of the shortest sum of powers of two, the largest first.

    >>> signed_digits(29)
    [(1, 5), (-1, 2), (1, 0)]
    """
    digits = []
    for exponent in range(number.bit_length() + 1):
        if number & 1:
            sign = 2 - (number & 3)
            digits.append((sign, exponent))
            number -= sign
        number >>= 1
    return digits[::-1]


def spell(number: int) -> str:
    """
    >>> spell(29)
    '+2^5 -2^2 +2^0'
    """
    terms = (f"{'+' if sign > 0 else '-'}2^{exponent}" for sign, exponent in signed_digits(number))
    return " ".join(terms) or "0"


def count_adders(taps: Sequence[int]) -> tuple[int, int]:
    """The adders that form the products of a symmetric filter, and those that sum them.

    Taps of one magnitude share a product. Subexpressions are not shared.
    """
    products = sum(len(signed_digits(size)) - 1 for size in {abs(tap) for tap in taps} - {0})
    return products, sum(tap != 0 for tap in taps) - 1
