"""The Lagrangian search over integers and reals."""

from typing import TYPE_CHECKING

from dlmsat._core import Formula, JumpSearch, Propagator, is_plain
from dlmsat.engines.bases.engine import Engine

if TYPE_CHECKING:
    from dlmsat.common.arrays import Vector

WORK_PER_LITERAL = 100
SLICE, SLICE_PER_LITERAL = 1 << 20, 30  # checking a solution is to stay a small part
FARTHEST = 1e9  # from a column's other bound, so that sums stay exact enough

# Multipliers take long to learn, so the search for a first solution is ten times as patient.
PATIENCE, PATIENCE_PER_LITERAL, FOR_FIRST_SOLUTION = 50_000_000, 200, 10


class Jumping(Engine):
    """It goes on from each better solution of another engine, and starts over when it stalls."""

    name, follows_guide = "dlm", True

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return not is_plain(formula)

    def reset(self) -> None:
        self._search: JumpSearch | None = None
        self._known: bytes | None = None  # the last solution of the incumbent's that it has seen
        self._reported: tuple[int, float] | None = None
        self._restarts = self._began_at = 0

    def has_work(self) -> bool:
        return not self.task.is_left_to_highs

    def is_promising(self) -> bool:
        return self.incumbent.values is None

    def backlog(self) -> int:
        return 0 if self._search else WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        task, limits, done = self.task, self.task.limits, 0
        search = self._search = self._search or self._set_up()
        while search and done < work and not task.over:
            if self.incumbent.values is not self._known or self._has_stalled(search):
                self._restart(search)
            before, iterations = search.work, search.iterations
            longest = max(SLICE, SLICE_PER_LITERAL * task.formula.literals)
            left = min((each for each in limits.left() if each is not None), default=None)
            search.run(task.budget, min(work - done, longest), left)
            limits.count(search.iterations - iterations, search.iterations - iterations)
            done += longest if search.is_finished else search.work - before
            self._report(search)
            if 0 in limits.left():
                limits.give_up()
        if search and self.incumbent.values is None:
            task.hints.closest = task.matrix.values_in(search.best())
        return done

    def _set_up(self) -> JumpSearch | None:
        """A real column's bounds come from the rows without their tolerance, if that leaves any."""
        matrix, settings, program = self.task.matrix, self.task.settings, self.task.matrix.program
        if (bounds := matrix.implied_bounds()) is None:
            self.incumbent.refute("propagation")
            return None
        strict = Propagator(matrix.lines, program.bounds, program.limits)
        lower, upper = program.whole_from(bounds, bounds if strict.is_refuted else strict.bounds)
        bounds = lower.clip(upper.clip(max=0) - FARTHEST), upper.clip(max=lower.clip(0) + FARTHEST)
        has_chains = "jump-chains" not in settings.without
        search = JumpSearch(matrix.lines, bounds, program.limits, settings.seed, has_chains)
        self._restart(search)
        return search

    def _has_stalled(self, search: JumpSearch) -> bool:
        patience = PATIENCE + PATIENCE_PER_LITERAL * self.task.formula.literals
        patience *= FOR_FIRST_SOLUTION if self.incumbent.values is None else 1
        idle, useful = search.work - search.improved_at, search.improved_at - self._began_at
        return idle > max(patience, useful) or search.is_finished

    def _restart(self, search: JumpSearch) -> None:
        search.restart(self._origin())
        self._known, self._reported, self._began_at = self.incumbent.values, None, search.work
        self._restarts += 1

    def _origin(self) -> "Vector":
        """Without a solution, it takes turns with a start or near miss, the relaxation and 0."""
        task, matrix, turn = self.task, self.task.matrix, self._restarts % 3
        is_due = turn == 0 and (self._restarts or task.start)
        if values := self.incumbent.values or (is_due and task.hints.closest):
            return matrix.point_of(values)
        if task.hints.guide and turn == 1:
            return matrix.rounded(task.hints.guide.point)
        return 0 * matrix.program.costs

    def _report(self, search: JumpSearch) -> None:
        from dlmsat.engines.backends.counted import take_point

        if search.record == self._reported:
            return
        self._reported, (broken, cost), matrix = search.record, search.record, self.task.matrix
        if not broken and cost + matrix.program.constant < self.incumbent.cost:
            take_point(self.task, matrix.program, search.best(), self.name, effort=0)
            self._known = self.incumbent.values
