"""Core-guided search, as it runs in a worker: PySAT's RC2 (Ignatiev et al., 2019) in turns."""

from collections.abc import Iterator
from typing import Any

from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

from dlmsat.sat.weighted._turns import Turns, replies_of

MOST_SOFT_CLAUSES_TO_ADAPT = 20_000  # the search for at-most-one groups is quadratic
WORK_PER_SOFT_CLAUSE = 40  # in each core, which rebuilds the list of assumptions


class InTurns(RC2):  # type: ignore[misc]
    """Reports each model and each rise of the bound, which plain RC2 keeps to itself."""

    def __init__(self, formula: WCNF, turns: Turns, unavoidable: int) -> None:
        self.turns, self.unavoidable = turns, unavoidable
        self.minimising = False
        adapt = len(formula.soft) <= MOST_SOFT_CLAUSES_TO_ADAPT
        super().__init__(formula, adapt=adapt, exhaust=True, minz=True)

    def _call_oracle(self, assumptions: list[int], expect_interrupt: bool = False) -> bool | None:
        if self.minimising:
            return self.turns.try_solving(self.oracle, assumptions)
        self.turns.report_bound(self.unavoidable + self.cost)
        satisfiable = self.turns.solve(self.oracle, assumptions)
        if satisfiable:
            self.turns.report_model(self.oracle.get_model() or [])
        return satisfiable

    def minimize_core(self) -> None:
        self.minimising = True
        super().minimize_core()
        self.minimising = False
        self.turns.charge(WORK_PER_SOFT_CLAUSE * len(self.wght))


class StratifiedInTurns(InTurns, RC2Stratified):  # type: ignore[misc]
    """Takes the heaviest clauses first."""


def prove(turns: Turns) -> None:
    formula, unavoidable = WCNF(), 0
    formula.nv = turns.variables
    for clause, weight in turns.clauses():
        if weight is None:
            formula.hard.append(clause)
        elif not clause:
            unavoidable += weight
        elif weight:
            formula.soft.append(clause)
            formula.wght.append(weight)
    kind = StratifiedInTurns if len(set(formula.wght)) > 1 else InTurns
    solver = kind(formula, turns, unavoidable)
    del formula
    solver.compute()


def serve(requests: Iterator[Any]) -> Iterator[Any]:
    return replies_of(prove, requests)
