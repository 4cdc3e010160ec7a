"""A finished design."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from dlmsat.qmf.digits import count_adders, signed_digits
from dlmsat.qmf.export import c_header
from dlmsat.qmf.plots import draw
from dlmsat.qmf.problem import Candidate
from dlmsat.qmf.prototype import Measures, measure_half
from dlmsat.qmf.response import Reals, mirror

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Design:
    """A prototype filter, and how it compares with its reference.

    Attributes:
        coefficients: The taps as they are applied, with a passband gain of 1.
        measures: The :class:`Measures` of these taps.
        reference: The reference filter's taps. ``reference_measures`` has its measures.
        ratios: Each measure divided by the reference's.
        bounds: The largest ratio allowed, by the name of the measure.
        missed: For each bound that is not met, the excess as a fraction of the bound.
        success: Whether every bound is met.
        engine: The step that found the design: reference, slsqp, minimize, booth, rounding or dlm.
        integers: ``coefficients * scale``, if the design is multiplierless. Otherwise this,
            ``scale``, ``word_length``, ``digits`` and ``adders`` are None.
        digits: For each tap, the ``(sign, exponent)`` of the powers of two that add up to it.
        adders: Two counts for one filter: the adders that form the products, and the adders that
            sum the products.

    >>> from dlmsat.qmf import design
    >>> bank = design(taps=16, transition=0.1, bounds={"Tt": 1.1})
    >>> round(bank.ratios.Tt, 3), bank.missed
    (1.1, {})
    """

    def __init__(
        self,
        found: Candidate,
        reference: Reals,
        bounds: Mapping[str, float],
        word_length: int | None = None,
    ) -> None:
        self.coefficients, self.measures = mirror(found.half), measure_half(found.half)
        self.reference, self.reference_measures = mirror(reference), measure_half(reference)
        self.ratios = Measures(*np.divide(self.measures, self.reference_measures).tolist())
        self.bounds = {name: float(bounds.get(name, 1)) for name in Measures._fields[1:]}
        self.missed = {
            name: ratio / bound - 1
            for name, bound in self.bounds.items()
            if (ratio := getattr(self.ratios, name)) > bound
        }
        self.success = not self.missed
        self.engine = found.engine
        self.word_length = word_length
        self.integers: list[int] | None = None
        self.scale: float | None = None
        self.digits: list[list[tuple[int, int]]] | None = None
        self.adders: tuple[int, int] | None = None
        if found.integers is not None:
            self.integers = [*found.integers[::-1].tolist(), *found.integers.tolist()]
            self.scale = float(found.integers @ found.half / (found.half @ found.half))
            self.digits = [signed_digits(tap) for tap in self.integers]
            self.adders = count_adders(self.integers)

    def __repr__(self) -> str:
        verdict = f"misses {', '.join(self.missed)}" if self.missed else "meets every bound"
        return (
            f"<Design of {len(self.coefficients)} taps: Er ratio {self.ratios.Er:.3f}, {verdict}>"
        )

    @property
    def filter_bank(self) -> list[list[float]]:
        """The four filters in PyWavelets' order: analysis low and high, synthesis low and high.

        ``pywt.Wavelet("qmf", filter_bank=bank.filter_bank)`` is then a wavelet like any other.
        """
        low = math.sqrt(2) * self.coefficients
        high = low * (-1) ** np.arange(len(low))
        return [taps.tolist() for taps in (low, -high, low, high)]

    def c_header(self, name: str = "qmf") -> str:
        """The text of a C header that defines ``NAME_TAPS`` and ``name_coefficients``."""
        return c_header(self, name)

    def plot(self) -> "Figure":
        """A Matplotlib figure of the response and reconstruction error, beside the reference's."""
        return draw({"reference": self.reference, "design": self.coefficients})
