"""DLM over linear constraints: those that were given, and those that clauses turn out to encode."""

from dlmsat.sat._core import Formula, Recovery, RowSearch, model_of, values_of
from dlmsat.sat.engines.engine import LEAST_SHARE, Record
from dlmsat.sat.engines.local import Anytime, cost_of, in_opening
from dlmsat.sat.engines.team import Team


class Rows(Anytime):
    """Looks for a model and then for cheaper ones."""

    EAGER, STEADY = 3.0, 1.0  # its share, to which a reward adds
    TRIAL = 300_000_000  # the work for which it is eager to find a model of a plain formula

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return formula.rows > 0

    def share(self, record: Record) -> float:
        incumbent = self.incumbent
        if self._stuck_in == incumbent.call:
            return 0
        is_eager = incumbent.formula.weighted or record.work < self.TRIAL
        return (self.EAGER if is_eager else self.STEADY) * (1 + record.reward)

    def _restate(self) -> None:
        incumbent = self.incumbent
        team = self._begin(incumbent.formula, incumbent.settings.searches)
        for search in team.searches:
            search.assume(incumbent.assumptions)
        incumbent.preferred = []

    def _begin(self, formula: Formula, searches: int) -> Team:
        start = self._start()
        self._drop_team()
        settings = self.incumbent.settings
        streams = range(settings.first_stream, settings.first_stream + searches)
        self._team = Team(formula, settings.options, streams, start, RowSearch)
        self._counted, self._adopted = (0, 0), self.incumbent.cost
        return self._team

    def _best_model(self) -> bytes | None:
        """As it was before any simplification, which this search does without."""
        given = self.incumbent.given
        return given and self.incumbent.numbering.project(given)

    def _start(self) -> bytes | None:
        """The best model, or else where the last call ended, with the preferred literals."""
        incumbent, team = self.incumbent, self._team
        last = team.leader.best if team and team.leader.ready else None
        start = self._best_model() or last or self._given_start()
        if not incumbent.preferred:
            return start
        return values_of(model_of(start or b"") + incumbent.preferred, incumbent.formula.variables)

    def _advance(self, work: int) -> None:
        incumbent, team = self.incumbent, self._team
        assert team is not None
        if not team.leader.ready:
            team.leader.catch_up(incumbent.budget)
            self._work += team.leader.work
        super()._advance(work)

    def _report(self, team: Team) -> None:
        incumbent, leader = self.incumbent, team.leader
        assert isinstance(leader, RowSearch)
        if min(map(cost_of, team.searches)) < incumbent.cost:
            team.rest()
            self._count(team)
            self._offer(min(team.searches, key=cost_of).best)
            self._work += incumbent.formula.literals
        self._conclude(leader)
        if leader.refuted or team.finished:
            self._stuck_in = incumbent.call

    def _offer(self, values: bytes) -> None:
        self.incumbent.offer(values, self.name)

    def _conclude(self, search: RowSearch) -> None:
        """Report what propagation has shown. Under assumptions that takes a complete engine."""
        incumbent = self.incumbent
        if incumbent.assumptions or not incumbent.settings.simplify:
            return
        if search.refuted:
            incumbent.refute("simplifier")
        else:
            incumbent.raise_bound(search.bound, "simplifier")


class Recovered(Rows):
    """Searches with rows in place of their encodings, if the other engines have no quick answer.

    The search over clauses does badly on a counter, but well on pairs that exclude each other.
    """

    EAGER, STEADY = 2, 0.4  # with counters
    PLAIN = 1 / 15  # of the share of the search over clauses, without counters or a cost to lower
    TRIAL = 600_000_000
    WORK_PER_LITERAL = 120  # to look for encodings

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return not formula.rows

    def reset(self) -> None:
        super().reset()
        self._recovery: Recovery | None = None

    def share(self, record: Record) -> float:
        incumbent = self.incumbent
        if self._stuck_in == incumbent.call or not incumbent.settings.simplify:
            return 0
        if in_opening(incumbent, incumbent.work):
            return 0
        if self._recovery.counters if self._recovery else self._may_have_counters():
            return (self.EAGER if record.work < self.TRIAL else self.STEADY) + record.reward
        if incumbent.formula.weighted:
            return LEAST_SHARE + record.reward
        return self.PLAIN * incumbent.shares()[0]

    def _may_have_counters(self) -> bool:
        """Where counters matter they are most of the formula. They have no gates, and their clauses
        have two or three literals: a totalizer's nearly all three, but not all, as in 3-SAT."""
        formula, is_circuit = self.incumbent.formula, self.incumbent.evidence.gates > 1 / 2
        mean_size = formula.literals / max(1, len(formula))
        return formula.weighted or (2.2 < mean_size < 4 and mean_size != 3 and not is_circuit)

    def backlog(self) -> int:
        is_due = self._call != self.incumbent.call
        return super().backlog() + is_due * self.WORK_PER_LITERAL * self.incumbent.formula.literals

    def _restate(self) -> None:
        incumbent, formula = self.incumbent, self.incumbent.numbering.formula
        recovery = Recovery(formula, incumbent.budget, incumbent.assumptions)
        self._recovery = recovery
        halved = recovery.groups and 2 * len(recovery.formula) < len(formula)
        if recovery.counters or halved:
            self._begin(recovery.formula, 1)
            counts = f"{recovery.counters} counters, {recovery.groups} at-most-one groups"
            incumbent.monitor.say(f"recovered: {counts}")
        else:
            self._drop_team()
            self._recovery = None

    def _advance(self, work: int) -> None:
        if self._team:
            super()._advance(work)
        else:
            self._stuck_in = self.incumbent.call

    def _offer(self, values: bytes) -> None:
        """A counter is known by counts of its clauses, so in theory it may be misread."""
        assert self._recovery is not None
        values = self.incumbent.reduced(self._recovery.complete(values))
        if not self.incumbent.consider(values, self.name):
            self._stuck_in = self.incumbent.call

    def _conclude(self, search: RowSearch) -> None:
        """Nothing: what holds of the rows has no proof in terms of the clauses."""
