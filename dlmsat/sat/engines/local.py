"""DLM, on one thread or several: to satisfy the hard clauses, and to minimise the cost."""

from dlmsat.sat._core import (
    Formula,
    Index,
    Search,
    Simplification,
    hard_part,
    hardened,
    has_chains,
    model_of,
    values_of,
)
from dlmsat.sat.engines.engine import Engine, Record
from dlmsat.sat.engines.simplifier import is_clearly_smaller
from dlmsat.sat.engines.team import Team
from dlmsat.sat.evidence import NEAR, OPENING
from dlmsat.sat.incumbent import NO_COST, Incumbent

SLICE = 1 << 20  # between two looks at the searches: a few milliseconds

STARTING_WORK = 30_000
WORK_PER_NEW_LITERAL = 15
WORK_PER_CALL = 25_000
WORK_PER_ASSUMPTION = 30

OPENING_PER_LITERAL = 60


def in_opening(incumbent: Incumbent, work: int) -> bool:
    """Whether this is less than about what it takes to start a worker and load the formula."""
    return work < OPENING + OPENING_PER_LITERAL * incumbent.formula.literals


class LocalSearch(Engine):
    """A team of searches, which a subclass sets up and listens to."""

    shortest_turn = 50_000

    def __init__(self, incumbent: Incumbent, isolated: bool = False) -> None:
        self.name = incumbent.settings.rule
        self._team: Team | None = None
        self._work = self._began_at = 0  # in all, and when the call began
        super().__init__(incumbent, isolated)

    def reset(self) -> None:
        self._drop_team()
        self._problem: object = None  # what the team was last told
        self._call = self._literals = 0
        self._stuck_in = 0  # the call in which searching on is pointless

    def backlog(self) -> int:
        unseen = self.incumbent.formula.literals - self._literals
        return WORK_PER_NEW_LITERAL * unseen + (0 if self._team else STARTING_WORK)

    def run(self, work: int) -> int:
        incumbent, before = self.incumbent, self._work
        if self._call != incumbent.call:
            self._begin_call()
        while self._stuck_in != incumbent.call and not incumbent.over:
            self._advance(max(self.shortest_turn, before + work - self._work))
            if 0 in incumbent.left():
                self.pause()
                incumbent.give_up()
            if self._work >= before + work:
                break
        return self._work - before

    def pause(self) -> None:
        if self._team and not self._team.resting:
            self._team.rest()
            self._listen(self._team)

    def _begin_call(self) -> None:
        incumbent, formula = self.incumbent, self.incumbent.formula
        problem = (len(formula), formula.rows, formula.variables, incumbent.assumptions)
        self._began_at = self._work
        self._work += WORK_PER_CALL + WORK_PER_ASSUMPTION * len(incumbent.assumptions)
        if problem != self._problem or incumbent.preferred:
            self._problem = None  # and stays so if the budget ends first
            self._restate()
        self._problem, self._call, self._literals = problem, incumbent.call, formula.literals

    def _restate(self) -> None:
        """Take up a problem that differs from the last call's."""
        raise NotImplementedError

    def _advance(self, work: int) -> None:
        """Make one step of at most about this much work."""
        raise NotImplementedError

    def _report(self, team: Team) -> None:
        raise NotImplementedError

    def _given_start(self) -> bytes | None:
        start, numbering = self.incumbent.settings.start, self.incumbent.numbering
        if start is None or self.incumbent.formula is not numbering.formula:
            return None
        return numbering.project(values_of(start, numbering.given.variables))

    def _form_team(self, formula: Formula, start: bytes | None) -> Team:
        self._drop_team()  # frees its memory first
        settings, budget = self.incumbent.settings, self.incumbent.budget
        streams = range(settings.first_stream, settings.first_stream + settings.searches)
        self._team = Team(Index(formula, budget), settings.options, streams, start)
        self._counted = (0, 0)
        return self._team

    def _drop_team(self) -> None:
        if self._team:
            self._team.rest()
        self._team = None

    def _search(self, team: Team, work: int) -> None:
        incumbent, leader, monitor = self.incumbent, team.leader, self.incumbent.monitor
        if not leader.ready:
            leader.catch_up(incumbent.budget)
            monitor.look_at(leader, incumbent)
        goal = leader.work + work
        while True:
            if team.resting:
                enough = min(max(incumbent.bound, incumbent.target), incumbent.cost - 1)
                team.limit(*incumbent.left(), enough)
            before = leader.work
            step = monitor.until_sample(leader, incumbent, min(goal - before, SLICE))
            team.run(incumbent.budget, step)
            self._work += leader.work - before
            self._count(team)
            monitor.look_at(leader, incumbent)
            succeeded = team.resting and any(search.succeeded for search in team.searches)
            if succeeded or leader.finished or leader.work >= goal or incumbent.over:
                break
        self._report(team)

    def _listen(self, team: Team) -> None:
        self._count(team)
        self._report(team)

    def _count(self, team: Team) -> None:
        flips, iterations = counts = team.counts
        self.incumbent.count(flips - self._counted[0], iterations - self._counted[1])
        self._counted = counts

    def _refute(self, engine: str, proof: bytes) -> None:
        incumbent = self.incumbent
        self._stuck_in = incumbent.call
        if incumbent.proof is None or incumbent.proof.replace(proof):
            incumbent.refute(engine)


