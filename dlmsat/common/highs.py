"""Hands a mixed-integer linear program to HiGHS, and checks the status of every call.

SciPy's copy of HiGHS writes to standard output and cannot be interrupted, so this is highspy's.
"""

import sys
from collections.abc import Callable, Mapping
from queue import SimpleQueue
from threading import Thread
from typing import Any, NamedTuple, Self

import numpy as np

from dlmsat.common.arrays import Indices, Mask, Vector

Range = tuple[Vector, Vector]
ENDINGS = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "unbounded",
}


class Program(NamedTuple):
    """Minimise ``costs @ x + constant`` within ``bounds``, with ``matrix @ x`` in ``limits``."""

    costs: Vector
    bounds: Range
    whole: Mask
    matrix: Any
    limits: Range
    constant: float = 0.0

    def cost_at(self, point: Vector) -> float:
        return float(self.costs @ point + self.constant)

    def least_cost(self, bounds: Range) -> float:
        return self.cost_at(
            np.where(self.costs > 0, bounds[0], np.where(self.costs < 0, bounds[1], 0))
        )

    def whole_from(self, bounds: Range, others: Range) -> Range:
        """These bounds for the whole columns, and the others for the real ones."""
        lower, upper = (np.where(self.whole, *pair) for pair in zip(bounds, others, strict=True))
        return lower, upper

    def extremes(self, bounds: Range) -> Range:
        """The least and the greatest sum of each row."""
        rising, falling = self.matrix.maximum(0), self.matrix.minimum(0)
        return rising @ bounds[0] + falling @ bounds[1], rising @ bounds[1] + falling @ bounds[0]

    def admits(self, point: Vector) -> bool:
        """To within HiGHS's tolerance."""
        pairs = (point, self.bounds), (self.matrix @ point, self.limits)
        return all((abs(each - each.clip(*ends)) <= 1e-6).all() for each, ends in pairs)

    def within(self, bounds: Range) -> tuple["Program", Indices]:
        """The program over the columns that are not fixed, and those columns.

        Rows that always hold are left out, and so are those of fixed columns alone.
        """
        free, (low, high) = np.flatnonzero(bounds[0] < bounds[1]), self.extremes(bounds)
        fixed = np.where(bounds[0] < bounds[1], 0, bounds[0])
        rows = np.flatnonzero(((low < self.limits[0]) | (high > self.limits[1])) & (low < high))
        matrix = self.matrix[rows]
        least, most = (limit[rows] - matrix @ fixed for limit in self.limits)
        own = bounds[0][free], bounds[1][free]
        return Program(
            self.costs[free],
            own,
            self.whole[free],
            matrix[:, free],
            (least, most),
            self.cost_at(fixed),
        ), free

    def safe_bound(self, prices: Vector) -> float:
        """The least of the Lagrangian within the bounds, less all that rounding could have added.

        The multipliers shrink a little, so that a column with a cost keeps some of it.
        """
        sides = np.where(prices > 0, *self.limits)
        prices, sides = (
            np.where(np.isfinite(sides), each, 0) for each in ((1 - 1e-9) * prices, sides)
        )
        reduced = self.costs - self.matrix.T @ prices
        error = 1e-13 * (abs(self.costs) + abs(self.matrix).T @ abs(prices))
        with np.errstate(invalid="ignore"):
            corners = [
                (reduced + sign * error) * bound for sign in (-1, 1) for bound in self.bounds
            ]
        terms = np.r_[
            self.constant, prices * sides, np.where(np.isnan(corners), 0, corners).min(axis=0)
        ]
        return float(terms.sum() - 1e-13 * abs(terms).sum())


