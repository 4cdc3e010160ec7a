"""``minimize``, with the arguments and the result of SciPy's global optimisers."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from dlmsat.common._base import Budget
from dlmsat.common.errors import UsageError
from dlmsat.common.files import FilePath, require_writable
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

    The answer is not proved optimal. The search ends by itself, or sooner at a limit. The same
    ``seed``, ``max_evaluations`` and ``threads`` give the same run, unless one of several threads
    reaches the target.

    Args:
        fun: ``fun(x, *args)``; a :class:`Model`; None to ask for any feasible point; or a
            ``LowLevelCallable`` of ``double (int, double *)``, with or without a last ``void *``.
        bounds: ``Bounds``, or ``(lower, upper)`` for each variable. None, infinity and 1e20 or
            more mean no bound. ``bounds`` may be left out if ``x0`` is given.
        args: A tuple of further arguments for ``fun``. A list is passed as one argument, and is
            unpacked only if ``fun`` needs more.
        constraints: One or a list of ``LinearConstraint``, ``NonlinearConstraint`` and SciPy's
            dicts. ``keep_feasible`` and Hessians are ignored.
        integrality: True for each integer variable.
        grid: Makes variables discrete. Give a step, a list of allowed values or None for each
            variable, or a dict of these by index, or one step for all. Steps count from the lower
            bound. Without one they count from the upper bound, or else from 0.
        x0: The first point to try. It is clipped to the bounds and rounded to the grid.
        jac: The objective's gradient, or True if ``fun`` returns ``(value, gradient)``. Without
            it, finite differences are used for the objective and for the constraints.
        method: ``auto``, ``csa``, ``cga``, ``csaga``, ``dlm`` or ``novel``.
        seed: An integer, one of NumPy's generators, or None for a fresh one.
        rng: The same, under SciPy's newer name.
        time_limit: The most seconds of wall-clock time.
        max_evaluations: The most calls of ``fun``.
        target: Stop at a feasible point whose objective is this good. If a limit is set, the
            search goes on until it reaches the target or the limit.
        tolerance: The largest constraint violation at which a point counts as feasible.
        threads: How many searches run at once. Only one at a time can use Uno or ``trust-constr``.
            Python functions must be thread-safe, and run in parallel only if they release the GIL.
        callback: Takes ``(x)``, ``(intermediate_result)``, ``(x, share_of_limit_spent)`` or
            ``(x, f, 0)``. It is called at new best points, less often as the run grows long. To
            stop the search, it may return True or raise ``StopIteration``.
        profile: A file to record the search in, for ``dlmsat plot``.
        options: A dict of the method's options. :mod:`dlmsat.optimize` lists them.

    Returns:
        An ``OptimizeResult``.

        - ``x``, ``fun``, ``maxcv``: the best feasible point, its objective and its largest
          violation. If no point was feasible, ``x`` is the one that violates least. If every point
          was rejected, ``x`` is NaN and ``maxcv`` is infinite.
        - ``success``: whether ``x`` is feasible and the objective seems to have a lower bound.
        - ``status``, ``message``: why the search ended, whether or not ``x`` is feasible. 0 means
          by itself, 1 at the target, 2 at ``max_evaluations``, 3 at ``time_limit``, 4 stopped by
          the caller, and 5 unbounded. The objective counts as unbounded at a pole, or when a
          variable passes 1e19, or 1e15 steps of its grid.
        - ``multipliers``: one for each constraint row, for the Lagrangian
          ``fun + multipliers @ rows``. ``auto`` estimates them with the discrete variables fixed,
          and gives NaN if it has no estimate.
        - ``engine``: the search that first reached this objective. In a pair such as ``dlm + uno``,
          the first chose the integers and the second set the other variables.
        - ``nfev``: the evaluations, including those for finite differences.
        - ``njev``, ``nit``, ``seconds``: the exact gradients taken, the improvements reported, and
          the wall-clock time.
        - ``variables``: for a :class:`Model`, ``x`` by name.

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
