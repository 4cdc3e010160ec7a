"""``dlmsat.alternatives``: good solutions that are far from each other.

The first is that of an ordinary search. For each further one, every variable pays a small charge
for agreeing with those found so far. The solver lowers the sum of cost and charges, and of the
solutions that it passes, the farthest that is still good enough is kept.
"""

from collections.abc import Hashable, Iterable
from copy import copy
from random import Random
from typing import Any

from dlmsat._core import Formula, append_clause, column_of, values_from
from dlmsat.common._base import Budget, Stopped
from dlmsat.formats.reading import load
from dlmsat.model.blocking import block_values, differing
from dlmsat.model.changes import variables_among
from dlmsat.model.costs import as_objective
from dlmsat.model.result import OPTIMUM_FOUND, SATISFIABLE, UNSATISFIABLE, Result, numbers_of
from dlmsat.portfolio.solving import run
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings, real_number, whole_number

DEFAULT_GAP = 0.01
MOST_ALTERNATIVES = 10_000
SHORTEST_ROUND = 1  # seconds, unless the time limit leaves less
MOST_FAILURES = 6  # rounds in a row that bring nothing
STEP = 4  # by which the charge changes


def alternatives(
    source: Any,
    count: int,
    *,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    variables: Iterable[Hashable] | None = None,
    maxsat: bool = False,
    **options: Any,
) -> list[Result]:
    """Up to ``count`` good solutions that differ in many variables, the best first.

    The list is shorter if no more were found, and empty if there is no solution or none was found.

    Args:
        source, maxsat: As for :func:`solve`.
        gap: No cost is worse than the best that was found by more than this part of that.
        time_limit: Seconds for all together. The first solution may take up to half of them, or
            all if it is that hard to find.
        variables: The variables or names in which solutions are to differ. The default is all.
            Real variables never count.
        **options: Those of :func:`solve` that steer the search, such as ``seed`` and ``threads``.

    >>> [result.model for result in alternatives([[1, 2], [-1, -2]], 5, start=[1])]
    [[1, -2], [-1, 2]]
    """
    budget = Budget(time_limit)
    try:
        formula = load(source, budget, maxsat=maxsat)
    except Stopped:
        return []
    finder = Alternatives(formula, Settings(**options), count, gap, variables)
    try:
        finder.search(budget)
    except KeyboardInterrupt as interruption:
        vars(interruption)["results"] = finder.results
        raise
    return finder.results


