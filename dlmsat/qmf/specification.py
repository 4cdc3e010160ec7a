"""What a caller asks of a design, checked before any search begins."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from dlmsat.common.errors import InputError, UsageError
from dlmsat.common.files import FilePath
from dlmsat.qmf.digits import Words
from dlmsat.qmf.least_squares import check_taps, johnston
from dlmsat.qmf.prototype import Measures, measure_half, unit_half
from dlmsat.qmf.reading import read
from dlmsat.qmf.response import Reals

BOUNDED = Measures._fields[1:]
METHODS = ("auto", "dlm")
DEFAULT_TRIES = 9
USUAL_WORD, LONGEST_WORD = 16, 32


@dataclass(frozen=True, kw_only=True)
class Specification:
    """The arguments of :func:`dlmsat.qmf.design`."""

    reference: ArrayLike | FilePath | None
    taps: int | None
    transition: float | None
    weight: float | None
    bounds: Mapping[str, float]
    bits: int | None
    word_length: int | None
    method: str
    tries: int
    seed: int

    def __post_init__(self) -> None:
        if self.reference is None and (self.taps is None or self.transition is None):
            raise UsageError("give a reference filter, or both the taps and the transition")
        if self.reference is not None and (self.transition, self.weight) != (None, None):
            raise UsageError("a transition or a weight specifies a reference, but one was given")
        if self.bits is None and (self.word_length is not None or self.method == "dlm"):
            raise UsageError("a word length or the method dlm needs bits, the terms of each tap")
        if self.method not in METHODS:
            raise UsageError(f"the method must be {' or '.join(METHODS)}, not {self.method!r}")
        if self.taps is not None:
            check_taps(self.taps)
        if self.bits is not None:
            check_whole("the number of bits", self.bits, 1, LONGEST_WORD)
        if self.word_length is not None:
            check_whole("the word length", self.word_length, 2, LONGEST_WORD)
        check_whole("the number of tries", self.tries, 1, 10**9)
        check_whole("the seed", self.seed, 0, 2**64 - 1)
        check_bounds(self.bounds)

    def reference_half(self) -> Reals:
        if isinstance(self.reference, str | os.PathLike):
            return unit_half(read(self.reference))
        if self.reference is not None:
            return unit_half(self.reference)
        assert self.taps is not None and self.transition is not None
        weight = 1 if self.weight is None else self.weight
        return johnston(self.taps, self.transition, weight=weight)[self.taps // 2 :]

    def start(self, reference: Reals) -> Reals:
        """The reference, cut or padded with zeros to the taps of the design."""
        count = len(reference) if self.taps is None else self.taps // 2
        return np.append(reference, np.zeros(count))[:count]

    def limits(self, reference: Reals) -> Reals:
        return baseline(reference) * [self.bounds.get(name, 1) for name in Measures._fields]

    def words(self, optimum: Reals) -> Words:
        """By default, words so long that their last digit adds about 0.01% to the energies."""
        assert self.bits is not None
        if self.word_length is not None:
            return Words(int(self.bits), int(self.word_length))
        measures = measure_half(optimum)
        step = math.sqrt(min(measures.Er, measures.Es) / (2 * len(optimum))) / 128
        needed = 1 + math.ceil(-math.log2(max(2 * step, 2.0 ** (1 - LONGEST_WORD))))
        return Words(int(self.bits), max(USUAL_WORD, needed))


def baseline(reference: Reals) -> Reals:
    """The measures of a filter that others are compared with."""
    measures = np.array(measure_half(reference))
    # Below this, a ripple is the rounding error of the sums that find it.
    if (small := measures < [1e-26, 1e-26, 1e-26, 1e-13, 1e-13, 0]).any():
        raise InputError(
            f"the reference's {Measures._fields[small.argmax()]} is 0 as far as can be computed, "
            "so no ratio to it exists; a reference needs a ripple in each band, "
            "which a narrower transition gives"
        )
    return measures


def check_whole(name: str, number: int, least: int, most: int) -> None:
    if not isinstance(number, Integral) or not least <= number <= most:
        raise UsageError(f"{name} must be a whole number from {least} to {most}, not {number!r}")


def check_bounds(bounds: Mapping[str, float]) -> None:
    if not isinstance(bounds, Mapping):
        raise UsageError(f"the bounds must be a dict such as {{'Es': 1.2}}, not {bounds!r:.60}")
    for name, ratio in bounds.items():
        if name not in BOUNDED:
            raise UsageError(f"a bound's name must be one of {', '.join(BOUNDED)}, not {name!r}")
        if not isinstance(ratio, Real) or not 1e-6 <= ratio <= 1e6:
            raise UsageError(
                f"the bound on {name} must be a ratio to the reference "
                f"from 1e-6 to 1e6, not {ratio!r}"
            )
