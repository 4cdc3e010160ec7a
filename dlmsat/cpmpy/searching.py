"""Which of dlmsat's fronts answers a call.

``dlmsat.solve`` has every engine, HiGHS among them, but starts afresh each time. The incremental
``Solver`` is far cheaper in a series of easy calls. So it gets the first try at each decision of a
series, for a number of conflicts, and ``dlmsat.solve`` takes over if that is not enough. The two
share one encoder, so nothing is encoded twice, and a time-out loses none of that work.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from dlmsat._core import Formula, append_linear, numbers_in, values_of, weight_of
from dlmsat.common._base import Budget
from dlmsat.common.budgets import Steps
from dlmsat.common.errors import InputError
from dlmsat.engines.backends.encoding import fits
from dlmsat.model.encoding.encoder import Encoder
from dlmsat.model.result import SATISFIABLE, UNKNOWN, UNSATISFIABLE, Result, numbers_of
from dlmsat.portfolio.solving import run
from dlmsat.solvers import Solver
from dlmsat.task.settings import Settings

CONFLICTS_OF_FIRST_TRY = 20_000
SHARE_FOR_HINT = 0.25  # of the time limit


class Call(NamedTuple):
    """``assumptions`` are literals of the formula, and ``hint`` has values of its variables."""

    budget: Budget
    options: dict[str, Any]
    assumptions: list[int]
    hint: dict[int, int]


class Answer(NamedTuple):
    """As a :class:`dlmsat.Result`. ``numbers`` has the value of each variable at its index."""

    status: str = UNKNOWN
    numbers: list[Any] | None = None
    core: list[int] | None = None
    engine: str | None = None
    exact: bool = True


def answer_of(result: Result) -> Answer:
    return Answer(result.status, numbers_of(result), result.core, result.engine, result.exact)


def finished(steps: Steps[Any], budget: Budget) -> bool:
    """Take the steps until they or the budget end."""
    try:
        return not any(budget.ended for _ in steps)
    except BaseException:
        steps.close()  # Ctrl-C may have come between two steps
        raise


class Search:
    """Solves a formula of hard constraints, which may grow between calls."""

    def __init__(self, formula: Formula) -> None:
        self._formula, self._encoder = formula, Encoder(formula)
        self._solver: Solver | None = None
        self._made_for: tuple[Formula, dict[str, Any]] | None = None  # a view, and options
        self._clauses = self._rows = 0  # how many of the view's the incremental solver has
        self._fits, self._in_series = True, False

    def decide(self, call: Call) -> Answer:
        is_worth_keeping, self._in_series = self._in_series or call.assumptions or call.hint, True
        answer = self._try(call, is_bound_by_hint=True) if call.hint else Answer()
        if is_worth_keeping and answer.numbers is None:
            answer = self._try(call, is_bound_by_hint=False)
        return self._solve(self._formula, call) if answer.status == UNKNOWN else answer

    def optimise(self, problem: Formula, call: Call, report: Callable[..., None] | None) -> Answer:
        """``problem`` is a copy of the formula with an objective. A hint is completed first."""
        if call.hint and (numbers := self._try(call, is_bound_by_hint=True).numbers):
            call = call._replace(hint=dict(enumerate(numbers[1:], 1)))
        return self._solve(problem, call, report)

    def _solve(self, formula: Formula, call: Call, report: Any = None) -> Answer:
        if call.budget.ended:
            return Answer()
        settings = Settings(start=call.hint or None, callback=report, **call.options)
        settings.encoder = self._encoder
        return answer_of(run(formula, settings, call.budget, assumptions=call.assumptions))

    def _try(self, call: Call, is_bound_by_hint: bool) -> Answer:
        if (solver := self._up_to_date(call)) is None:
            return Answer()
        encoder, seconds = self._encoder, max(call.budget.remaining, 1e-9)
        assumed = list(map(encoder.literal, call.assumptions))
        hinted = [x for each in call.hint.items() for x in encoder.literals_at(*each)]
        if hinted and not is_bound_by_hint:
            solver.set_phases(hinted)
        share = SHARE_FOR_HINT if is_bound_by_hint else 1
        solver.time_limit = None if seconds == float("inf") else share * seconds
        solver.conf_budget(CONFLICTS_OF_FIRST_TRY)
        if (verdict := solver.solve_limited(assumed + hinted * is_bound_by_hint)) is None:
            return Answer()
        if not verdict:
            clashing = set(solver.get_core() or ())
            core = [x for x in call.assumptions if encoder.literal(x) in clashing]
            return Answer(UNSATISFIABLE, core=core, engine=solver.engine)
        values = encoder.decoded(values_of(solver.get_model() or (), encoder.formula.variables))
        if weight_of(self._formula, values) is None:
            raise RuntimeError("internal error: a solution of the clauses breaks the model")
        return Answer(SATISFIABLE, numbers_in(self._formula, values), engine=solver.engine)

    def _up_to_date(self, call: Call) -> Solver | None:
        """None if the rows are too large for its partner, whose conflicts are what ends a try."""
        try:
            if not (self._fits and finished(self._encoder.steps(), call.budget)):
                return None
        except InputError:  # the user has added to the formula what has no clause view
            self._fits = False
        view = self._encoder.formula
        self._fits = self._fits and (view.rows == self._rows or fits(view))
        if not self._fits or call.budget.ended:
            return None
        # A solver that is interrupted while it takes constraints is not used again.
        solver, self._solver = self._solver, None
        if solver is None or self._made_for != (view, call.options):
            solver = Solver(seed=call.options["seed"], threads=call.options["threads"])
            self._made_for, added = (view, call.options), view
        else:
            added = Formula(view.clauses(self._clauses), view.variables)
            for row in view.linear_constraints(self._rows):
                append_linear(added, *row)
        solver.append_formula(added)
        self._clauses, self._rows, self._solver = len(view), view.rows, solver
        return solver
