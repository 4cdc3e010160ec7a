"""What the MAX-SAT algorithms over a conflict-driven solver have in common."""

from collections.abc import Iterator

from dlmsat._core import values_in_model
from dlmsat.common.budgets import Steps
from dlmsat.engines.backends.oracle import (
    MOST_CONFLICTS,
    PER_LITERAL,
    Oracle,
    Totalizer,
    relative_cost,
)
from dlmsat.engines.bases.complete import Complete


class Optimiser(Complete[Oracle]):
    """A MAX-SAT algorithm, written as the generator :meth:`search`. Each call starts that anew.

    If it ends, the next turn starts it with a new oracle.

    The objective is ``goals``: literals, each with what it costs to leave it false.
    """

    loading_cost = relative_cost("glucose4")
    SHORTEST_SLICE, LONGEST_SLICE = 100_000, 100_000_000
    WORK_PER_VARIABLE = 12  # to pass phases in, or a model out

    oracle: Oracle

    def reset(self) -> None:
        super().reset()
        self.goals: dict[int, int] = {}
        self.unavoidable = 0
        self._steps: Iterator[None] | None = None
        self._turn_ends = self._units = 0

    def new_oracle(self) -> Oracle:
        """Glucose is the stronger, but only MiniSat keeps to its limits."""
        return Oracle("glucose4" if self.isolated else "minisat22")

    def search(self) -> Steps[None]:
        raise NotImplementedError

    def run(self, work: int) -> int:
        if self._steps is None:
            self.oracle, self._steps = self.load(), self.search()
        oracle, before = self.oracle, self.oracle.work
        self._turn_ends, units = before + work, self.task.hints.units
        for literal in units[self._units :]:
            oracle.add([literal])
        self._units = len(units)
        for _ in self._steps:
            if oracle.work >= self._turn_ends or self.task.over:
                return oracle.work - before
        self.reset()
        return max(work, oracle.work - before)

    def pause(self) -> None:
        self._steps = None

    def hard_among(self, clauses: list[list[int]], weights: list[int | None]) -> list[list[int]]:
        hard = []
        for clause, weight in zip(clauses, weights, strict=True):
            if weight is None:
                hard.append(clause)
            elif not clause:
                self.unavoidable += weight
            elif weight:
                goal = clause[0] if len(clause) == 1 else self.new_variable()
                hard += self.define(goal, clause) if len(clause) > 1 else []
                self.goals[goal] = self.goals.get(goal, 0) + weight
        return hard

    def define(self, goal: int, clause: list[int]) -> list[list[int]]:
        """The clauses that tie a new variable to a soft clause."""
        return [[*clause, -goal]]

    def solve(self, assumptions: list[int], conflicts: int | None = None) -> Steps[bool | None]:
        """The oracle's answer, over as many turns as it takes, or None after so many conflicts."""
        oracle, answer = self.oracle, None
        last = None if conflicts is None else oracle.counts["conflicts"] + conflicts
        while answer is None:
            left = MOST_CONFLICTS if last is None else last - oracle.counts["conflicts"]
            if left <= 0:
                return None
            yield
            work = min(max(self._turn_ends - oracle.work, self.SHORTEST_SLICE), self.LONGEST_SLICE)
            answer = oracle.solve(assumptions, work, left)
        return answer

    def model(self) -> bytes:
        """The values of all the oracle's variables."""
        self.oracle.work += self.WORK_PER_VARIABLE * self.top
        return values_in_model(self.oracle.model(), self.top)

    def offer(self, model: bytes) -> None:
        self.oracle.work += len(self.task.formula)
        self.incumbent.offer(self.formula_values(model), self.name)

    def harden(self, goals: list[int]) -> None:
        """Make these true for good. The other engines hear of those that the formula has."""
        for goal in goals:
            self.oracle.add([goal])
            del self.goals[goal]
        if known := [goal for goal in goals if abs(goal) <= self._unrenamed]:
            self.task.hints.add_units(known)

    def count(self, inputs: list[int], limit: int) -> Totalizer:
        """A totalizer with the outputs up to ``limit``."""
        totalizer = Totalizer(inputs, limit, self.oracle.add, self.top)
        self.book(totalizer)
        return totalizer

    def book(self, totalizer: Totalizer) -> None:
        """Account for the variables and clauses that a totalizer has just added."""
        self.top = totalizer.top
        self.oracle.work += int(self.loading_cost * PER_LITERAL * totalizer.literals)
