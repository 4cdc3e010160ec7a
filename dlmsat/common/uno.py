"""Hands a nonlinear program to Uno's interior-point method.

A worker imports this module, which is outside ``optimize`` so that it need not import SciPy.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from dlmsat.common.arrays import Indices, Vector

Pattern = tuple[Indices, Indices]  # the rows and the columns of a sparse matrix's entries


class Program(NamedTuple):
    """The constraints lie between ``least`` and 0. Without ``hessian``, Uno estimates it."""

    bounds: tuple[Vector, Vector]
    start: Vector
    least: Vector
    jacobian: Pattern
    hessian: Pattern | None
    most_iterations: int


class Callbacks(NamedTuple):
    """As Uno calls them, with a context as the last argument.

    All but the first and the last write to the argument before that.
    """

    objective: Callable[..., Any]
    gradient: Callable[..., Any]
    constraints: Callable[..., Any]
    jacobian: Callable[..., Any]
    hessian: Callable[..., Any]
    should_stop: Callable[..., Any]


def optimize(program: Program, callbacks: Callbacks) -> bool:
    """Returns whether Uno's own handler has taken a Ctrl-C."""
    import unopy

    size, count = program.start.size, program.least.size
    model = unopy.Model(unopy.PROBLEM_NONLINEAR, size, *program.bounds)
    model.set_objective(unopy.MINIMIZE, callbacks.objective, callbacks.gradient)
    model.set_constraints(
        count,
        callbacks.constraints,
        program.least,
        np.zeros(count),
        program.jacobian[0].size,
        *program.jacobian,
        callbacks.jacobian,
    )
    model.set_lagrangian_sign_convention(unopy.MULTIPLIER_POSITIVE)
    model.set_initial_primal_iterate(program.start)
    solver = unopy.UnoSolver()
    solver.set_preset("ipopt")
    solver.set_option("logger", "SILENT")
    solver.set_option("max_iterations", program.most_iterations)
    if program.hessian is None:
        solver.set_option("hessian_model", "LBFGS")
    else:
        model.set_lagrangian_hessian(
            program.hessian[0].size, unopy.LOWER_TRIANGLE, *program.hessian, callbacks.hessian
        )
    solver.set_termination_callback(callbacks.should_stop)
    ending = solver.optimize(model).optimization_status
    return bool(ending == unopy.OptimizationStatus.USER_INTERRUPTION)


def optimize_for_host(program: Program, ask: Callable[..., Any]) -> None:
    """``ask`` takes a callback's name and arguments. It gives the value, or None for a stop."""
    is_stopped = False

    def value_of(name: str, *arguments: Any) -> Any:
        nonlocal is_stopped
        is_stopped = is_stopped or (value := ask(name, *arguments[:-1])) is None
        return 0.0 if is_stopped else value

    def fill(name: str, *arguments: Any) -> None:
        arguments[-2][:] = value_of(name, *arguments[:-2], None)

    callbacks = Callbacks(
        objective=partial(value_of, "objective"),
        should_stop=lambda *_: is_stopped,
        **{name: partial(fill, name) for name in Callbacks._fields[1:-1]},
    )
    optimize(program, callbacks)
