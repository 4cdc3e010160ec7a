"""The Lagrangian search over integers and reals."""

from typing import TYPE_CHECKING

from dlmsat._core import Formula, JumpSearch, Propagator, is_plain
from dlmsat.engines.bases.engine import Engine

if TYPE_CHECKING:
    from dlmsat.common.arrays import Vector

WORK_PER_LITERAL = 100
SLICE, SLICE_PER_LITERAL = 1 << 20, 30  # checking a solution is to stay a small part
FIRST_PATIENCE, PATIENCE_PER_LITERAL = 500_000_000, 2000


class Jumping(Engine):
    """It goes on from each better solution of another engine, and starts over when it stalls."""

    name = "dlm"

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return not is_plain(formula)

    def reset(self) -> None:
        self._search: JumpSearch | None = None
        self._known: bytes | None = None  # the last solution of the incumbent's that it has seen
        self._reported: tuple[int, float] | None = None
        self._runs = self._began_at = 0

    def is_promising(self) -> bool:
        return self.incumbent.values is None

    def backlog(self) -> int:
        return 0 if self._search else WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        task, limits = self.task, self.task.limits
        if (search := self._search or self._set_up()) is None:
            return work
        end = (before := search.work) + work
        while search.work < end and not task.over:
            if self.incumbent.values is not self._known or self._has_stalled(search):
                self._restart(search)
            counted = search.iterations
            left = min((each for each in limits.left() if each is not None), default=None)
            slice_work = max(SLICE, SLICE_PER_LITERAL * task.formula.literals)
            search.run(task.budget, min(end - search.work, slice_work), left)
            limits.count(*[search.iterations - counted] * 2)
            self._report(search)
            end -= SLICE * search.is_finished  # its solution was wrong
            if 0 in limits.left():
                limits.give_up()
        return max(search.work - before, SLICE)

    def _set_up(self) -> JumpSearch | None:
        task, matrix = self.task, self.task.matrix
        if (bounds := matrix.implied_bounds()) is None:
            self.incumbent.refute("propagation")
            return None
        strict = Propagator(matrix.lines, matrix.program.bounds, matrix.program.limits)
        bounds = matrix.program.whole_from(bounds, matrix.program.bounds if strict.is_refuted else strict.bounds)
        limits, settings = matrix.program.limits, task.settings
        self._search = JumpSearch(matrix.lines, bounds, limits, settings.seed, "jump-chains" not in settings.without)
        self._restart(self._search)
        return self._search

    def _has_stalled(self, search: JumpSearch) -> bool:
        patience = FIRST_PATIENCE + PATIENCE_PER_LITERAL * self.task.formula.literals
        patience //= 1 if self.incumbent.values is None else 10
        idle, useful = search.work - search.improved_at, search.improved_at - self._began_at
        return idle > max(patience, useful) or search.is_finished

    def _restart(self, search: JumpSearch) -> None:
        self._runs += self.incumbent.values is self._known
        search.restart(self._origin())
        self._known, self._reported, self._began_at = self.incumbent.values, None, search.work

    def _origin(self) -> "Vector":
        """Without a solution, it takes turns with the relaxation, a near miss and zero."""
        task, matrix = self.task, self.task.matrix
        if values := self.incumbent.values or (self._runs % 2 and task.hints.closest):
            return matrix.point_of(values)
        if task.hints.guide and self._runs % 4 == 2:
            return matrix.rounded(task.hints.guide.point)
        return 0 * matrix.program.costs

    def _report(self, search: JumpSearch) -> None:
        if (record := search.record) == self._reported:
            return
        self._reported, (broken, cost), matrix = record, record, self.task.matrix
        if broken and self.incumbent.values is None:
            self.task.hints.closest = matrix.values_in(search.best())
        elif not broken and cost + matrix.program.constant < self.incumbent.cost:
            self.incumbent.consider(matrix.values_in(search.best()), self.name)
            self._known = self.incumbent.values
