"""Local search over linear constraints."""

from dlmsat._core import Formula, RowSearch, model_of, values_of
from dlmsat.engines.bases.local import Anytime, cost_of
from dlmsat.engines.bases.team import Team


class Rows(Anytime):
    """Looks for a model and then for cheaper ones."""

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return formula.rows > 0

    def _restate(self) -> None:
        task = self.task
        team = self._begin(task.formula, task.settings.searches)
        for search in team.searches:
            search.assume(task.assumptions)
        task.hints.preferred = []

    def _begin(self, formula: Formula, searches: int) -> Team:
        start = self._start()
        self._drop_team()
        settings = self.task.settings
        streams = range(settings.first_stream, settings.first_stream + searches)
        self._team = Team(formula, settings.options, streams, start, RowSearch)
        self._counted, self._adopted = (0, 0), self.incumbent.cost
        return self._team

    def _start(self) -> bytes | None:
        """The best model, or else where the last call ended, with the preferred literals."""
        task, team = self.task, self._team
        last = team.leader.best if team and team.leader.ready else None
        start = self._best_model() or last or self._given_start()
        if not task.hints.preferred:
            return start
        return values_of(model_of(start or b"") + task.hints.preferred, task.formula.variables)

    def _advance(self, work: int) -> None:
        task, team = self.task, self._team
        assert team is not None
        if not team.leader.ready:
            team.leader.catch_up(task.budget)
            self._work += team.leader.work
        super()._advance(work)

    def _report(self, team: Team) -> None:
        task, leader = self.task, team.leader
        assert isinstance(leader, RowSearch)
        if min(map(cost_of, team.searches)) < self.incumbent.cost:
            team.rest()
            self._count(team)
            self._offer(min(team.searches, key=cost_of).best)
            self._work += task.formula.literals
        elif self.incumbent.values is None and team.resting and leader.ready:
            task.hints.closest = leader.best
        self._conclude(leader)
        if leader.refuted or team.finished:
            self._stuck_in = task.call

    def _offer(self, values: bytes) -> None:
        self.incumbent.offer(values, self.name)

    def _conclude(self, search: RowSearch) -> None:
        """Report what propagation has shown. Under assumptions that takes a complete engine."""
        task = self.task
        if task.assumptions or not task.settings.simplify:
            return
        if search.refuted:
            self.incumbent.refute("simplifier")
        else:
            self.incumbent.raise_bound(search.bound, "simplifier")
