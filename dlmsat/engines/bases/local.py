"""What the engines that run DLM have in common, on one thread or several."""

from dlmsat._core import Formula, Index, Search, extent_of, model_of
from dlmsat.engines.bases.engine import Engine
from dlmsat.engines.bases.team import Team
from dlmsat.task.incumbent import NO_COST
from dlmsat.task.task import Task

SHORTEST_STEP = 50_000
SLICE = 1 << 20  # between two looks at the searches: a few milliseconds

STARTING_WORK = 30_000
WORK_PER_NEW_LITERAL = 15
WORK_PER_CALL = 25_000
WORK_PER_ASSUMPTION = 30


class LocalSearch(Engine):
    """A team of searches, which a subclass sets up and listens to."""

    def __init__(self, task: Task, isolated: bool = False) -> None:
        self.name = task.settings.rule
        self._team: Team | None = None
        self._work = self._began_at = 0  # in all, and when the call began
        super().__init__(task, isolated)

    def reset(self) -> None:
        self._drop_team()
        self._problem: object = None  # what the team was last told
        self._call = self._literals = 0
        self._stuck_in = 0  # the call in which searching on is pointless

    def has_work(self) -> bool:
        return self._stuck_in != self.task.call

    def backlog(self) -> int:
        unseen = self.task.formula.literals - self._literals
        return WORK_PER_NEW_LITERAL * unseen + (0 if self._team else STARTING_WORK)

    def run(self, work: int) -> int:
        task, before = self.task, self._work
        if self._call != task.call:
            self._begin_call()
        while self._stuck_in != task.call and not task.over:
            self._advance(max(SHORTEST_STEP, before + work - self._work))
            if 0 in task.limits.left():
                self.pause()
                task.limits.give_up()
            if self._work >= before + work:
                break
        return self._work - before

    def pause(self) -> None:
        if self._team and not self._team.resting:
            self._team.rest()
            self._listen(self._team)

    def _begin_call(self) -> None:
        task, formula = self.task, self.task.formula
        problem = extent_of(formula), task.assumptions
        self._began_at = self._work
        self._work += WORK_PER_CALL + WORK_PER_ASSUMPTION * len(task.assumptions)
        if problem != self._problem or task.hints.preferred:
            self._problem = None  # and stays so if the budget ends first
            self._restate()
        self._problem, self._call, self._literals = problem, task.call, formula.literals

    def _restate(self) -> None:
        """Take up a problem that differs from the last call's."""
        raise NotImplementedError

    def _advance(self, work: int) -> None:
        """Make one step of at most about this much work."""
        raise NotImplementedError

    def _report(self, team: Team) -> None:
        raise NotImplementedError

    def _given_start(self) -> bytes | None:
        """It need not be a model, so it survives the fixing of variables but no other reduction."""
        task = self.task
        if task.start is None or not (task.formula is task.numbering.formula or task.formula.rows):
            return None
        return self.incumbent.projected(task.numbered_start)

    def _form_team(self, formula: Formula, start: bytes | None, rule: str | None = None) -> Team:
        self._drop_team()  # frees its memory first
        settings, budget = self.task.settings, self.task.budget
        streams = range(settings.first_stream, settings.first_stream + settings.searches)
        options = settings.options | {"algorithm": rule or settings.rule}
        self._team = Team(Index(formula, budget), options, streams, start)
        self._counted = (0, 0)
        return self._team

    def _drop_team(self) -> None:
        if self._team:
            self._team.rest()
        self._team = None

    def _search(self, team: Team, work: int) -> None:
        task, leader, monitor = self.task, team.leader, self.task.monitor
        if not leader.ready:
            leader.catch_up(task.budget)
            monitor.look_at(leader, task.limits, self.incumbent)
        goal = leader.work + work
        while True:
            if team.resting:
                enough = min(max(self.incumbent.bound, task.target), self.incumbent.cost - 1)
                team.limit(*task.limits.left(), enough)
            before = leader.work
            step = monitor.until_sample(leader, task.limits, min(goal - before, SLICE))
            team.run(task.budget, step)
            self._work += leader.work - before
            self._count(team)
            monitor.look_at(leader, task.limits, self.incumbent)
            succeeded = team.resting and any(search.succeeded for search in team.searches)
            if succeeded or leader.finished or leader.work >= goal or task.over:
                break
        self._report(team)

    def _listen(self, team: Team) -> None:
        self._count(team)
        self._report(team)

    def _count(self, team: Team) -> None:
        flips, iterations = counts = team.counts
        self.task.limits.count(flips - self._counted[0], iterations - self._counted[1])
        self._counted = counts

    def _refute(self, engine: str, proof: bytes) -> None:
        task = self.task
        self._stuck_in = task.call
        if task.proof is None or task.proof.replace(proof):
            self.incumbent.refute(engine)


class Anytime(LocalSearch):
    """Searches on after its first model, and goes on from better ones that other engines find."""

    SLICE_PER_LITERAL = 8  # checking a model visits every literal, and is to stay a small part

    _adopted = NO_COST  # the cost of the last model that it was given

    def _best_model(self) -> bytes | None:
        return self.incumbent.values

    def _adopt(self, team: Team, values: bytes) -> None:
        model = model_of(values)
        for search in team.searches:
            search.prefer(model)

    def _advance(self, work: int) -> None:
        task, team, cost = self.task, self._team, self.incumbent.cost
        assert team is not None
        if cost < min(self._adopted, *map(cost_of, team.searches)):
            self.pause()
            self._adopted = self.incumbent.cost
            for search in team.searches:
                search.catch_up(task.budget)
            self._adopt(team, self._best_model() or b"")
        longest = max(SLICE, self.SLICE_PER_LITERAL * task.formula.literals)
        self._search(team, min(work, longest))


def cost_of(search: Search) -> int:
    return search.best_cost if search.ready and not search.fewest_false else NO_COST
