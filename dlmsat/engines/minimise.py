"""Local search for cheaper models of a weighted formula."""

from dlmsat._core import hardened, wants_core
from dlmsat.engines.bases.local import Anytime, cost_of
from dlmsat.engines.bases.team import Team
from dlmsat.task.hints import Guide


class Minimise(Anytime):
    role = "minimise"

    _guide: Guide | None = None  # the last that the team was told

    def is_promising(self) -> bool:
        """Local search is slow to carry a change through chains of implications."""
        return not self.task.has_chains

    def _restate(self) -> None:
        task, start = self.task, self.incumbent.values or self._given_start()
        formula = task.formula if self.name == "a2" else hardened(task.formula)
        self._form_team(formula, start)
        self._adopted, self._guide = self.incumbent.cost, None
        task.hints.wants_prices = (
            not task.has_chains and task.settings.without != "core" and wants_core(formula)
        )

    def _advance(self, work: int) -> None:
        task, team, guide = self.task, self._team, self.task.hints.guide
        if team and guide and guide is not self._guide and task.hints.wants_prices:
            self.pause()
            self._guide = guide
            for search in team.searches:
                search.catch_up(task.budget)
                search.price(guide.reduced, guide.bound)
        super()._advance(work)

    def _adopt(self, team: Team, values: bytes) -> None:
        for search in team.searches:
            search.combine(values)
        super()._adopt(team, values)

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
