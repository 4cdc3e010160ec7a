"""Hands a mixed-integer linear program to HiGHS.

SciPy's copy of HiGHS writes to standard output and cannot be interrupted, so this is highspy's.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


class Program(NamedTuple):
    """Minimise ``costs @ x`` within ``bounds``, with ``matrix @ x`` within ``limits``."""

    costs: Vector
    bounds: tuple[Vector, Vector]
    whole: NDArray[np.bool_]
    matrix: Any
    limits: tuple[Vector, Vector]


@contextmanager
def loaded(program: Program, options: Mapping[str, Any]) -> Iterator[Any]:
    """A silent ``highspy.Highs`` that is ready to run on one thread."""
    import highspy

    matrix = program.matrix.tocsc()
    with highspy.Highs() as highs:
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            highs.setOptionValue(name, value)
        highs.passModel(
            *matrix.shape[::-1],
            matrix.nnz,
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            program.costs,
            *program.bounds,
            *program.limits,
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
            program.whole.astype(np.int32),
        )
        # A thread's pool of workers keeps its first size, and the caller may use HiGHS too.
        highs.resetGlobalScheduler(True)
        try:
            yield highs
        finally:
            highs.resetGlobalScheduler(True)


def ending_of(highs: Any) -> str:
    """After a run: "optimal", "infeasible", or "stopped" for all else."""
    name = highs.getModelStatus().name
    return {"kOptimal": "optimal", "kInfeasible": "infeasible"}.get(name, "stopped")


def best_point(highs: Any) -> Vector | None:
    import highspy

    is_feasible = highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
    return np.array(highs.getSolution().col_value) if is_feasible else None
