"""``minimize``, which speaks SciPy's words."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from dlmsat._base import Budget
from dlmsat.errors import UsageError
from dlmsat.files import FilePath, require_writable
from dlmsat.optimize._core import Kernel, Problem
from dlmsat.optimize.domain import Domain
from dlmsat.optimize.functions import function_kernel
from dlmsat.optimize.models.model import Model, problem_of
from dlmsat.optimize.options import checked_time_limit
from dlmsat.optimize.solving import solve

Generators = np.random.Generator | np.random.BitGenerator | np.random.SeedSequence
Seed = int | Generators | np.random.RandomState | None


def refuse(**arguments: Any) -> None:
    for name, value in arguments.items():
        if value is not None and not (isinstance(value, tuple | list) and not value):
            raise UsageError(f"{name} cannot be given beside a model, which states it all")


def as_seed(seed: Seed) -> Any:
    """A number, drawn from a generator if one is given."""
    if isinstance(seed, np.random.RandomState):
        return int(seed.randint(2**63, dtype=np.int64))
    if seed is None or isinstance(seed, Generators):
        return int(np.random.default_rng(seed).integers(2**63))
    return seed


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
    seed: Seed = 0,
    rng: Seed = None,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    target: float | None = None,
    tolerance: float = 1e-4,
    threads: int = 1,
    callback: Callable[..., Any] | None = None,
    profile: FilePath | None = None,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Search for the global minimum of ``fun`` under constraints.

    ``fun`` is a function of an array, a ``LowLevelCallable``, a :class:`Model`, or None to ask for
    any feasible point. ``bounds``, ``args``, ``constraints``, ``integrality``, ``x0``, ``jac``,
    ``callback`` and ``seed`` or ``rng`` are SciPy's. ``grid`` gives each variable a step, a list of
    allowed values or None. ``method`` is ``auto``, ``csa``, ``cga``, ``csaga``, ``dlm`` or
    ``novel``.

    The search ends by itself, or sooner at ``time_limit`` seconds, at ``max_evaluations``, or at a
    feasible point as good as ``target``. A point is feasible if it violates no constraint by more
    than ``tolerance``. ``profile`` names a file to record the search in.

    The result has the best point ``x``, its objective ``fun``, its largest violation ``maxcv``, and
    ``success``, which says that it is feasible. docs/optimize.md lists the other fields and each
    method's ``options``.

    >>> result = minimize(
    ...     lambda x: (x[0] - 2.6) ** 2 + x[1] ** 2,
    ...     bounds=[(0, 5), (0, 5)],
    ...     constraints={"type": "ineq", "fun": lambda x: x[0] * x[1] - 3},
    ...     integrality=[True, False],
    ... )
    >>> result.success, result.x.round(3).tolist()
    (True, [3.0, 1.0])
    """
    budget = Budget(checked_time_limit(time_limit))
    if profile is not None:
        require_writable(profile)
    order: list[int] | slice = slice(None)
    if isinstance(fun, Model):
        refuse(bounds=bounds, integrality=integrality, grid=grid)
        refuse(args=args, jac=jac, constraints=constraints)
        problem = problem_of(fun, x0)
    elif isinstance(fun, Kernel):
        refuse(args=args, jac=jac, constraints=constraints)
        problem = Problem(fun, Domain(bounds, x0, integrality, grid))
    else:
        domain = Domain(bounds, x0, integrality, grid)
        kernel, order = function_kernel(fun, args, jac, constraints, domain)
        problem = Problem(kernel, domain, has_objective=fun is not None)
    result = solve(
        problem,
        budget,
        method=method,
        seed=as_seed(seed if rng is None else rng),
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
