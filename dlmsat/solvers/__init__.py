"""PySAT's solver interface, with local search doing the work where it is faster.

Besides :class:`Solver`, this has a class for each of PySAT's back ends, such as ``Glucose3`` and
``Cadical195``, so any ``from pysat.solvers import ...`` line can name this module instead.

>>> from dlmsat.solvers import Glucose3
>>> with Glucose3(bootstrap_with=[[1, 2], [-1]]) as solver:
...     solver.solve(), solver.get_model()
(True, [-1, 2])
"""

from typing import Any

import pysat.solvers
from pysat.solvers import NoSuchSolverError, SolverNames

from dlmsat.solvers.registration import register
from dlmsat.solvers.solver import Solver

__all__ = ["NoSuchSolverError", "Solver", "SolverNames", "register"]


class _WithPartner(Solver):
    """A solver whose class chooses the partner. Its arguments come in the order of PySAT's."""

    _partner_name: str
    _positional: tuple[str, ...]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        self.new(*arguments, **options)

    def new(self, *arguments: Any, **options: Any) -> None:
        if len(arguments) > len(self._positional):
            raise TypeError(f"at most {len(self._positional)} arguments can be given by position")
        named = dict(zip(self._positional, arguments, strict=False))
        super().new(self._partner_name, **named, **options)


def _define_partner_classes() -> None:
    for name, original in vars(pysat.solvers).items():
        aliases = getattr(SolverNames, name.lower().replace("cryptominisat", "cryptosat"), None)
        if aliases and isinstance(original, type):
            code = vars(original)["__init__"].__code__
            members = {
                "__doc__": f"A :class:`Solver` whose complete partner is PySAT's {name}.",
                "__module__": __name__,
                "_partner_name": aliases[0],
                "_positional": code.co_varnames[1 : code.co_argcount],
            }
            globals()[name] = type(name, (_WithPartner,), members)
            __all__.append(name)


_define_partner_classes()


def __getattr__(name: str) -> Any:
    """Tells type checkers that the module has more names than they can see."""
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
