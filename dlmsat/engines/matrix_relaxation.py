"""The Lagrangian relaxation of a model with integers and reals."""

from math import inf, isfinite
from typing import TYPE_CHECKING

from dlmsat._core import Formula, MatrixSaddle, is_plain
from dlmsat.engines.bases.engine import Engine
from dlmsat.task.hints import Guide

if TYPE_CHECKING:
    from dlmsat.common.arrays import Vector

WORK_PER_LITERAL, CHECKING_PER_TERM = 200, 50
ITERATIONS_PER_TURN, FIRST_ITERATIONS = 200, 2000  # at least; and before it loses its promise
TOLERANCE, WORTHWHILE_RISE = 1e-4, 0.01


class MatrixRelaxation(Engine):
    """Its multipliers are computed in floating point, and the bound is rounded safely."""

    name = "relaxation"

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return not is_plain(formula)

    def reset(self) -> None:
        self._saddle: MatrixSaddle | None = None
        self._has_converged, self._cost = False, inf

    def has_work(self) -> bool:
        return not (self._has_converged or self.task.is_left_to_highs)

    def is_promising(self) -> bool:
        return self._saddle is None or self._saddle.iterations < FIRST_ITERATIONS

    def backlog(self) -> int:
        return 0 if self._saddle else WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        from dlmsat.engines.backends.counted import raise_safe_bound
        from dlmsat.model.matrix import lines_of

        task, matrix = self.task, self.task.matrix
        if self._saddle is None:
            self._program = matrix.unconditional()[0]
            self._bounds = matrix.implied_bounds() or self._program.bounds
            self._saddle = MatrixSaddle(lines_of(self._program), self._bounds, self._program.limits)
        program, before = self._program, self._saddle.work
        size: int = program.matrix.nnz + sum(program.matrix.shape)
        point, prices = self._saddle.run(task.budget, max(work, ITERATIONS_PER_TURN * size))
        done = self._saddle.work - before
        if not isfinite(point.sum() + prices.sum()):
            self._has_converged = True
            return done
        self._has_converged = not done or self._is_settled(point)
        bound = program._replace(bounds=self._bounds).safe_bound(prices)
        if self._has_converged or bound > self.incumbent.bound + WORTHWHILE_RISE * abs(bound):
            raise_safe_bound(task, program, prices, self.incumbent.cost)
        task.hints.guide = Guide(*matrix.advice_from(program, point, prices), bound)
        return done + CHECKING_PER_TERM * size

    def _is_settled(self, point: "Vector") -> bool:
        """Whether the point keeps to the rows, and costs what the last one did."""
        program, last = self._program, self._cost
        sums, self._cost = program.matrix @ point, program.cost_at(point)
        is_inside = (abs(sums - sums.clip(*program.limits)) <= TOLERANCE * (1 + abs(sums))).all()
        return bool(is_inside and abs(self._cost - last) <= TOLERANCE * (1 + abs(self._cost)))