class Alternatives:
    """``first`` is the result of the ordinary search, whether it has a solution or not."""

    def __init__(
        self,
        formula: Formula,
        settings: Settings,
        count: int,
        gap: float,
        variables: Iterable[Hashable] | None = None,
    ) -> None:
        self._formula, self._settings, self._random = formula, settings, Random(settings.seed)
        self._count = whole_number("the number of alternatives", count, 1, MOST_ALTERNATIVES)
        self._gap = real_number("gap", gap, 0, 1e9)
        kinds = {x: column_of(formula, x) for x in variables_among(formula, variables)}
        self._variables = [x for x, own in kinds.items() if own is None or own.kind != "real"]
        self._found: list[Result] = []
        self.first = Result(settings.seed)

    @property
    def results(self) -> list[Result]:
        return sorted(filter(self._is_good, self._found), key=self._cost_of)

    def search(self, budget: Budget, monitor: Monitor | None = None) -> None:
        end = budget.elapsed + budget.remaining
        self._find_first(budget, end, monitor)
        if not self._found:
            return
        longest, failures = max(SHORTEST_ROUND, self.first.seconds), 0
        charge, blocks = self._first_charge(), False
        while (missing := self._count - len(self.results)) and failures < MOST_FAILURES:
            if budget.stopped or budget.elapsed >= end:
                break
            budget.end_at(budget.elapsed + min(longest, (end - budget.elapsed) / missing))
            passed, status = self._round(self._charged(charge, blocks), budget)
            if status == UNSATISFIABLE:
                break
            charge *= 1 / STEP if passed and not self._is_good(passed[-1]) else STEP ** (1 / 2)
            farthest = max(filter(self._is_good, passed), key=self._distance, default=None)
            if farthest and self._distance(farthest):
                self._found.append(farthest)
                failures = 0
            else:
                failures, blocks = failures + 1, blocks or status == OPTIMUM_FOUND
        budget.end_at(end)

    def _find_first(self, budget: Budget, end: float, monitor: Monitor | None) -> None:
        """It has half the time, counted from its first solution."""
        settings, given = copy(self._settings), self._settings.callback

        def note(result: Result) -> object:
            if not self._found and self._count > 1:
                budget.end_at((budget.elapsed + end) / 2)
            self._found = [result]
            return given and given(result)

        settings.callback = note if self._formula.weighted else given
        self.first = run(self._formula, settings, budget, monitor=monitor)
        self._found = [self.first] if numbers_of(self.first) else []

    def _cost_of(self, result: Result) -> Any:
        return (result.cost or 0) * (-1 if self._formula.maximizes else 1)

    def _slack(self) -> float:
        return self._gap * abs(float(min(map(self._cost_of, self._found))))

    def _is_good(self, result: Result) -> bool:
        return float(self._cost_of(result) - min(map(self._cost_of, self._found))) <= self._slack()

    def _distance(self, result: Result) -> int:
        """From the nearest that has been found."""
        own, others = self._values_of(result), map(self._values_of, self._found)
        return min(sum(a != b for a, b in zip(own, other, strict=True)) for other in others)

    def _values_of(self, result: Result) -> list[Any]:
        return list(map((numbers_of(result) or []).__getitem__, self._variables))

    def _first_charge(self) -> float:
        """Moving all that is not 0 gains a few times the slack or the least weight."""
        moved = 1 + 2 * sum(map(bool, self._values_of(self.first)))
        lightest = min(filter(None, self._formula.weights()), default=1)
        return STEP * (self._slack() or float(lightest) / 2) / moved

    def _round(self, charged: Formula, budget: Budget) -> tuple[list[Result], str]:
        """The solutions that a search passes, and how it ends."""
        settings, passed = copy(self._settings), list[Result]()
        settings.start, settings.target, settings.gap = self.results[0], None, None
        settings.callback = lambda result: passed.extend(self._restated(result))
        return passed, run(charged, settings, budget).status

    def _charged(self, charge: float, blocks: bool) -> Formula:
        """Chance breaks the ties between the charges.

        If it ``blocks`` them, the search has no solution to start from. So that waits until the
        problem has proved to be easy.
        """
        formula, solutions = copy(self._formula), list(map(self._values_of, self._found))
        formula.top_cost, unit = None, float(f"{charge / len(solutions):.1g}")
        for variable, values in zip(self._variables, zip(*solutions, strict=True), strict=True):
            if column_of(formula, variable) is None:
                lead = 2 * sum(values) - len(values) + self._random.choice((-0.5, 0.5))
                shunned = {-variable if lead > 0 else variable: abs(lead)}
            else:
                shunned = {differing(formula, variable, x): values.count(x) for x in set(values)}
            for literal, times in shunned.items():
                append_clause(formula, [literal], float(f"{times * unit:.6g}"))
        for values in solutions if blocks else ():
            block_values(formula, dict(zip(self._variables, values, strict=True)))
        return formula

    def _restated(self, charged: Result) -> list[Result]:
        """As a result of the given formula, unless it passes the top cost of that."""
        formula, first, result = self._formula, self.first, Result(charged.seed)
        numbers = (numbers_of(charged) or [])[: formula.variables + 1]
        values = values_from(formula, numbers)
        if (weight := formula.evaluate(numbers if formula.columns() else values)) is None:
            return []
        result._take(formula, values)
        result.status, result.engine, result.seconds = SATISFIABLE, charged.engine, charged.seconds
        result.flips, result.iterations = charged.flips, charged.iterations
        if formula.weighted:
            result.cost, result.lower_bound = as_objective(weight, formula), first.lower_bound
        if first.status == OPTIMUM_FOUND and result.cost == first.cost:
            result.status, result.proved_by = OPTIMUM_FOUND, first.proved_by
            result.exact, result.precision = first.exact, first.precision
        return [result]
