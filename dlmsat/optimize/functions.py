"""Turns an objective and constraints in SciPy's forms into a kernel."""

import inspect
import threading
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from dlmsat.common.arrays import Vector
from dlmsat.common.errors import InputError, UsageError
from dlmsat.optimize._core import Functions, numbers
from dlmsat.optimize.domain import Domain, as_vector

Limits = list[tuple[float, float]]
DIFFERENCE_SCHEMES = ("2-point", "3-point", "cs")


class Block(NamedTuple):
    """A function that gives ``size`` constraint rows."""

    name: str
    function: Callable[..., Any]
    jacobian: Any
    args: tuple[Any, ...]
    size: int


def accepts(function: Any, count: int) -> bool:
    """Whether ``function`` is known to take so many positional arguments."""
    try:
        inspect.signature(function).bind(*range(count))
    except (TypeError, ValueError):
        return False
    return True


def as_args(args: Any, function: Any) -> tuple[Any, ...]:
    """SciPy's ``minimize`` passes a list whole, and its global optimisers unpack one. What
    ``function`` takes decides here."""
    if isinstance(args, tuple):
        return args
    is_list = isinstance(args, list) or (isinstance(args, np.ndarray) and args.ndim > 0)
    unpacks = is_list and not accepts(function, 2) and accepts(function, 1 + len(args))
    return tuple(args) if unpacks else (args,)


def row_limits(lower: Any, upper: Any, size: int, name: str) -> Limits:
    lower = as_vector(lower, size, f"the lower limit of {name}")
    upper = as_vector(upper, size, f"the upper limit of {name}")
    if ((lower > upper) | (lower == np.inf) | (upper == -np.inf)).any():
        raise InputError(f"no value lies between the limits of {name}")
    return list(zip(lower.tolist(), upper.tolist(), strict=True))


def linear_rows(constraint: Any, variables: int, name: str) -> tuple[Any, Limits]:
    given = constraint.A if hasattr(constraint, "A") else sparse.identity(variables)
    matrix = sparse.csr_array(given if sparse.issparse(given) else np.atleast_2d(given))
    if matrix.shape[1] != variables:
        raise InputError(f"{name} has {matrix.shape[1]} columns for {variables} variables")
    return matrix, row_limits(constraint.lb, constraint.ub, matrix.shape[0], name)


def nonlinear_rows(constraint: Any, sample: Vector, name: str) -> tuple[Block, Limits]:
    """The function is called once, at ``sample``, to learn how many rows it gives."""
    if isinstance(constraint, Mapping):
        kind = str(constraint.get("type")).lower()
        if kind not in ("eq", "ineq"):
            raise InputError(f"the 'type' of {name} must be 'eq' or 'ineq'")
        function, jacobian = constraint.get("fun"), constraint.get("jac")
        args = constraint.get("args", ())
        args = tuple(args) if isinstance(args, list) else as_args(args, function)
        lower, upper = 0, 0 if kind == "eq" else np.inf
    else:
        function, jacobian, args = constraint.fun, constraint.jac, ()
        lower, upper = constraint.lb, constraint.ub
    if not callable(function):
        raise InputError(f"the 'fun' of {name} must be a function")
    size = numbers(function(sample.copy(), *args), name).size
    return Block(name, function, jacobian, args, size), row_limits(lower, upper, size, name)


class PairedObjective(threading.local):
    """Takes apart an objective that returns its gradient too. Each thread keeps its last one."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function

    def __call__(self, x: Vector, *args: Any) -> Any:
        answer = self.function(x, *args)
        if not isinstance(answer, tuple | list) or len(answer) != 2:
            raise InputError("with jac=True the objective must return (value, gradient)")
        value, self.last_gradient = answer
        return value

    def gradient(self, *_: Any) -> Any:
        return self.last_gradient


def block_jacobian(block: Block, x: Vector, domain: Domain) -> Any:
    """An array, or the sparse matrix that the caller gave."""
    if callable(block.jacobian):
        name = f"the jac of {block.name}"
        answer = block.jacobian(x.copy(), *block.args)
        if sparse.issparse(answer) and answer.shape == (block.size, x.size):
            return answer
        entries = numbers(answer.toarray() if sparse.issparse(answer) else answer, name)
        if entries.size != block.size * x.size:
            raise InputError(f"{name} returned {entries.size} numbers, not {block.size * x.size}")
        return entries.reshape(block.size, x.size)
    return np.transpose(differences(block, x, domain))


def differences(block: Block, x: Vector, domain: Domain) -> Vector:
    """Slopes of a constraint without ``jac``, taken so that the objective is not called."""
    base = numbers(block.function(x.copy(), *block.args), block.name).copy()
    slopes = np.zeros((x.size, block.size))
    for i in range(x.size):
        moved = x.copy()
        moved[i] = domain.neighbour(i, x[i])
        if distance := moved[i] - x[i]:
            values = numbers(block.function(moved, *block.args), block.name)
            with np.errstate(all="ignore"):
                slopes[i] = (values - base) / distance
    return slopes


def listed(constraints: Any) -> list[Any]:
    if constraints is None:
        return []
    single = isinstance(constraints, Mapping | str) or not np.iterable(constraints)
    return [constraints] if single else list(constraints)


def split_objective(fun: Any, jac: Any) -> tuple[Any, Any]:
    """The objective, and its gradient or None."""
    if fun is None:
        return (lambda *_: 0.0), None
    if not callable(fun) and not hasattr(fun, "signature"):
        raise InputError(f"fun must be a function, a LowLevelCallable or a Model, not {fun!r:.60}")
    if jac is True:
        paired = PairedObjective(fun)
        return paired, paired.gradient
    if not (callable(jac) or jac is None or jac is False or jac in DIFFERENCE_SCHEMES):
        raise UsageError(f"jac must be a function, True or None, not {jac!r:.60}")
    return fun, jac if callable(jac) else None


def function_kernel(
    fun: Any, args: Any, jac: Any, constraints: Any, domain: Domain
) -> tuple[Functions, list[int]]:
    """The kernel, and the order that puts its rows back as the caller gave them."""
    objective, gradient = split_objective(fun, jac)
    args = as_args(args, fun)
    if args and not callable(objective):
        raise UsageError("a LowLevelCallable takes its data as user_data, not as args")
    matrices, blocks = [sparse.csr_array((0, domain.size))], []
    limits: Limits = []
    is_nonlinear: list[bool] = []
    for index, constraint in enumerate(listed(constraints)):
        name = f"constraint {index}"
        if nonlinear := isinstance(constraint, Mapping) or hasattr(constraint, "fun"):
            block, rows = nonlinear_rows(constraint, domain.sample(), name)
            blocks.append(block)
        elif hasattr(constraint, "lb"):
            matrix, rows = linear_rows(constraint, domain.size, name)
            matrices.append(matrix)
        else:
            raise InputError(f"{name} must be a LinearConstraint, a NonlinearConstraint or a dict")
        limits += rows
        is_nonlinear += [nonlinear] * len(rows)
    matrix = sparse.csr_array(sparse.vstack(matrices, format="csr", dtype=float))
    order = np.argsort(is_nonlinear, kind="stable")

    def gradients(x: Vector) -> list[Any]:
        head = block_jacobian(Block("the objective", objective, gradient, args, 1), x, domain)
        return [head, matrix, *(block_jacobian(block, x, domain) for block in blocks)]

    limits = [limits[row] for row in order]
    kernel = Functions(objective, args, matrix, blocks, limits, gradients if gradient else None)
    return kernel, np.argsort(order).tolist()
