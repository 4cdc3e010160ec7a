"""Annealing for quadratic objectives: maximum cut, Ising models and QUBO."""

from dlmsat.engines.minimise import Minimise


class Cut(Minimise):
    specialty = "cut"
