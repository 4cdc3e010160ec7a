"""Local search whose moves are short SAT calls (Nadel, 2019 and 2020).

Where the hard clauses encode a circuit or a schedule, solutions lie many flips apart, and unit
propagation crosses that distance at once. Each call prefers the current model's values and true
goals.
"""

from random import Random

from dlmsat.sat._core import Formula, has_chains, model_of
from dlmsat.sat.engines.complete import Optimiser, Steps
from dlmsat.sat.engines.engine import Record
from dlmsat.sat.incumbent import NO_COST

CONFLICTS_PER_MOVE = 1000
MOST_FORCED = 3  # false goals that a rebuilding puts first
WORK_PER_GOAL = 25


class Polish(Optimiser):
    """Looks for better models near the best. It gets most while it finds them."""

    name = "glucose4"

    EAGER, IDLE = 2.0, 0.3
    TRIAL = 100_000_000
    PATIENCE = 3  # times the work that it had done at its last success
    STARTING_WORK = 30_000_000

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return has_chains(formula) and super().suits(formula)

    def share(self, record: Record) -> float:
        if self.incumbent.values is None:
            return 0
        trial = self.TRIAL + 300 * self.incumbent.formula.literals
        return (
            self.EAGER
            if record.work < max(trial, self.PATIENCE * record.improved_at)
            else self.IDLE
        )

    def backlog(self) -> int:
        return super().backlog() + (0 if self._oracle else self.STARTING_WORK)

    def define(self, goal: int, clause: list[int]) -> list[list[int]]:
        return [[*clause, -goal], *([goal, -literal] for literal in clause)]

    def search(self) -> Steps[None]:
        """Iterated local search, which starts over from any better model found elsewhere."""
        self._random = Random(self.incumbent.settings.seed)
        self._best = self._model, self._cost = b"", NO_COST
        while True:
            if self._is_behind():
                yield from self.solve(self.best_literals())
                self._best = self._model, self._cost = self._solution()
            else:
                yield from self._rebuild()
            yield from self._descend()
            self._model, self._cost = self._best

    def _is_behind(self) -> bool:
        return self.incumbent.cost < self._best[1]

    def _descend(self) -> Steps[None]:
        """Ask for one false goal at a time, for as long as that lowers the cost."""
        before = self._cost + 1
        while self._cost < before:
            before = self._cost
            for goal in self._by_weight(self._false_goals(self._model)):
                if self._is_behind():
                    return
                if not self._holds(goal):
                    found = yield from self._move([goal])
                    if found and found[1] <= self._cost:
                        self._model, self._cost = found

    def _rebuild(self) -> Steps[None]:
        """Settle the goals one by one, heavy ones first, after a few false ones at random."""
        false = self._false_goals(self._model)
        forced = self._random.sample(false, min(len(false), self._random.randint(0, MOST_FORCED)))
        kept: list[int] = []
        for goal in forced + self._by_weight(list(self.goals)):
            if self._is_behind():
                return
            if not self._holds(goal) and (found := (yield from self._move([*kept, goal]))):
                self._model, self._cost = found
            if self._holds(goal):
                kept.append(goal)
        yield

    def _move(self, assumptions: list[int]) -> Steps[tuple[bytes, int] | None]:
        self.oracle.set_phases(model_of(self._model) + list(self.goals))
        self.oracle.work += self.WORK_PER_VARIABLE * (self.top + len(self.goals))
        if not (yield from self.solve(assumptions, CONFLICTS_PER_MOVE)):
            return None
        found = model, cost = self._solution()
        if cost <= self._best[1]:
            self._best = found
        if cost < self.incumbent.cost:
            self.offer(model)
        return found

    def _solution(self) -> tuple[bytes, int]:
        model = self.model()
        return model, self.unavoidable + sum(map(self.goals.__getitem__, self._false_goals(model)))

    def _false_goals(self, model: bytes) -> list[int]:
        self.oracle.work += WORK_PER_GOAL * len(self.goals)
        return [goal for goal in self.goals if model[abs(goal)] != (goal > 0)]

    def _holds(self, goal: int) -> bool:
        return self._model[abs(goal)] == (goal > 0)

    def _by_weight(self, goals: list[int]) -> list[int]:
        """Roughly from the heaviest to the lightest, and differently each time."""
        self.oracle.work += 4 * WORK_PER_GOAL * len(goals)
        return sorted(goals, key=lambda goal: -self.goals[goal] * self._random.uniform(1, 2))
