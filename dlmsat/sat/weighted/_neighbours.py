"""Local search whose moves are short SAT calls, as it runs in a worker.

Where the hard clauses encode a circuit or a schedule, solutions lie many flips apart, and unit
propagation crosses that distance at once. Each call prefers the current model's values and true
soft clauses (Nadel, 2019 and 2020).
"""

from collections import Counter
from collections.abc import Iterator
from itertools import compress
from operator import ne
from random import Random
from typing import Any

from pysat.solvers import Glucose4

from dlmsat.sat.weighted._turns import Turns, replies_of

CONFLICTS_PER_MOVE = 1000
MOST_FORCED = 3  # false goals that a rebuilding puts first
WORK_PER_VARIABLE = 12  # to pass phases in, or a model out
WORK_PER_GOAL = 25


class Walk:
    """A goal is a literal that is true exactly when a soft clause is."""

    def __init__(self, turns: Turns) -> None:
        self.turns, self.solver, self.random = turns, Glucose4(), Random(turns.seed)
        self.variables: int = turns.variables
        self.unavoidable = 0
        self.weights: Counter[int] = Counter()
        for clause, weight in turns.clauses():
            if weight is None:
                self.solver.add_clause(clause)
            elif not clause:
                self.unavoidable += weight
            elif weight:
                self.weights[self.goal_for(clause)] += weight
        self.solver.add_clause([self.variables, -self.variables])  # makes models complete
        self.goals = list(self.weights)
        self.places = [abs(goal) - 1 for goal in self.goals]
        self.model: list[int] = []
        self.cost = 0
        self.best = self.model, self.cost

    def goal_for(self, clause: list[int]) -> int:
        if len(clause) == 1:
            return clause[0]
        goal = self.variables = self.variables + 1
        self.solver.add_clause([-goal, *clause])
        for literal in clause:
            self.solver.add_clause([goal, -literal])
        return goal

    def run(self) -> None:
        """Iterated local search, which starts over from any better solution found elsewhere."""
        while True:
            if values := self.turns.news:
                self.adopt(values)
            else:
                self.rebuild()
            self.polish()
            self.model, self.cost = self.best

    def adopt(self, values: bytes) -> None:
        self.turns.news = None
        literals = [variable if value else -variable for variable, value in enumerate(values)]
        self.turns.solve(self.solver, literals[1:])
        self.best = self.model, self.cost = self.solution()

    def polish(self) -> None:
        """Ask for one false goal at a time, for as long as that lowers the cost."""
        before = self.cost + 1
        while self.cost < before:
            before = self.cost
            for goal in self.by_weight(self.false_goals(self.model)):
                if self.turns.news:
                    return
                if not self.holds(goal) and (found := self.move([goal])) and found[1] <= self.cost:
                    self.model, self.cost = found

    def rebuild(self) -> None:
        """Settle the goals one by one, heavy ones first, after a few false ones at random."""
        false = self.false_goals(self.model)
        forced = self.random.sample(false, min(len(false), self.random.randint(0, MOST_FORCED)))
        kept: list[int] = []
        for goal in forced + self.by_weight(self.goals):
            if self.turns.news:
                return
            if not self.holds(goal) and (found := self.move([*kept, goal])):
                self.model, self.cost = found
            if self.holds(goal):
                kept.append(goal)

    def move(self, assumptions: list[int]) -> tuple[list[int], int] | None:
        self.solver.set_phases(self.model)
        self.solver.set_phases(self.goals)
        self.solver.conf_budget(CONFLICTS_PER_MOVE)
        self.turns.charge(WORK_PER_VARIABLE * (self.variables + len(self.goals)))
        if not self.turns.try_solving(self.solver, assumptions):
            return None
        found = model, cost = self.solution()
        if cost <= self.best[1]:
            self.best = found
        if cost < self.turns.best_cost:
            self.turns.best_cost = cost
            self.turns.report_model(model)
        return found

    def solution(self) -> tuple[list[int], int]:
        model = self.solver.get_model()
        self.turns.charge(WORK_PER_VARIABLE * self.variables + WORK_PER_GOAL * len(self.goals))
        return model, self.unavoidable + sum(compress(self.weights.values(), self.falsity(model)))

    def falsity(self, model: list[int]) -> Iterator[bool]:
        return map(ne, self.goals, map(model.__getitem__, self.places))

    def false_goals(self, model: list[int]) -> list[int]:
        return list(compress(self.goals, self.falsity(model)))

    def holds(self, goal: int) -> bool:
        return self.model[abs(goal) - 1] == goal

    def by_weight(self, goals: list[int]) -> list[int]:
        """Roughly from the heaviest to the lightest, and differently each time."""
        self.turns.charge(4 * WORK_PER_GOAL * len(goals))
        return sorted(goals, key=lambda goal: -self.weights[goal] * self.random.uniform(1, 2))


def serve(requests: Iterator[Any]) -> Iterator[Any]:
    return replies_of(lambda turns: Walk(turns).run(), requests)
