"""Local search for cheaper models of a weighted formula."""

from dlmsat._core import Formula, hardened
from dlmsat.engines.bases.local import Anytime, cost_of
from dlmsat.engines.bases.team import Team


class Minimise(Anytime):
    """It leaves a formula to the search that is made for its shape, if there is one."""

    specialty: str | None = None
    merges = True

    def has_work(self) -> bool:
        """If the opening finds no model, `dlm` waits for the engines that see only hard clauses."""
        task = self.task
        if self.name != "dlm":
            return super().has_work()
        specialist = task.traits.specialist
        is_due = self.specialty == (None if specialist in task.settings.without else specialist)
        return (
            is_due and (task.is_opening or self.incumbent.values is not None) and super().has_work()
        )

    def _restate(self) -> None:
        stays_soft = self.name == "a2" or self.specialty == "cut"
        self._take_up(self.task.formula if stays_soft else hardened(self.task.formula))

    def _take_up(self, formula: Formula) -> None:
        self._form_team(formula, self.incumbent.values or self._given_start(), self.specialty)
        self._adopted = self.incumbent.cost

    def _adopt(self, team: Team, values: bytes) -> None:
        for search in team.searches:
            search.combine(values)
        super()._adopt(team, values)

    def _advance(self, work: int) -> None:
        task, team = self.task, self._team
        if team and task.hints.rivals and cost_of(team.leader) == self.incumbent.cost:
            self.pause()
            team.leader.combine(task.hints.rivals.pop())
        super()._advance(work)

    def _report(self, team: Team) -> None:
        task = self.task
        if team.leader.refuted:
            self._refute("trivial", b"")
        elif min(map(cost_of, team.searches)) < self.incumbent.cost:
            team.rest()
            self._count(team)
            team.pool()
            self.incumbent.offer(min(team.searches, key=cost_of).best, self.name)
        elif self.incumbent.values is None and (team.finished or task.budget.ended):
            self.incumbent.consider(team.leader.best, self.name)  # hardened clauses may be false
