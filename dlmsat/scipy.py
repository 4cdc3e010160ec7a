"""``dlmsat.milp``, in place of ``scipy.optimize.milp``."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from math import inf
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, OptimizeResult
from scipy.sparse import coo_array, issparse, vstack

from dlmsat.common._base import Budget
from dlmsat.common.arrays import Vector
from dlmsat.common.errors import InputError
from dlmsat.common.highs import Program, Range
from dlmsat.model.costs import relative_gap
from dlmsat.optimize.linear import LinearModel, print_progress
from dlmsat.optimize.result import DIVERGED

OPTIMAL, LIMIT_REACHED, INFEASIBLE, UNBOUNDED = range(4)
IS_WHOLE, IS_SEMI = 1, 2  # the bits of `integrality`
NAMES = {"mip_rel_gap": "gap", "presolve": "simplify", "random_seed": "seed"}
OPTIONS = {"time_limit", "node_limit", "disp", "seed", "threads", "exact", *NAMES}


def milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Minimise ``c @ x``, with the arguments, fields and statuses of ``scipy.optimize.milp``.

    ``options`` may have ``time_limit``, ``mip_rel_gap`` (default 0), ``disp`` and ``presolve``, and
    ``seed``, ``threads`` and ``exact`` as for :func:`solve`. There is no tree of nodes, so
    ``node_limit`` counts as a second plus a millisecond for each, and ``mip_node_count`` is 0.

    ``status`` is 0 for a proved optimum, 1 at a limit, 2 if the model is infeasible and 3 if it is
    unbounded. At a limit, ``x`` is the best solution or None. A model that cannot be expected to
    get a proof has a default limit of 30 seconds. The field ``engine`` says what found ``x``.

    >>> milp([-4, -6], integrality=1, constraints=([[3, 4]], 0, 10)).x
    array([2., 1.])
    """
    given = {name: value for name, value in (options or {}).items() if value is not None}
    if unknown := sorted(given.keys() - OPTIONS):
        warnings.warn(f"Unrecognized options have no effect: {unknown}", RuntimeWarning, 2)
    own = {NAMES.get(name, name): given[name] for name in given.keys() & OPTIONS}
    budget = Budget(min(own.pop("time_limit", inf), 1 + own.pop("node_limit", inf) / 1000))
    callback = print_progress if own.pop("disp", False) else None

    costs = vector_of("c", c, np.shape(c) or (1,))
    if costs.ndim != 1 or not costs.size or not np.isfinite(costs).all():
        raise InputError("`c` must be a vector of one or more finite numbers")
    kinds = vector_of("integrality", 0 if integrality is None else integrality, costs.shape)
    if not np.isin(kinds, range(4)).all():
        raise InputError("each item of `integrality` must be 0, 1, 2 or 3")
    is_whole, is_semi = (kinds.astype(int) & bit > 0 for bit in (IS_WHOLE, IS_SEMI))
    lower, upper = bounds_of(bounds, costs.shape)
    widened = np.where(is_semi, lower.clip(max=0), lower), np.where(is_semi, upper.clip(0), upper)
    program = Program(costs, widened, is_whole, *rows_of(constraints, len(costs)))
    model = LinearModel(program, maximizes=False, start={})
    for column in np.flatnonzero(is_semi).tolist():
        model.may_be_zero(column, lower[column], upper[column])
    return result_of(model.solve(budget, callback=callback, with_multipliers=False, **own))


def vector_of(name: str, value: Any, shape: tuple[int, ...]) -> Vector:
    with suppress(TypeError, ValueError):
        if not issparse(value):
            return np.broadcast_to(np.asarray(value, float), shape)
    raise InputError(f"`{name}` must be a dense array with a number for each variable")


def bounds_of(bounds: Any, shape: tuple[int, ...]) -> Range:
    try:
        bounds = bounds if isinstance(bounds, Bounds) else Bounds(*(bounds or (0, inf)))
    except (TypeError, ValueError):
        raise InputError("`bounds` must be a `Bounds`, or a pair (lb, ub)") from None
    return vector_of("bounds.lb", bounds.lb, shape), vector_of("bounds.ub", bounds.ub, shape)


def constraint_of(given: Any) -> LinearConstraint:
    return given if isinstance(given, LinearConstraint) else LinearConstraint(*given)


def rows_of(constraints: Any, size: int) -> tuple[Any, Range]:
    """As in SciPy, three items are one constraint (A, lb, ub) if they can be."""
    with suppress(TypeError, ValueError):
        if isinstance(constraints, LinearConstraint) or len(constraints) == 3:
            constraints = [constraint_of(constraints)]
    try:
        parts = [LinearConstraint(np.empty((0, size))), *map(constraint_of, constraints or ())]
    except (TypeError, ValueError):
        raise InputError("each constraint must be a `LinearConstraint`, or (A, lb, ub)") from None
    if any(part.A.shape[1:] != (size,) for part in parts):
        raise InputError(f"each matrix `A` must have a column for each of the {size} variables")
    limits = np.concatenate([part.lb for part in parts]), np.concatenate([p.ub for p in parts])
    return vstack([coo_array(part.A) for part in parts]), limits


def result_of(answer: OptimizeResult) -> OptimizeResult:
    status = (OPTIMAL if answer.success else INFEASIBLE) if answer.proved else LIMIT_REACHED
    x, fun = (answer.x, answer.fun) if answer.success else (None, None)
    bound = fun if answer.bound is None and status == OPTIMAL else answer.bound
    return OptimizeResult(
        status=UNBOUNDED if answer.status == DIVERGED else status,
        success=status == OPTIMAL,
        message=answer.message,
        x=x,
        fun=fun,
        mip_node_count=None if fun is None else 0,
        mip_dual_bound=None if fun is None else -inf if bound is None else bound,
        mip_gap=None if fun is None else inf if bound is None else relative_gap(fun, bound),
        engine=answer.engine,
    )
