"""Making the name "dlm" known to PySAT, which has no hook for other solvers."""

from functools import wraps
from typing import Any

import pysat.solvers

from dlmsat.solvers.solver import NAME, Solver


def register() -> None:
    """Let ``pysat.solvers.Solver``, and so PySAT's own tools, take the name ``"dlm"``.

    This wraps ``pysat.solvers.Solver.new`` for the whole process. Other names work as before, and
    a second call changes nothing.

    >>> from pysat.examples.rc2 import RC2
    >>> from pysat.formula import WCNF
    >>> register()
    >>> with RC2(WCNF(from_string="h 1 2 0\\n3 -1 0\\n5 -2 0"), solver="dlm") as rc2:
    ...     rc2.compute(), rc2.cost
    ([1, -2], 3)
    """
    if hasattr(pysat.solvers.SolverNames, NAME):
        return
    original = pysat.solvers.Solver.new

    @wraps(original)
    def new(self: Any, name: str = "m22", *arguments: Any, **options: Any) -> None:
        if name.lower() != NAME:
            original(self, name, *arguments, **options)
        elif self.solver is None:
            self.solver = Solver(NAME, *arguments, **options)

    pysat.solvers.Solver.new = new
    setattr(pysat.solvers.SolverNames, NAME, (NAME,))
