"""``minimize``, which speaks SciPy's words."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from dlmsat._base import Budget
from dlmsat.errors import UsageError
from dlmsat.files import FilePath
from dlmsat.optimize._core import Kernel, Problem
from dlmsat.optimize.domain import Domain
from dlmsat.optimize.functions import function_kernel
from dlmsat.optimize.solving import solve


def minimize(
    fun: Any,
    bounds: Any = None,
    args: Any = (),
    *,
    constraints: Any = (),
    integrality: Any = None,
    grid: Any = None,
    x0: Any = None,
    jac: Any = None,
    method: str = "auto",
    seed: int | np.random.Generator | None = 0,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    target: float | None = None,
    tolerance: float = 1e-4,
    threads: int = 1,
    callback: Callable[..., Any] | None = None,
    profile: FilePath | None = None,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Search for the global minimum of ``fun`` under constraints."""
    budget = Budget(time_limit)
    if seed is None or isinstance(seed, np.random.Generator):
        seed = int(np.random.default_rng(seed).integers(2**63))
    domain = Domain(bounds, x0, integrality, grid)
    order: list[int] | slice = slice(None)
    if isinstance(fun, Kernel):
        if constraints:
            raise UsageError("a kernel brings its own constraints")
        kernel = fun
    else:
        kernel, order = function_kernel(fun, args, jac, constraints, domain)
    result = solve(
        Problem(kernel, domain),
        budget,
        method=method,
        seed=seed,
        max_evaluations=max_evaluations,
        target=target,
        tolerance=tolerance,
        threads=threads,
        callback=callback,
        options=options,
        profiled=profile is not None,
    )
    result.multipliers = result.multipliers[order]
    if profile is not None:
        result.pop("profile").save(profile)
    return result
