"""Local search for a model of the hard clauses."""

from dlmsat._core import Formula, Search, Simplification, hard_part
from dlmsat.engines.bases.local import LocalSearch
from dlmsat.engines.bases.team import Team
from dlmsat.engines.simplifier import is_clearly_smaller

NEAR = 5  # with at most this many false clauses, an assignment is worth trying as phases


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

    def has_work(self) -> bool:
        """On a weighted formula, the search for cheaper models has the first try."""
        waits = self.task.formula.weighted and (self.task.is_opening or self.name != "dlm")
        return self.incumbent.values is None and not waits and super().has_work()

    def _restate(self) -> None:
        task, formula = self.task, self.task.formula
        self._levels = [self.UNITS, self.PROBING, self.ELIMINATION] * task.settings.simplify
        if self._levels and self._searched is None and not task.hints.preferred:
            self._deepen_at = 0
            return
        self._deepen_at = self._work + self._patience()
        team = self._team
        if team is None or self._searched is not formula:
            whole = hard_part(formula, task.budget) if formula.weighted else formula
            team = self._move_to(whole, None, self._closest() or self._given_start())
        self._pin(team)

    def _pin(self, team: Team) -> None:
        task = self.task
        if team.leader.ready or task.assumptions or task.hints.preferred:
            for search in team.searches:
                search.catch_up(task.budget)
                if task.hints.preferred:
                    search.assume(())
                    search.prefer(task.hints.preferred)
                search.assume(task.assumptions)
            task.hints.preferred = []

    def _patience(self) -> int:
        return self.PATIENCE + self.PATIENCE_PER_LITERAL * self.task.formula.literals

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
        task, budget = self.task, self.task.budget
        whole = problem = task.formula
        if whole.weighted or task.assumptions:
            problem = hard_part(whole, budget)
            problem.extend([literal] for literal in task.assumptions)
        reduction = Simplification(problem, budget, self._levels[0], task.proof is not None)
        del self._levels[0]
        self._work += self.SIMPLIFIER_UNIT * reduction.statistics["work"]
        self._deepen_at = self._work + self._patience()
        smaller = reduction.formula
        if reduction.unsatisfiable and task.assumptions:
            self._stuck_in, self._problem = task.call, None  # a core takes a complete engine
        elif reduction.unsatisfiable:
            self._problem = None
            self._refute("simplifier", reduction.proof)
        elif (
            not self._team or self._searched is None or is_clearly_smaller(smaller, self._searched)
        ):
            self.pause()
            if self.incumbent.values is None:
                start = self._given_start()
                self._move_to(smaller, reduction, start and reduction.project(start))
            if smaller is not problem:
                size = f"{smaller.variables} variables, {len(smaller)} clauses"
                task.monitor.say(f"simplified: {size}")

    def _move_to(
        self, formula: Formula, reduction: Simplification | None, start: bytes | None
    ) -> Team:
        self._drop_team()  # or Ctrl-C could leave it with another formula's reduction
        self._searched = formula
        self._reduction = None if formula is self.task.formula else reduction
        return self._form_team(formula, start)

    def _restored(self, search: Search) -> bytes:
        return self._reduction.restore(search.best) if self._reduction else search.best

    def _closest(self) -> bytes | None:
        team = self._team
        return self._restored(team.leader) if team and team.leader.ready else None

    def _report(self, team: Team) -> None:
        task = self.task
        if winner := team.resting and next((s for s in team.searches if s.succeeded), None):
            trivial = self._reduction is not None and not self._searched
            self.incumbent.offer(self._restored(winner), "simplifier" if trivial else self.name)
            self._work += task.formula.literals
        elif team.leader.refuted:
            self._refute("trivial", b"0\n")
        elif team.finished:
            self._stuck_in = task.call

    def run(self, work: int) -> int:
        task, done = self.task, super().run(work)
        leader = self._team.leader if self._team else None
        if not task.settled and leader and leader.ready and self._searched is not None:
            false, sweeps = leader.fewest_false, leader.best_at / (1 + self._searched.variables)
            task.hints.descent.note(false, sweeps, self._work - self._began_at)
            is_worth_a_copy = false <= NEAR and done > task.formula.literals
            if is_worth_a_copy and "phases" not in task.settings.without:
                task.hints.closest = self._closest()
        return done
