"""Generators of the formulas that `dlmsat generate` and CNFgen do not make."""
