"""What the engines that drive a conflict-driven solver have in common."""

from collections.abc import Generator, Iterator
from itertools import islice
from typing import TypeVar

from dlmsat._base import Stopped
from dlmsat.sat._core import Formula, values_in_model
from dlmsat.sat.encoding import Terms, encode, encoded_size, fits
from dlmsat.sat.engines.engine import Engine
from dlmsat.sat.oracle import MOST_CONFLICTS, PER_LITERAL, Oracle, Totalizer, relative_cost

Value = TypeVar("Value")
Steps = Generator[None, None, Value]
"""A computation that yields wherever its turn may end."""

FEW_CLAUSES = 100
COSTLY_LITERALS = 4  # of a clause; the rest add little to the work of loading it
ENCODED_AT_ONCE = 2000  # clauses, between two looks at the budget
BATCH_LITERALS = 50_000  # a batch holds the GIL for a few milliseconds


def batches(formula: Formula, first: int, literals: int = BATCH_LITERALS) -> list[tuple[int, int]]:
    """The clauses from number ``first`` on, as ranges of about so many literals."""
    count = len(formula)
    step = 1 + literals * count // (formula.literals + count + 1)
    return [(start, min(start + step, count)) for start in range(first, count, step)]


class Complete(Engine):
    """Has an ``oracle`` that follows the formula. Clauses reach it only when it is needed.

    The oracle's own variables follow the formula's, so those that the formula gains are renamed.
    """

    movable = True
    loading_cost = 1.0  # relative to CaDiCaL's
    counts_natively = False  # the oracle takes rows with coefficients of 1 as they are

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return fits(formula)

    def reset(self) -> None:
        self._oracle: Oracle | None = None
        self._clauses = self._rows = self._literals = 0
        self._sized_rows = self._encoded_size = 0  # of the rows that the oracle has yet to see
        self._unsent: Iterator[list[int]] = iter(())  # the rest of the last row's clauses
        self.top = self._unrenamed = 0  # the oracle's last variable, and the last that is shared
        self._renamed: list[int] = []
        self.inconsistent = False  # the oracle has seen a conflict among the clauses alone

    def backlog(self) -> int:
        formula = self.incumbent.formula
        literals, clauses = formula.literals - self._literals, len(formula) - self._clauses
        unseen = literals if formula.rows else min(literals, COSTLY_LITERALS * clauses)
        return int(self.loading_cost * PER_LITERAL * (unseen + self.encoding_due()))

    def encoding_due(self) -> int:
        """The literals that the rows which it has not seen will take as clauses."""
        formula = self.incumbent.formula
        if self._sized_rows < formula.rows:
            self._encoded_size += encoded_size(formula, self._sized_rows, self.counts_natively)
            self._sized_rows = formula.rows
        return self._encoded_size

    def new_oracle(self) -> Oracle:
        raise NotImplementedError

    def load(self) -> Oracle:
        """Bring the oracle up to date."""
        oracle = self._oracle = self._oracle or self.new_oracle()
        formula = self.incumbent.formula
        count = len(formula)
        self._rename_new_variables()
        if count - self._clauses > FEW_CLAUSES:
            for number, (start, stop) in enumerate(batches(formula, self._clauses)):
                if number and self.incumbent.budget.ended:
                    raise Stopped
                self._take(oracle, start, stop)
        elif count > self._clauses:
            self._take(oracle, self._clauses, count)
        if formula.rows:
            try:
                self._take_rows(oracle)
            except KeyboardInterrupt:
                self.reset()  # a clause of an encoding may have been lost
                raise
        self._literals = formula.literals
        return oracle

    def _take_rows(self, oracle: Oracle) -> None:
        formula = self.incumbent.formula
        while True:
            if clauses := list(islice(self._unsent, ENCODED_AT_ONCE)):
                self.inconsistent |= False in list(map(oracle.add, clauses))
            elif self._rows < formula.rows:
                ((terms, least, most),) = formula.linear_constraints(self._rows, self._rows + 1)
                literals = self.rename([literal for _, literal in terms])
                self.take_row(
                    [(a, x) for (a, _), x in zip(terms, literals, strict=True)], least, most
                )
                self._rows += 1
            else:
                break
            if self.incumbent.budget.ended:
                raise Stopped
        self._sized_rows, self._encoded_size = self._rows, 0

    def take_row(self, terms: Terms, least: int, most: int) -> None:
        self._unsent, self.top = encode(terms, least, most, self.top)

    def _rename_new_variables(self) -> None:
        variables = self.incumbent.formula.variables
        if self.top == self._unrenamed:
            self.top = self._unrenamed = variables
        while self._unrenamed + len(self._renamed) < variables:
            self._renamed.append(self.new_variable())

    def new_variable(self) -> int:
        self.top += 1
        return self.top

    def rename(self, literals: list[int]) -> list[int]:
        """The formula's literals as the oracle has them."""
        if not self._renamed:
            return literals
        last, renamed = self._unrenamed, self._renamed
        return [
            x if abs(x) <= last else renamed[x - last - 1] if x > 0 else -renamed[-x - last - 1]
            for x in literals
        ]

    def named_back(self, literals: list[int]) -> list[int]:
        """The oracle's literals as the formula has them, without those of its own variables."""
        if self.top == self._unrenamed:
            return literals
        last = self._unrenamed
        given = {own: last + place for place, own in enumerate(self._renamed, 1)}
        given |= {-own: -variable for own, variable in given.items()}
        return [given.get(x, x) for x in literals if abs(x) <= last or x in given]

    def formula_values(self, values: bytes) -> bytes:
        """The values of the formula's variables, among those of all the oracle's."""
        return values[: self._unrenamed + 1] + bytes(map(values.__getitem__, self._renamed))

    def _take(self, oracle: Oracle, start: int, stop: int) -> None:
        formula = self.incumbent.formula
        clauses = formula.clauses(start, stop)
        if self._renamed:
            clauses = list(map(self.rename, clauses))
        if formula.weighted:
            clauses = self.hard_among(clauses, formula.weights(start, stop))
        self.inconsistent |= False in list(map(oracle.add, clauses))
        self._clauses = stop

    def hard_among(self, clauses: list[list[int]], weights: list[int | None]) -> list[list[int]]:
        """The clauses for the oracle, in return for those of a weighted formula."""
        return [clause for clause, weight in zip(clauses, weights, strict=True) if weight is None]