class Satisfy(LocalSearch):
    """Looks for a model of the hard clauses, and simplifies them further the longer that takes.

    A simplification holds for one problem only. So a series of calls goes back to the formula as
    given, where new clauses extend the search in place, and the multipliers carry over.
    """

    UNITS, PROBING, ELIMINATION = 1, 2, 3  # the levels of Simplification

    # A deeper simplification waits until the search has done about the least work that one takes.
    PATIENCE = 1_000_000
    PATIENCE_PER_LITERAL = 20
    SIMPLIFIER_UNIT = 3  # its steps cost about three times those of the search

    def reset(self) -> None:
        super().reset()
        self._searched: Formula | None = None
        self._reduction: Simplification | None = None
        self._levels: list[int] = []

    def share(self, record: Record) -> float:
        incumbent = self.incumbent
        if incumbent.values is not None or self._stuck_in == incumbent.call:
            return 0
        if incumbent.formula.weighted and in_opening(incumbent, incumbent.work):
            return 0
        return incumbent.shares()[0]

    def _restate(self) -> None:
        incumbent, formula = self.incumbent, self.incumbent.formula
        self._levels = [self.UNITS, self.PROBING, self.ELIMINATION] * incumbent.settings.simplify
        if self._levels and self._searched is None and not incumbent.preferred:
            self._deepen_at = 0
            return
        self._deepen_at = self._work + self._patience()
        team = self._team
        if team is None or self._searched is not formula:
            whole = hard_part(formula, incumbent.budget) if formula.weighted else formula
            team = self._move_to(whole, None, self._closest() or self._given_start())
        self._pin(team)

    def _pin(self, team: Team) -> None:
        incumbent = self.incumbent
        if team.leader.ready or incumbent.assumptions or incumbent.preferred:
            for search in team.searches:
                search.catch_up(incumbent.budget)
                if incumbent.preferred:
                    search.assume(())
                    search.prefer(incumbent.preferred)
                search.assume(incumbent.assumptions)
            incumbent.preferred = []

    def _patience(self) -> int:
        return self.PATIENCE + self.PATIENCE_PER_LITERAL * self.incumbent.formula.literals

    def _advance(self, work: int) -> None:
        if self._levels and self._work >= self._deepen_at:
            self._deepen()
        elif self._team:
            until_deeper = self._deepen_at - self._work if self._levels else work
            self._search(self._team, min(work, until_deeper))
        else:
            self._searched = None
            self._restate()

    def _deepen(self) -> None:
        incumbent, budget = self.incumbent, self.incumbent.budget
        whole = problem = incumbent.formula
        if whole.weighted or incumbent.assumptions:
            problem = hard_part(whole, budget)
            problem.extend([literal] for literal in incumbent.assumptions)
        reduction = Simplification(problem, budget, self._levels[0], incumbent.proof is not None)
        del self._levels[0]
        self._work += self.SIMPLIFIER_UNIT * reduction.statistics["work"]
        self._deepen_at = self._work + self._patience()
        smaller = reduction.formula
        if reduction.unsatisfiable and incumbent.assumptions:
            self._stuck_in, self._problem = incumbent.call, None  # a core takes a complete engine
        elif reduction.unsatisfiable:
            self._problem = None
            self._refute("simplifier", reduction.proof)
        elif (
            not self._team or self._searched is None or is_clearly_smaller(smaller, self._searched)
        ):
            self.pause()
            if incumbent.values is None:
                start = self._given_start()
                self._move_to(smaller, reduction, start and reduction.project(start))
            if smaller is not problem:
                size = f"{smaller.variables} variables, {len(smaller)} clauses"
                incumbent.monitor.say(f"simplified: {size}")

    def _move_to(
        self, formula: Formula, reduction: Simplification | None, start: bytes | None
    ) -> Team:
        self._drop_team()  # or Ctrl-C could leave it with another formula's reduction
        self._searched = formula
        self._reduction = None if formula is self.incumbent.formula else reduction
        return self._form_team(formula, start)

    def _restored(self, search: Search) -> bytes:
        return self._reduction.restore(search.best) if self._reduction else search.best

    def _closest(self) -> bytes | None:
        team = self._team
        return self._restored(team.leader) if team and team.leader.ready else None

    def _report(self, team: Team) -> None:
        incumbent = self.incumbent
        if winner := team.resting and next((s for s in team.searches if s.succeeded), None):
            trivial = self._reduction is not None and not self._searched
            incumbent.offer(self._restored(winner), "simplifier" if trivial else self.name)
            self._work += incumbent.formula.literals
        elif team.leader.refuted:
            self._refute("trivial", b"0\n")
        elif team.finished:
            self._stuck_in = incumbent.call

    def run(self, work: int) -> int:
        incumbent, done = self.incumbent, super().run(work)
        leader = self._team.leader if self._team else None
        if not incumbent.settled and leader and leader.ready and self._searched is not None:
            false, sweeps = leader.fewest_false, leader.best_at / (1 + self._searched.variables)
            incumbent.evidence.note_search(false, sweeps, self._work - self._began_at)
            is_worth_a_copy = false <= NEAR and done > incumbent.formula.literals
            if is_worth_a_copy and incumbent.settings.without != "phases":
                incumbent.closest = self._closest()
        return done


