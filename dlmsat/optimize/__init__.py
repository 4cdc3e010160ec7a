"""Constrained global optimisation of continuous, integer and mixed problems."""

from dlmsat.optimize.interface import minimize

__all__ = ["minimize"]
