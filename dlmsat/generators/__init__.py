"""The seeded formulas of ``dlmsat generate``."""
