"""Two-channel quadrature-mirror filter banks, with real or multiplierless coefficients."""

from dlmsat.qmf.designing import design
from dlmsat.qmf.least_squares import johnston
from dlmsat.qmf.prototype import Measures, measure
from dlmsat.qmf.reading import read
from dlmsat.qmf.result import Design

__all__ = ["Design", "Measures", "design", "johnston", "measure", "read"]
