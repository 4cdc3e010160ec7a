"""Local search for cheaper models of a weighted formula."""

from dlmsat.sat._core import hardened, has_chains
from dlmsat.sat.engines.bases.local import Anytime, cost_of
from dlmsat.sat.parallel.team import Team


class Minimise(Anytime):
    role = "minimise"

    def reset(self) -> None:
        super().reset()
        self._has_chains = False

    def is_promising(self) -> bool:
        """Local search is slow to carry a change through chains of implications."""
        return not self._has_chains

    def _restate(self) -> None:
        formula = self.task.formula
        self._has_chains = has_chains(formula)
        start = self.incumbent.values or self._given_start()
        self._form_team(formula if self.name == "a2" else hardened(formula), start)
        self._adopted = self.incumbent.cost

    def _report(self, team: Team) -> None:
        task = self.task
        if team.leader.refuted:
            self._refute("trivial", b"")
        elif min(map(cost_of, team.searches)) < self.incumbent.cost:
            team.rest()
            self._count(team)
            self.incumbent.offer(min(team.searches, key=cost_of).best, self.name)
        elif self.incumbent.values is None and (team.finished or task.budget.ended):
            self.incumbent.consider(team.leader.best, self.name)  # hardened clauses may be false
