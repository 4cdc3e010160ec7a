"""Which of dlmsat's fronts answers a call.

``dlmsat.solve`` has every engine, HiGHS among them, but starts afresh each time. The incremental
``Solver`` is far cheaper in a series of easy calls. So it gets the first try at each decision of a
series, for a number of conflicts, and ``dlmsat.solve`` takes over if that is not enough.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from dlmsat._core import Formula
from dlmsat.common._base import Budget
from dlmsat.engines.backends.encoding import fits
from dlmsat.model.result import SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result
from dlmsat.portfolio.solving import solve
from dlmsat.solvers import Solver

CONFLICTS_OF_FIRST_TRY = 20_000
SHARE_FOR_HINT = 0.25  # of the time limit


class Options(NamedTuple):
    seed: int = 0
    threads: int = 1
    exact: bool = False


class Answer(NamedTuple):
    """The parts of a :class:`dlmsat.Result` that both fronts have."""

    status: str = UNKNOWN
    model: list[int] | None = None
    core: list[int] | None = None
    engine: str | None = None
    exact: bool = True


def answer_of(result: Result) -> Answer:
    return Answer(result.status, result.model, result.core, result.engine, result.exact)


def seconds_left(budget: Budget, share: float = 1) -> float | None:
    return None if budget.remaining == float("inf") else share * max(budget.remaining, 0)


class Search:
    """Solves a formula of hard constraints, which may grow between calls."""

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._solver: Solver | None = None
        self._options = Options()
        self._clauses = self._rows = 0  # how many the incremental solver has
        self._fits, self._in_series = True, False

    def decide(
        self, assumptions: list[int], hint: list[int], budget: Budget, options: Options
    ) -> Answer:
        is_worth_keeping = self._in_series or assumptions or hint
        self._in_series = True
        if is_worth_keeping:
            answer = self._complete(assumptions, hint, budget, options)
            if answer.model is None:
                answer = self._try(assumptions, hint, budget, options)
            if answer.status != UNKNOWN:
                return answer
        return self._solve(self._formula, assumptions, hint, budget, options)

    def optimise(
        self,
        problem: Formula,
        assumptions: list[int],
        hint: list[int],
        budget: Budget,
        options: Options,
        report: Callable[[Result], None] | None = None,
    ) -> Answer:
        """``problem`` is a copy of the formula with an objective."""
        start = self._complete(assumptions, hint, budget, options).model or hint
        return self._solve(problem, assumptions, start, budget, options, callback=report)

    def _complete(
        self, assumptions: list[int], hint: list[int], budget: Budget, options: Options
    ) -> Answer:
        """Look for a model that agrees with the hint, which has no values for auxiliaries."""
        if not hint:
            return Answer()
        return self._try(
            assumptions + hint, [], Budget(seconds_left(budget, SHARE_FOR_HINT)), options
        )

    def _solve(
        self,
        formula: Formula,
        assumptions: list[int],
        start: list[int],
        budget: Budget,
        options: Options,
        **more: Any,
    ) -> Answer:
        if (seconds := seconds_left(budget)) == 0:
            return Answer()
        more |= options._asdict() | {"assumptions": assumptions, "start": start or None}
        return answer_of(solve(formula, time_limit=seconds, **more))

    def _try(
        self, assumptions: list[int], phases: list[int], budget: Budget, options: Options
    ) -> Answer:
        if budget.ended or (solver := self._up_to_date(options)) is None:
            return Answer()
        if phases:
            solver.set_phases(phases)
        solver.time_limit = seconds_left(budget)
        solver.conf_budget(CONFLICTS_OF_FIRST_TRY)
        verdict = solver.solve_limited(assumptions)
        if verdict is None:
            return Answer()
        if verdict:
            return Answer(SATISFIABLE, solver.get_model(), engine=solver.engine)
        return Answer(UNSATISFIABLE, core=solver.get_core() or [], engine=solver.engine)

    def _up_to_date(self, options: Options) -> Solver | None:
        """None if the rows are too large for its partner, whose conflicts are what ends a try."""
        formula = self._formula
        if self._fits and formula.rows > self._rows:
            self._fits = fits(formula)
        if not self._fits:
            return None
        # A solver that is interrupted while it takes constraints is not used again.
        solver, self._solver = self._solver, None
        if solver is None or options != self._options:
            solver = Solver(seed=options.seed, threads=options.threads)
            self._options, self._clauses, self._rows = options, 0, 0
        if not (self._clauses or self._rows):
            solver.append_formula(formula)
        else:
            added = Formula(formula.clauses(self._clauses), formula.variables)
            for row in formula.linear_constraints(self._rows):
                added.add_linear(*row)
            solver.append_formula(added)
        self._clauses, self._rows, self._solver = len(formula), formula.rows, solver
        return solver
