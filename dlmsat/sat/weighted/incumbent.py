"""The best solution and the best lower bound, to which every engine reports."""

from copy import copy

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, unavoidable_cost
from dlmsat.sat.costs import as_given, as_stored, true_cost
from dlmsat.sat.result import OPTIMUM_FOUND, Result, accept_solution
from dlmsat.sat.settings import Settings

NO_COST = 2**64 - 1
"""Above every cost."""


class Incumbent:
    """Keeps ``result`` up to date, so that it is the answer whenever the run ends."""

    def __init__(
        self, formula: Formula, settings: Settings, result: Result, budget: Budget
    ) -> None:
        self._budget = budget
        self.formula, self.result = formula, result
        self.values = b""
        self.cost = NO_COST
        self.bound = unavoidable_cost(formula)
        self.target = max(self.bound, as_stored(settings.target or 0, formula))
        self._prover = "trivial bound"
        self._callback = settings.callback
        self._dismissed = False

    @property
    def suffices(self) -> bool:
        """Whether it is optimal, meets the target, or has made the callback ask for the end."""
        return self.cost <= max(self.bound, self.target) or self._dismissed

    def offer(self, values: bytes, engine: str) -> bool:
        """Check a solution against every clause, and take it if it is the best so far."""
        cost = self.formula.evaluate(values)
        if cost is None:
            raise RuntimeError(f"internal error: the model from {engine} breaks a hard clause")
        if cost >= self.cost:
            return False
        given = true_cost(self.formula, values, cost)
        accept_solution(self.result, self.formula, values, given, engine)
        self.values, self.cost = values, cost
        self.result.seconds = self._budget.elapsed
        self._compare()
        if self._callback and not self._dismissed:
            self._dismissed = True  # and stays so if the callback raises
            self._dismissed = self._callback(copy(self.result)) is True
        return True

    def raise_bound(self, bound: int, prover: str) -> None:
        if bound > self.bound:
            self.bound, self._prover = bound, prover
            self._compare()

    def _compare(self) -> None:
        if self.cost < self.bound:
            raise RuntimeError(f"internal error: a solution beats the bound from {self._prover}")
        self.result.lower_bound = as_given(self.bound, self.formula)
        if self.cost == self.bound:
            self.result.status, self.result.proved_by = OPTIMUM_FOUND, self._prover
