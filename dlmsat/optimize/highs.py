"""Solves a mixed-integer linear program by HiGHS, for a limited number of nodes.

SciPy's copy of HiGHS writes to standard output and cannot be interrupted, so this is highspy's.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from dlmsat._base import Budget
from dlmsat.optimize.domain import Mask, Vector
from dlmsat.optimize.linear import Box

OPTIONS = {
    "output_flag": False,
    "threads": 1,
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


class Program(NamedTuple):
    """Minimise ``costs @ x`` within ``bounds``, with ``matrix @ x`` within ``limits``."""

    costs: Vector
    bounds: Box
    whole: Mask
    matrix: Any
    limits: Box


class Answer(NamedTuple):
    """The best point found, if any. ``is_complete`` says that no limit ended the search."""

    x: Vector | None
    is_complete: bool
    iterations: int
    work: float


def solve_program(program: Program, budget: Budget, seed: int) -> Answer:
    import highspy

    def interrupt_if_ended(event: Any) -> None:
        event.interrupt(budget.ended)

    # HiGHS drops tiny entries and refuses huge ones.
    sizes = abs(program.matrix).max(axis=1).toarray().ravel()
    scales = 1 / np.where((sizes > 0) & ((sizes < 1) | (sizes > 1e6)), sizes, 1)
    matrix = sparse.csc_array(program.matrix.multiply(scales[:, None]))
    with highspy.Highs() as highs:
        for name, value in {**OPTIONS, "random_seed": seed}.items():
            highs.setOptionValue(name, value)
        highs.setOptionValue("time_limit", max(0.0, budget.remaining))
        highs.cbMipInterrupt.subscribe(interrupt_if_ended)
        highs.passModel(
            *matrix.shape[::-1],
            matrix.nnz,
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            program.costs,
            *program.bounds,
            scales * program.limits[0],
            scales * program.limits[1],
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
            program.whole.astype(np.int32),
        )
        # A thread's pool of workers keeps its first size, and the caller may use HiGHS too.
        highs.resetGlobalScheduler(True)
        try:
            highs.run()
        finally:
            highs.resetGlobalScheduler(True)
        info, ends = highs.getInfo(), highspy.HighsModelStatus
        iterations = max(0, info.simplex_iteration_count)
        is_feasible = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return Answer(
            np.array(highs.getSolution().col_value) if is_feasible else None,
            highs.getModelStatus() in (ends.kOptimal, ends.kInfeasible),
            iterations,
            matrix.nnz * (PRESOLVE_WORK + ROOT_WORK * bool(iterations) + PIVOT_WORK * iterations),
        )
