"""What the engines that drive a conflict-driven solver have in common."""

from collections.abc import Iterator
from itertools import islice
from typing import Generic, TypeVar

from dlmsat._core import Formula, whole_weights
from dlmsat.common._base import Stopped
from dlmsat.engines.backends.encoding import Terms, encode, encoded_size, fits
from dlmsat.engines.backends.oracle import PER_LITERAL, Backend
from dlmsat.engines.bases.engine import Engine

Kind = TypeVar("Kind", bound=Backend)

FEW_CLAUSES = 100
COSTLY_LITERALS = 4  # of a clause; the rest add little to the work of loading it
ENCODED_AT_ONCE = 2000  # clauses, between two looks at the budget
BATCH_LITERALS = 50_000  # a batch holds the GIL for a few milliseconds


def batches(formula: Formula, first: int, literals: int = BATCH_LITERALS) -> list[tuple[int, int]]:
    """The clauses from number ``first`` on, as ranges of about so many literals."""
    count = len(formula)
    step = 1 + literals * count // (formula.literals + count + 1)
    return [(start, min(start + step, count)) for start in range(first, count, step)]


class Complete(Engine, Generic[Kind]):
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
        self._oracle: Kind | None = None
        self._clauses = self._rows = self._literals = 0
        self._sized_rows = self._encoded_size = 0  # of the rows that the oracle has yet to see
        self._unsent: Iterator[list[int]] = iter(())  # the rest of the last row's clauses
        self.top = self._unrenamed = 0  # the oracle's last variable, and the last that is shared
        self._renamed: list[int] = []
        self.inconsistent = False  # the oracle has seen a conflict among the clauses alone

    def backlog(self) -> int:
        formula = self.task.formula
        literals, clauses = formula.literals - self._literals, len(formula) - self._clauses
        unseen = literals if formula.rows else min(literals, COSTLY_LITERALS * clauses)
        return int(self.loading_cost * PER_LITERAL * (unseen + self.encoding_due()))

    def encoding_due(self) -> int:
        """The literals that the rows which it has not seen will take as clauses."""
        formula = self.task.formula
        if self._sized_rows < formula.rows:
            self._encoded_size += encoded_size(formula, self._sized_rows, self.counts_natively)
            self._sized_rows = formula.rows
        return self._encoded_size

    def new_oracle(self) -> Kind:
        raise NotImplementedError

    def load(self) -> Kind:
        """Bring the oracle up to date."""
        oracle = self._oracle = self._oracle or self.new_oracle()
        formula = self.task.formula
        count = len(formula)
        self._rename_new_variables()
        if count - self._clauses > FEW_CLAUSES:
            for number, (start, stop) in enumerate(batches(formula, self._clauses)):
                if number and self.task.budget.ended:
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

    def _take_rows(self, oracle: Kind) -> None:
        formula = self.task.formula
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
            if self.task.budget.ended:
                raise Stopped
        self._sized_rows, self._encoded_size = self._rows, 0

    def take_row(self, terms: Terms, least: int, most: int) -> None:
        self._unsent, self.top = encode(terms, least, most, self.top)

    def _rename_new_variables(self) -> None:
        variables = self.task.formula.variables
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

    def _take(self, oracle: Kind, start: int, stop: int) -> None:
        formula = self.task.formula
        clauses = formula.clauses(start, stop)
        if self._renamed:
            clauses = list(map(self.rename, clauses))
        if formula.weighted:
            clauses = self.hard_among(clauses, whole_weights(formula, start, stop))
        self.inconsistent |= False in list(map(oracle.add, clauses))
        self._clauses = stop

    def hard_among(self, clauses: list[list[int]], weights: list[int | None]) -> list[list[int]]:
        """The clauses for the oracle, in return for those of a weighted formula."""
        return [clause for clause, weight in zip(clauses, weights, strict=True) if weight is None]
