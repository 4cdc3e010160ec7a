"""SAT, weighted MAX-SAT and constrained global optimisation by Lagrangian search."""

from dlmsat.common.errors import InputError, InputWarning, UsageError

__all__ = [
    "Formula",
    "InputError",
    "InputWarning",
    "Result",
    "UsageError",
    "alternatives",
    "explain",
    "milp",
    "read",
    "solve",
]
__version__ = "0.3.0"

# The partner's process imports this package too, and must start in milliseconds. So the solver
# is imported on first use, and not even `typing` before that.
_HOMES = {
    "Formula": "_core",
    "Result": "model.result",
    "read": "formats.reading",
    "solve": "portfolio.solving",
    "explain": "portfolio.clashes.explaining",
    "alternatives": "portfolio.alternatives",
    "milp": "scipy",
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dlmsat._core import Formula
    from dlmsat.formats.reading import read
    from dlmsat.model.result import Result
    from dlmsat.portfolio.alternatives import alternatives
    from dlmsat.portfolio.clashes.explaining import explain
    from dlmsat.portfolio.solving import solve
    from dlmsat.scipy import milp
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'dlmsat' has no attribute {name!r}")
        from importlib import import_module

        globals()[name] = getattr(import_module(f"dlmsat.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
