"""Local search over the linear constraints that the clauses turn out to encode."""

from dlmsat._core import Formula, Recovery, RowSearch
from dlmsat.engines.row_search import Rows


class Recovered(Rows):
    """Searches with rows in place of their encodings, if the other engines have no quick answer.

    The search over clauses does badly on a counter, but well on pairs that exclude each other.
    """

    WORK_PER_LITERAL = 120  # to look for encodings

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return not formula.rows

    def reset(self) -> None:
        super().reset()
        self._recovery: Recovery | None = None

    def has_work(self) -> bool:
        """It reads the formula as it was given."""
        task = self.task
        if task.numbering.formula.rows:
            return False
        return task.settings.simplify and super().has_work()

    def is_promising(self) -> bool:
        if self._recovery:
            return bool(self._recovery.counters)
        is_circuit = self.task.hints.structure.gates > 1 / 2  # counters have no gates
        return self.task.formula.weighted or (self.task.traits.may_have_counters and not is_circuit)

    def backlog(self) -> int:
        is_due = self._call != self.task.call
        return super().backlog() + is_due * self.WORK_PER_LITERAL * self.task.formula.literals

    def _restate(self) -> None:
        task, formula = self.task, self.task.numbering.formula
        recovery = Recovery(formula, task.budget, task.assumptions)
        self._recovery = recovery
        halved = recovery.groups and 2 * len(recovery.formula) < len(formula)
        if recovery.counters or halved:
            self._begin(recovery.formula, 1)
            counts = f"{recovery.counters} counters, {recovery.groups} at-most-one groups"
            task.monitor.say(f"recovered: {counts}")
        else:
            self._drop_team()
            self._recovery = None

    def _best_model(self) -> bytes | None:
        """As it was before any simplification, which this search does without."""
        return self.incumbent.values and self.incumbent.restored(self.incumbent.values)

    def _advance(self, work: int) -> None:
        if self._team:
            super()._advance(work)
        else:
            self._stuck_in = self.task.call

    def _offer(self, values: bytes) -> None:
        """A counter is known by counts of its clauses, so in theory it may be misread."""
        assert self._recovery is not None
        values = self.incumbent.projected(self._recovery.complete(values))
        if not self.incumbent.consider(values, self.name):
            self._stuck_in = self.task.call

    def _conclude(self, search: RowSearch) -> None:
        """Nothing: what holds of the rows has no proof in terms of the clauses."""
