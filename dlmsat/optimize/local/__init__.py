"""Local search by other libraries' solvers. ``descent.LocalSearch`` is the way in."""
