"""Refuting a formula by adding up its constraints (Farkas's lemma).

HiGHS proposes a multiplier for each constraint. The sum is then checked with safe rounding.
"""

from typing import Any

import numpy as np
from scipy.sparse import hstack, identity

from dlmsat._core import Formula, pack, unpack
from dlmsat.common._base import Budget
from dlmsat.common.highs import Program, Run
from dlmsat.common.workers.calls import call
from dlmsat.common.workers.worker import WorkerError
from dlmsat.model.matrix import Matrix

NOISE = 1e-9
MOST_TERMS_IN_PROCESS = 20_000  # beyond that, one step of HiGHS may outlast the time limit


def contradictory_constraints(formula: Formula, budget: Budget) -> tuple[list[int], bool]:
    """Places among the constraints, all hard and unconditional, and whether they surely clash.

    >>> formula = Formula([[1, 2], [3], [4, 5]])
    >>> formula.add_atmost([1, 2, 4, 5], 1)
    >>> contradictory_constraints(formula, Budget())
    ([0, 2, 3], True)
    """
    if formula.literals <= MOST_TERMS_IN_PROCESS:
        return checked_sum(formula, budget)
    try:
        found: tuple[list[int], bool] = call(budget, checked_sum_in_worker, pack(formula))
    except WorkerError:
        return [], False
    return found


def checked_sum_in_worker(packed: tuple[Any, ...]) -> tuple[list[int], bool]:
    return checked_sum(unpack(*packed), Budget())


def checked_sum(formula: Formula, budget: Budget) -> tuple[list[int], bool]:
    matrix = Matrix(formula)
    program = matrix.program
    (count, columns), (lower, upper) = program.matrix.shape, program.bounds
    # Each constraint may be missed on either side, at a cost. A basic solution uses few of them.
    slack = identity(count)
    elastic = Program(
        costs=np.r_[np.zeros(columns), np.ones(2 * count)],
        bounds=(np.r_[lower, np.zeros(2 * count)], np.r_[upper, np.full(2 * count, np.inf)]),
        whole=np.zeros(columns + 2 * count, bool),
        matrix=hstack([program.matrix, slack, -slack]),
        limits=program.limits,
    )
    # Presolve takes minutes on a long row.
    with Run(elastic, {"solver": "simplex", "presolve": "off"}) as run:
        run.resume(lambda: budget.ended)
    if run.duals is None or run.bound < NOISE:
        return [], False
    prices = np.where(abs(run.duals) > NOISE, run.duals, 0)
    is_sure = program._replace(limits=matrix.widened(program.limits)).safe_bound(prices) > 0
    return np.flatnonzero(prices).tolist(), is_sure