class Run:
    """One run of HiGHS, which can be paused and keeps its search tree meanwhile.

    It has a thread of its own, which waits inside a callback during a pause. HiGHS keeps a pool of
    workers for each calling thread. So the run neither disturbs the caller's own use of HiGHS, nor
    waits for a pool whose threads a fork has left behind. HiGHS sees the costs times ``scale``.

    Attributes:
        ending: None until the run ends. Then "optimal", "infeasible", "unbounded" (which may also
            be infeasible), or "stopped" for a limit or a failure.
        warned: Whether HiGHS has warned of the program, as when it drops a tiny coefficient.
        point: The best solution so far, or None.
        bound: Its bound on the cost.
        nodes: How many it has searched.
        duals: The multipliers of the rows, if a program without integers has been solved.
        iterations: Those of the simplex method, once the run has ended.
    """

    def __init__(self, program: Program, options: Mapping[str, Any], scale: float = 1.0) -> None:
        self.ending: str | None = None
        self.point: Vector | None = None
        self.duals: Vector | None = None
        self.iterations, self.nodes, self.bound = 0, 0, -np.inf
        self._scale, self._has_integers = scale, program.whole.any()
        self._highs = highs = new_highs(options)
        self._thread = Thread(target=self._work, daemon=True)
        self._paused: SimpleQueue[BaseException | None] = SimpleQueue()
        self._resumed: SimpleQueue[None] = SimpleQueue()
        self._pauses: Callable[[], bool] = bool
        self._offered: Vector | None = None
        self._cancelled = self.warned = False
        scaled = program._replace(costs=scale * program.costs, constant=scale * program.constant)
        self._heed(pass_model(highs, scaled))
        polls = highs.cbMipInterrupt if self._has_integers else highs.cbSimplexInterrupt
        polls.subscribe(self._poll)
        highs.cbMipImprovingSolution.subscribe(self._take_solution)
        highs.cbMipUserSolution.subscribe(self._give_solution)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def offer(self, point: Vector) -> None:
        """Give HiGHS a solution to beat. Due before the run or during a pause."""
        if self._thread.ident:
            self._offered = point
        elif not self.ending:
            self._heed(self._highs.setSolution(len(point), np.arange(len(point)), point))

    def resume(self, pauses: Callable[[], bool]) -> None:
        """Go on until the run ends, or ``pauses`` gives True when HiGHS asks whether to stop."""
        if self.ending:
            return
        self._pauses = pauses
        if self._thread.ident:
            self._resumed.put(None)
        else:
            self._thread.start()
        if failure := self._paused.get():
            raise failure

    def close(self) -> None:
        self._cancelled = True
        self._resumed.put(None)
        if self._thread.is_alive() and not sys.is_finalizing():
            self._thread.join()

    def _heed(self, status: Any) -> None:
        self.warned |= status.name != "kOk"
        if status.name == "kError":
            self.ending = "stopped"

    # What follows runs in the thread.

    def _work(self) -> None:
        try:
            status = self._highs.run()
            self._read_result(status.name == "kError")
            self._highs.clearModel()
            self._paused.put(None)
        except BaseException as error:
            self.ending = "stopped"
            self._paused.put(error)
        finally:
            self._highs.clearCallbacks()  # they refer to this object

    def _read_result(self, failed: bool) -> None:
        import highspy

        highs, ending = self._highs, "stopped"
        info = highs.getInfo()
        if info.valid and not failed:
            self.iterations = max(0, info.simplex_iteration_count)
            if info.primal_solution_status == highspy.kSolutionStatusFeasible:
                self.point = np.array(highs.getSolution().col_value)
            if info.dual_solution_status == highspy.kSolutionStatusFeasible:
                self.duals = np.array(highs.getSolution().row_dual) / self._scale
        if not failed:
            ending = ENDINGS.get(highs.getModelStatus().name, ending)
        if ending in ("optimal", "infeasible"):
            self.bound = (
                info.objective_function_value / self._scale if ending == "optimal" else np.inf
            )
        self.ending = ending

    def _poll(self, event: Any) -> None:
        if self._has_integers:
            self.nodes = event.data_out.mip_node_count
            self.bound = event.data_out.mip_dual_bound / self._scale
        if not self._cancelled and self._pauses():
            self._paused.put(None)
            self._resumed.get()
        event.interrupt(self._cancelled)

    def _take_solution(self, event: Any) -> None:
        self.point = np.array(event.data_out.mip_solution)

    def _give_solution(self, event: Any) -> None:
        if self._offered is not None:
            self.warned |= event.data_in.setSolution(self._offered).name != "kOk"
            self._offered = None


def new_highs(options: Mapping[str, Any]) -> Any:
    import highspy

    highs = highspy.Highs()
    set_options(highs, {"output_flag": False, "threads": 1, **options})
    return highs


def set_options(highs: Any, options: Mapping[str, Any]) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value).name != "kOk":
            raise RuntimeError(f"HiGHS does not take the option {name} = {value!r}")


def pass_model(highs: Any, program: Program) -> Any:
    import highspy

    matrix = program.matrix.tocsc()
    return highs.passModel(
        *matrix.shape[::-1],
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        program.constant,
        program.costs,
        *program.bounds,
        *program.limits,
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data,
        program.whole.astype(np.int32),
    )
