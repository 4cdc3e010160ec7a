"""Chooses the local solver, by the size of the problem and by what is installed."""

import warnings
from functools import cache
from importlib import import_module
from threading import Lock

SPARSE_ENGINES = ("uno", "trust-constr")
LOCAL_ENGINES = ("slsqp", "l-bfgs-b", *SPARSE_ENGINES)

# SLSQP's steps take cubic time. Uno's are better only with exact second derivatives.
MOST_SLSQP_VARIABLES = 100
MOST_SLSQP_VARIABLES_OF_FORMULAS = 40
MOST_SLSQP_ENTRIES = 100_000

LOOKING_FOR_UNO = Lock()  # so that only one of several threads warns


@cache
def has_uno() -> bool:
    """Whether Uno can be imported. If not, the first call in a process warns."""
    try:
        import_module("unopy")
    except ImportError as error:
        warnings.warn(
            f"Uno is not available ({error}), so large constrained problems go to SciPy's solvers, "
            "which are slower and may find no feasible point. On Linux with glibc and macOS 15 or "
            "later, add it with: pip install 'dlmsat[uno]'",
            RuntimeWarning,
            stacklevel=1,
        )
        return False
    return True


def choose_engine(variables: int, constraints: int, has_formulas: bool) -> str:
    if not constraints:
        return "slsqp" if variables <= MOST_SLSQP_VARIABLES else "l-bfgs-b"
    is_small = variables <= MOST_SLSQP_VARIABLES and variables * constraints <= MOST_SLSQP_ENTRIES
    if is_small and not (has_formulas and variables > MOST_SLSQP_VARIABLES_OF_FORMULAS):
        return "slsqp"
    with LOOKING_FOR_UNO:
        if has_uno():
            return "uno"
    return "slsqp" if is_small else "trust-constr"
