"""dlmsat as a solver for PuLP."""

import warnings
from math import inf
from typing import Any

import numpy as np
import pulp
from scipy.optimize import OptimizeResult
from scipy.sparse import coo_array

from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError, InputWarning
from dlmsat.common.highs import Program
from dlmsat.optimize.linear import LinearModel, print_progress
from dlmsat.optimize.result import DIVERGED

__all__ = ["DLMSAT"]

NAMES = {"gapRel": "gap", "threads": "threads", "seed": "seed", "exact": "exact"}


class DLMSAT(pulp.LpSolver):  # type: ignore[misc]
    """Pass one to ``LpProblem.solve``.

    As with PuLP's other solvers, the ``status`` is "Optimal" whenever there is a solution. The
    problem's ``sol_status`` tells ``LpSolutionOptimal`` from ``LpSolutionIntegerFeasible``, which
    is the best solution at a limit.

    Args:
        mip: If it is False, integer variables count as continuous.
        msg: Print a line for each better solution.
        timeLimit: Seconds. A model that cannot be expected to get a proof has a default of 30.
        gapRel, threads, seed, exact: As ``gap`` and the others are for :func:`dlmsat.solve`.
        warmStart: Start from the values that the variables have.

    >>> problem = pulp.LpProblem(sense=pulp.LpMaximize)
    >>> chairs = problem.add_variable("chairs", cat="Integer")
    >>> problem += 7 * chairs
    >>> problem += 2 * chairs <= 9
    >>> pulp.LpStatus[problem.solve(DLMSAT(msg=False))], chairs.value()
    ('Optimal', 4.0)
    """

    name = "DLMSAT"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        seed: int | None = None,
        exact: bool | None = None,
        **others: Any,
    ) -> None:
        for name in (name for name, value in others.items() if value):
            warnings.warn(f"{name} has no effect on DLMSAT", InputWarning, stacklevel=2)
        own = {"gapRel": gapRel, "threads": threads, "seed": seed, "exact": exact}
        super().__init__(mip, msg, timeLimit=timeLimit, warmStart=warmStart, **own)

    def available(self) -> bool:
        return True

    def copy(self) -> "DLMSAT":
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **_: Any) -> int:
        budget, variables, given = Budget(self.timeLimit), lp.variables(), self.optionsDict
        rows = lp.constraints()
        values = [x.varValue if given.get("warmStart") else None for x in variables]
        start = {column: value for column, value in enumerate(values) if value is not None}
        try:
            program = program_of(lp.objective, variables, rows, self.mip)
            model = LinearModel(program, lp.sense == pulp.LpMaximize, start)
        except InputError as error:
            raise pulp.PulpError(str(error)) from None
        add_ordered_sets(model, lp, variables)
        options = {NAMES[name]: given[name] for name in given.keys() & NAMES}
        answer = model.solve(budget, callback=print_progress if self.msg else None, **options)
        if self.msg:
            print(answer.message)
        assign(answer, program, variables, rows)
        lp.assignStatus(*statuses_of(answer))
        return int(lp.status)


def program_of(objective: Any, variables: list[Any], rows: list[Any], mip: bool) -> Program:
    def ends(items: list[Any]) -> Any:
        pairs = ((each.getLb(), each.getUb()) for each in items)
        ranges = [(-inf if a is None else a, inf if b is None else b) for a, b in pairs]
        return tuple(np.array(ranges, float).reshape(-1, 2).T)

    column_of = {id(x): column for column, x in enumerate(variables)}
    terms = [(i, column_of[id(x)], a) for i, row in enumerate(rows) for x, a in row.items()]
    *places, numbers = np.array(terms, float).reshape(-1, 3).T
    matrix = coo_array((numbers, np.array(places, int)), (len(rows), len(variables)))
    costs = np.array([objective.get(x, 0) for x in variables], float)
    is_whole = np.array([mip and x.cat == pulp.LpInteger for x in variables], bool)
    return Program(costs, ends(variables), is_whole, matrix, ends(rows), objective.constant)


def add_ordered_sets(model: LinearModel, lp: Any, variables: list[Any]) -> None:
    """One window of neighbours is open at most, and a variable outside of it is 0."""
    formula, number_of = model.formula, {id(x): j for j, x in enumerate(variables, 1)}
    for width, sets in (1, lp.sos1), (2, lp.sos2):
        for weights in sets.values():
            members = [number_of[id(x)] for x in sorted(weights, key=weights.get)]
            windows = [formula.variable() for _ in members]
            formula.add_atmost(windows, 1)
            for place, member in enumerate(members):
                closed = [-own for own in windows[max(0, place + 1 - width) : place + 1]]
                formula.add_linear([(1, member)], 0, 0, only_if=closed)


def assign(answer: OptimizeResult, program: Program, variables: list[Any], rows: list[Any]) -> None:
    """What is not known becomes None, so that no value of an earlier solve stays."""

    def known(vector: Any) -> list[float | None]:
        return [x if answer.success and x == x else None for x in (vector + 0.0).tolist()]

    prices = 0.0 - answer.multipliers
    reduced = known(program.costs - program.matrix.T @ prices)
    for variable, value, cost in zip(variables, known(answer.x), reduced, strict=True):
        variable.varValue, variable.dj = value, cost
    slacks = known(-np.array([row.constant for row in rows], float) - program.matrix @ answer.x)
    for row, slack, price in zip(rows, slacks, known(prices), strict=True):
        row.slack, row.pi = slack, price


def statuses_of(answer: OptimizeResult) -> tuple[int, int]:
    if answer.status == DIVERGED:
        return pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded
    if answer.success:
        kind = pulp.LpSolutionOptimal if answer.proved else pulp.LpSolutionIntegerFeasible
        return pulp.LpStatusOptimal, kind
    if answer.proved:
        return pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible
    return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound
