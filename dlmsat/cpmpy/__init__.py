"""dlmsat as a solver for CPMpy's models, with their integers and global constraints."""

from importlib.util import find_spec
from typing import Any

__all__ = ["register"]


def register() -> None:
    """Make the name ``"dlmsat"`` known to CPMpy.

    CPMpy has no hook for other solvers, so this wraps ``SolverLookup.base_solvers`` for the whole
    process. The default solver stays the same, and a second call changes nothing.

    Raises:
        ModuleNotFoundError: CPMpy is not installed.
        ImportError: It is older than 1.1.
    """
    remedy = "install it with: pip install 'cpmpy>=1.1'"
    if find_spec("cpmpy") is None:
        raise ModuleNotFoundError(f"dlmsat.cpmpy needs CPMpy; {remedy}", name="cpmpy")
    import cpmpy

    if tuple(map(int, cpmpy.__version__.split(".")[:2])) < (1, 1):
        raise ImportError(f"dlmsat.cpmpy needs a newer CPMpy than {cpmpy.__version__}; {remedy}")
    from dlmsat.cpmpy.solver import NAME, CPM_dlmsat

    others = cpmpy.SolverLookup.base_solvers
    if NAME in dict(others()):
        return

    def base_solvers(cls: type) -> list[tuple[str, Any]]:
        return [*others(), (NAME, CPM_dlmsat)]

    cpmpy.SolverLookup.base_solvers = classmethod(base_solvers)
