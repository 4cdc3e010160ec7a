"""Solves a mixed-integer linear program by HiGHS, for a limited number of nodes."""

from typing import NamedTuple

import numpy as np

from dlmsat.common._base import Budget
from dlmsat.common.arrays import Vector
from dlmsat.common.highs import Program, Run

OPTIONS = {
    "mip_max_nodes": 300,
    "mip_rel_gap": 1e-2,
    # On small programs these cost more than they save, and the caller varies its neighbourhoods.
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}

# In work units for each entry of the matrix.
PRESOLVE_WORK, ROOT_WORK, PIVOT_WORK = 3000, 20_000, 30


class Answer(NamedTuple):
    """The best point found, if any. ``is_complete`` says that no limit ended the search."""

    x: Vector | None
    is_complete: bool
    iterations: int
    work: float


def solve_program(program: Program, budget: Budget, seed: int) -> Answer:
    # HiGHS drops tiny entries and refuses huge ones.
    sizes = abs(program.matrix).max(axis=1).toarray().ravel()
    scales = 1 / np.where((sizes > 0) & ((sizes < 1) | (sizes > 1e6)), sizes, 1)
    scaled = program._replace(
        matrix=program.matrix.multiply(scales[:, None]),
        limits=(scales * program.limits[0], scales * program.limits[1]),
    )
    options = OPTIONS | {"random_seed": seed, "time_limit": max(0.0, budget.remaining)}
    with Run(scaled, options) as run:
        run.resume(lambda: budget.ended)
    work = PRESOLVE_WORK + ROOT_WORK * bool(run.iterations) + PIVOT_WORK * run.iterations
    return Answer(run.point, run.ending != "stopped", run.iterations, scaled.matrix.nnz * work)
