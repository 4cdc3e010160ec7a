"""Constrained global optimisation of continuous, integer and mixed problems."""

from dlmsat.optimize.interface import minimize
from dlmsat.optimize.models.model import Model
from dlmsat.optimize.models.reading import read_model

__all__ = ["Model", "minimize", "read_model"]
