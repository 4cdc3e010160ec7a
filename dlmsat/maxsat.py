"""MAX-SAT with the interface of PySAT's ``RC2``, and an answer whenever it is stopped."""

from collections.abc import Iterable, Iterator
from copy import copy
from decimal import Decimal
from typing import Any, Self, SupportsIndex

from dlmsat._base import Budget
from dlmsat.errors import UsageError
from dlmsat.sat._core import Formula
from dlmsat.sat.costs import add_soft
from dlmsat.sat.formats.reading import load
from dlmsat.sat.result import OPTIMUM_FOUND, UNSATISFIABLE, Result
from dlmsat.sat.settings import Settings
from dlmsat.sat.solving import run

__all__ = ["MaxSAT"]

Clauses = list[list[int]]


class MaxSAT:
    """An exact MAX-SAT solver that keeps its best model when it is stopped early.

    Args:
        formula: A PySAT ``WCNF``, or anything else that :func:`dlmsat.solve` takes. Plain clauses
            are all soft, with weight 1. It is copied, and never changed.
        solver, adapt, exhaust, incr, minz, process, trim, verbose: RC2's options, accepted so that
            its callers run unchanged. They have no effect.
        seed: On one thread, equal seeds give equal runs.
        time_limit: Seconds for each :meth:`compute`.
        threads: Searches that run at once.

    Attributes:
        model: The best model of the last :meth:`compute`, or None if it found none.
        cost: Its cost. It is 0 at first, and keeps its value when no model is found.
        proved: Whether the model is optimal or, if there is none, the hard clauses have none.

    >>> with MaxSAT() as solver:
    ...     solver.add_clause([-1, -2])
    ...     solver.add_clause([1], weight=3)
    ...     solver.add_clause([2], weight=5)
    ...     solver.compute(), solver.cost, solver.proved
    ([-1, 2], 3, True)
    """

    def __init__(
        self,
        formula: Any = (),
        solver: str = "g3",
        adapt: bool = False,
        exhaust: bool = False,
        incr: bool = False,
        minz: bool = False,
        process: int = 0,
        trim: int = 0,
        verbose: int = 0,
        *,
        seed: int = 0,
        time_limit: float | None = None,
        threads: int = 1,
    ) -> None:
        self.model: list[int] | None = None
        self.cost: int | Decimal = 0
        self.proved = False
        checked = Settings(seed=seed, threads=threads)
        self._seed, self._threads, self._time_limit = checked.seed, checked.threads, time_limit
        self._budget = Budget(time_limit)
        self._interrupted = False
        self._formula: Formula | None = copy(load(formula, Budget(), maxsat=True))
        self._bound: int | Decimal = 0  # more clauses cannot lower it
        self._blocked: list[Clauses] = []  # of each set, some clause must be false

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Free the formula. ``model`` and ``cost`` remain."""
        self._formula = None

    def add_clause(
        self, clause: Iterable[SupportsIndex], weight: float | Decimal | None = None
    ) -> None:
        """Add a hard clause, or with a weight a soft one."""
        formula = self._alive()
        if weight is None:
            formula.add_clause(clause)
            return
        add_soft(formula, clause, weight)

    def compute(self, expect_interrupt: bool = False) -> list[int] | None:
        """An optimal model, or None if the hard clauses are unsatisfiable.

        At the time limit or after :meth:`interrupt` it gives the best model so far, if any, and
        ``proved`` is False. Ctrl-C raises ``KeyboardInterrupt`` and leaves that model in ``model``.
        ``expect_interrupt`` is not needed.
        """
        formula = with_blocks(self._alive(), self._blocked)
        settings = Settings(
            seed=self._seed, threads=self._threads, start=self.model, target=self._bound
        )
        self._budget = Budget(self._time_limit)
        if self._interrupted:
            self._budget.stop()
        try:
            self._take(run(formula, settings, self._budget))
        except KeyboardInterrupt as interrupt:
            self._take(getattr(interrupt, "result", Result(self._seed)))
            raise
        finally:
            self._interrupted = False
        return self.model

    def enumerate(self, block: int = 0, expect_interrupt: bool = False) -> Iterator[list[int]]:
        """Models from the cheapest up. It ends early after one that is not ``proved``.

        Each model rules out, for good: itself if ``block`` is 0; all that satisfy the soft clauses
        that it satisfies if 1; all that give up the soft clauses that it gives up if -1.
        """
        if block not in (-1, 0, 1):
            raise UsageError(f"block must be -1, 0 or 1, not {block!r}")
        while (model := self.compute()) is not None:
            self._block(model, block)
            yield model
            if not self.proved:
                return

    def interrupt(self) -> None:
        """End the running :meth:`compute`, or else the next. Safe from any thread."""
        self._interrupted = True
        self._budget.stop()

    def clear_interrupt(self) -> None:
        """Withdraw an interrupt that no :meth:`compute` has met."""
        self._interrupted = False

    def _alive(self) -> Formula:
        if self._formula is None:
            raise UsageError("the solver has been deleted")
        return self._formula

    def _take(self, result: Result) -> None:
        self.model = result.model and result.model[: self._alive().variables]
        self._bound = max(self._bound, result.lower_bound or 0)
        self.proved = result.status in (OPTIMUM_FOUND, UNSATISFIABLE) or result.cost == self._bound
        if result.cost is not None:
            self.cost = result.cost

    def _block(self, model: list[int], block: int) -> None:
        formula, true = self._alive(), set(model)
        if block == 0:
            formula.add_clause([-literal for literal in model])
            return
        pairs = zip(formula, formula.weights(), strict=True)
        soft = [clause for clause, weight in pairs if weight is not None]
        if block == 1:
            self._blocked.append([clause for clause in soft if not true.isdisjoint(clause)])
        else:
            formula.add_clause(
                [lit for clause in soft if true.isdisjoint(clause) for lit in clause]
            )


def with_blocks(formula: Formula, blocked: list[Clauses]) -> Formula:
    """The formula, or a copy in which some clause of each set is false.

    That takes new variables. Only the copy has them, so they never meet the caller's later ones.
    """
    if blocked:
        formula = copy(formula)
    for clauses in blocked:
        switches = range(formula.variables + 1, formula.variables + 1 + len(clauses))
        formula.add_clause(switches)
        for switch, clause in zip(switches, clauses, strict=True):
            formula.extend([[-switch, -literal] for literal in clause])
    return formula
