"""SAT, weighted MAX-SAT and constrained global optimisation by Lagrangian search."""

__version__ = "0.1.0"
