"""The Lagrangian relaxation of a model with integers and reals."""

from typing import TYPE_CHECKING

from dlmsat._core import Formula, MatrixSaddle, is_plain
from dlmsat.engines.bases.engine import Engine
from dlmsat.task.hints import Guide

if TYPE_CHECKING:
    from dlmsat.common.arrays import Vector

WORK_PER_LITERAL = 200
ITERATIONS_PER_TURN, FIRST_ITERATIONS = 200, 2000  # at least; and before it loses its promise
TOLERANCE = 1e-4


class MatrixRelaxation(Engine):
    """Its multipliers are computed in floating point, and the bound is rounded safely."""

    name = "relaxation"

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return not is_plain(formula)

    def reset(self) -> None:
        self._saddle: MatrixSaddle | None = None
        self._has_converged = False

    def has_work(self) -> bool:
        return not self._has_converged

    def is_promising(self) -> bool:
        return self._saddle is None or self._saddle.iterations < FIRST_ITERATIONS

    def backlog(self) -> int:
        return 0 if self._saddle else WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        from dlmsat.engines.backends.counted import raise_safe_bound
        from dlmsat.model.matrix import lines_of

        task, matrix = self.task, self.task.matrix
        if self._saddle is None:
            program = self._program = matrix.unconditional()[0]
            self._bounds = matrix.implied_bounds() or program.bounds
            self._saddle = MatrixSaddle(lines_of(program), self._bounds, program.limits)
        program, before = self._program, self._saddle.work
        size = program.matrix.nnz + sum(program.matrix.shape)
        point, prices = self._saddle.run(task.budget, max(work, ITERATIONS_PER_TURN * size))
        done = self._saddle.work - before
        self._has_converged = not done or self._is_optimal(point, prices)
        bound = program._replace(bounds=self._bounds).safe_bound(prices)
        if self._has_converged or bound > self.incumbent.bound + 0.01 * abs(bound):
            raise_safe_bound(task, program, prices, self.incumbent.cost)
        arrays = point, program.costs - program.matrix.T @ prices
        values, reduced = (each[: matrix.variables].astype("float32").tobytes() for each in arrays)
        task.hints.guide = Guide(values, reduced, bound)
        return done + WORK_PER_LITERAL // 4 * size

    def _is_optimal(self, point: "Vector", prices: "Vector") -> bool:
        program = self._program
        sums = program.matrix @ point
        misses = abs(sums - sums.clip(*program.limits))
        cost, previous = program.cost_at(point), self.task.hints.guide
        is_still = previous and abs(cost - program.cost_at(self.task.matrix.padded(previous.point))) <= TOLERANCE * (1 + abs(cost))
        return bool(is_still and (misses <= TOLERANCE * (1 + abs(sums))).all())