class Anytime(LocalSearch):
    """Searches on after its first model, and goes on from better ones that other engines find."""

    SLICE_PER_LITERAL = 8  # checking a model visits every literal, and is to stay a small part

    _adopted = NO_COST  # the cost of the last model that it was given

    def _best_model(self) -> bytes | None:
        return self.incumbent.values

    def _advance(self, work: int) -> None:
        incumbent, team = self.incumbent, self._team
        assert team is not None
        if incumbent.values and incumbent.cost < min(self._adopted, *map(cost_of, team.searches)):
            self.pause()
            self._adopted, model = incumbent.cost, model_of(self._best_model() or b"")
            for search in team.searches:
                search.catch_up(incumbent.budget)
                search.prefer(model)
        longest = max(SLICE, self.SLICE_PER_LITERAL * incumbent.formula.literals)
        self._search(team, min(work, longest))


class Minimise(Anytime):
    """Lowers the cost of a weighted formula.

    If its opening finds no model at all, it waits for the engines that see the hard clauses alone.
    """

    SHARE, SHARE_WITHOUT_CHAINS = 0.3, 1.5

    def reset(self) -> None:
        super().reset()
        self._share = self.SHARE_WITHOUT_CHAINS

    def share(self, record: Record) -> float:
        incumbent = self.incumbent
        if self._stuck_in == incumbent.call:
            return 0
        if in_opening(incumbent, incumbent.work):
            return self.SHARE_WITHOUT_CHAINS
        return 0 if incumbent.values is None and self.name == "dlm" else self._share + record.reward

    def run(self, work: int) -> int:
        done, team = super().run(work), self._team
        is_worth_a_copy = done > self.incumbent.formula.literals
        if (
            team
            and team.leader.ready
            and is_worth_a_copy
            and self.incumbent.settings.without != "guidance"
        ):
            self.incumbent.multipliers = team.leader.multipliers
        return done

    def _restate(self) -> None:
        formula = self.incumbent.formula
        self._share = self.SHARE if has_chains(formula) else self.SHARE_WITHOUT_CHAINS
        start = self.incumbent.values or self._given_start()
        self._form_team(formula if self.name == "a2" else hardened(formula), start)
        self._adopted = self.incumbent.cost

    def _report(self, team: Team) -> None:
        incumbent = self.incumbent
        if team.leader.refuted:
            self._refute("trivial", b"")
        elif min(map(cost_of, team.searches)) < incumbent.cost:
            team.rest()
            self._count(team)
            incumbent.offer(min(team.searches, key=cost_of).best, self.name)
        elif incumbent.values is None and (team.finished or incumbent.budget.ended):
            incumbent.consider(team.leader.best, self.name)  # hardened clauses may be false


def cost_of(search: Search) -> int:
    return search.best_cost if search.ready and not search.fewest_false else NO_COST
