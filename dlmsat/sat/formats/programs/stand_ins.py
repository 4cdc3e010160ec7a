"""Stand-ins for the numbers and names of a file that HiGHS would not hand back unchanged."""

import re
from decimal import Decimal
from math import isinf, isnan

from dlmsat.errors import InputError
from dlmsat.sat.formats.programs.program import Range, as_printed
from dlmsat.sat.modelling.sums import Exact, exact

SMALLEST = 1e-11  # HiGHS drops entries of 1e-12 and less, whatever its options
LARGEST = 1e100  # the stand-ins lie beyond it


def decimal_in(word: str) -> Decimal:
    """Fortran's exponents, as in ``1D3``, are read too."""
    try:
        return Decimal(word.lower().replace("d", "e"))
    except ArithmeticError:
        raise InputError(f"expected a number, not {word[:40]!r}") from None


def survives(word: str) -> bool:
    """Whether HiGHS keeps the number, as a float that prints as the same number.

    >>> survives("0.10"), survives("0.10000000000000001"), survives("1e-13")
    (True, False, False)
    """
    number = decimal_in(word)
    nearest = float(number)
    return not number or (SMALLEST < nearest < LARGEST and Decimal(repr(nearest)) == number)


class StandIns:
    """Each word that is hidden becomes a huge number of its own. It can serve as a name too."""

    def __init__(self) -> None:
        self._stand_ins: dict[str, str] = {}
        self._words: dict[str, str] = {}
        self._numbers: dict[float, Exact] = {}

    def hide(self, word: str) -> str:
        stand_in = self._stand_ins.setdefault(word, f"{len(self._stand_ins) + 1}e200")
        self._words[stand_in] = word
        return stand_in

    def hide_numbers(self, text: str, unsigned: re.Pattern[str], gap: str = "") -> str:
        """``unsigned`` finds the numbers of the text, and ``gap`` follows each stand-in."""
        awkward = {word for word in set(unsigned.findall(text)) if not survives(word)}
        for word in sorted(awkward):
            self._numbers[float(self.hide(word))] = exact(decimal_in(word), "number")
        if not awkward:
            return text
        return unsigned.sub(lambda at: self.hide(at[0]) + gap if at[0] in awkward else at[0], text)

    def name(self, word: str) -> str:
        return self._words.get(word, word)

    def number(self, value: float) -> Exact:
        if isinf(value) or isnan(value):
            raise InputError(f"{value} stands where a finite number must")
        if abs(value) < LARGEST:
            return as_printed(value)
        return self._numbers[value] if value > 0 else -self._numbers[-value]

    def ranges(self, lower: list[float], upper: list[float]) -> list[Range]:
        pairs = list(zip(lower, upper, strict=True))
        known = {pair: (self._bound(pair[0], -1), self._bound(pair[1], 1)) for pair in set(pairs)}
        return [known[pair] for pair in pairs]

    def _bound(self, value: float, side: int) -> Exact | None:
        return None if isinf(value) and value * side > 0 else self.number(value)