class Optimiser(Complete):
    """A MAX-SAT algorithm, written as the generator :meth:`search`. Each call starts that anew.

    If it ends, the next turn starts it with a new oracle.

    The objective is ``goals``: literals, each with what it costs to leave it false.
    """

    reads = ("units",)
    growth = 1 / 16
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
        self._turn_ends, units = before + work, self.incumbent.units
        for literal in units[self._units :]:
            oracle.add([literal])
        self._units = len(units)
        for _ in self._steps:
            if oracle.work >= self._turn_ends or self.incumbent.over:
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
        self.oracle.work += len(self.incumbent.formula)
        self.incumbent.offer(self.formula_values(model), self.name)

    def harden(self, goals: list[int]) -> None:
        """Make these true for good. The other engines hear of those that the formula has."""
        for goal in goals:
            self.oracle.add([goal])
            del self.goals[goal]
        if known := [goal for goal in goals if abs(goal) <= self._unrenamed]:
            self.incumbent.fix(known, self.name)

    def count(self, inputs: list[int], limit: int) -> Totalizer:
        """A totalizer with the outputs up to ``limit``."""
        totalizer = Totalizer(inputs, limit, self.oracle.add, self.top)
        self.book(totalizer)
        return totalizer

    def book(self, totalizer: Totalizer) -> None:
        """Account for the variables and clauses that a totalizer has just added."""
        self.top = totalizer.top
        self.oracle.work += int(self.loading_cost * PER_LITERAL * totalizer.literals)
