"""The moves of the neighbourhood search: which variables to free, and what solves the rest."""
