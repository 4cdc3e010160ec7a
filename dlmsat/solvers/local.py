"""Local search over a formula that grows, with its assignment and multipliers kept."""

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, Index, model_of
from dlmsat.sat.team import Team
from dlmsat.solvers.turns import Engine

STARTING_WORK = 30_000
WORK_PER_NEW_LITERAL = 15
WORK_PER_CALL = 10_000
WORK_PER_ASSUMPTION = 30


class LocalSearch(Engine):
    """It is built at its first turn. It never simplifies, so any variable may be used later."""

    name = "dlm"
    shortest_turn = 50_000
    growth = 1 / 8  # pausing costs it nothing

    def __init__(self, formula: Formula, seed: int, threads: int) -> None:
        super().__init__()
        self.formula = formula
        self.seed = seed
        self.threads = threads
        self.phases: dict[int, int] = {}  # by variable, the literals that the next turn starts from
        self._team: Team | None = None
        self._literals = 0
        self._assumed: list[int] | None = None
        self._values = b""

    @property
    def flips(self) -> int:
        return self._team.flips if self._team else 0

    def backlog(self) -> int:
        starting = 0 if self._team else STARTING_WORK
        return starting + WORK_PER_NEW_LITERAL * (self.formula.literals - self._literals)

    def turn(self, assumptions: list[int], work: int, budget: Budget) -> bool | None:
        if self._team is None:
            options: dict[str, object] = {"algorithm": self.name, "seed": self.seed}
            self._team = Team(Index(self.formula, budget), options, self.threads)
        team = self._team
        if assumptions is not self._assumed:  # each call has a list of its own
            self._begin_call(team, assumptions, budget)
        before = team.leader.work
        team.run(budget, work)
        if team.winner is None:
            self.work += work  # also if the search saw at once that there is no hope
            return None
        self._values = team.winner.best
        self._check(assumptions)
        self.work += team.leader.work - before + self.formula.literals
        return True

    def end_call(self) -> None:
        if self.threads > 1 and self._team:
            self._team.rest()

    def model(self) -> list[int]:
        return model_of(self._values)

    def _begin_call(self, team: Team, assumptions: list[int], budget: Budget) -> None:
        for search in team.searches:
            search.catch_up(budget)
            if self.phases:
                search.assume(())
                search.prefer(self.phases.values())
            search.assume(assumptions)
        self.phases.clear()
        self._literals = self.formula.literals
        self._assumed = assumptions
        self.work += WORK_PER_CALL + WORK_PER_ASSUMPTION * len(assumptions)

    def _check(self, assumptions: list[int]) -> None:
        values = self._values
        assumed = all(values[abs(literal)] == (literal > 0) for literal in assumptions)
        if not assumed or self.formula.evaluate(values) is None:
            raise RuntimeError("local search gave a wrong model; this is a bug in dlmsat")
