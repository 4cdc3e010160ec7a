"""``dlmsat.alternatives``: good solutions that are far from each other.

The first is that of an ordinary search. For each further one, every variable pays a small charge
for agreeing with those found so far. The solver lowers the sum of cost and charges, and of the
solutions that it passes, the farthest that is still good enough is kept.

These rounds begin at the best solution. If the search cannot get far from there, as on a hard
roster, they begin from nothing, and each is carried on until it is good enough.
"""

from collections.abc import Hashable, Iterable
from copy import copy
from random import Random
from typing import Any, NamedTuple

from dlmsat._core import Formula, append_clause, column_of, values_from
from dlmsat.common._base import Budget, Stopped
from dlmsat.formats.reading import load
from dlmsat.model.blocking import block_values, differing
from dlmsat.model.changes import variables_among
from dlmsat.model.costs import as_objective
from dlmsat.model.result import (
    OPTIMUM_FOUND,
    SATISFIABLE,
    UNKNOWN,
    UNSATISFIABLE,
    Result,
    numbers_of,
)
from dlmsat.portfolio.solving import run
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings, real_number, whole_number

DEFAULT_GAP = 0.01
MOST_ALTERNATIVES = 1000
SHORTEST_ROUND = 1  # seconds, unless the time limit leaves less
MOST_FAILURES = 6  # rounds in a row that bring nothing
NEAR = 0.05  # of the distance that is within reach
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
        time_limit: Seconds for all together. The best solution gets a quarter of them or more.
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


class Round(NamedTuple):
    """The farthest good solution that a search has passed, and the last one of all."""

    farthest: Result | None
    distance: int
    last: Result | None
    status: str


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
        if self._found:
            self._find_others(budget, end)
        budget.end_at(end)

    def _find_first(self, budget: Budget, end: float, monitor: Monitor | None) -> None:
        """It has its part of the time that is left at its first solution."""
        settings, given = copy(self._settings), self._settings.callback

        def note(result: Result) -> object:
            if not self._found:
                budget.end_at(budget.elapsed + (end - budget.elapsed) / min(self._count, 4))
            self._found = [result]
            return given and given(result)

        settings.callback = note if self._formula.weighted else given
        self.first = run(self._formula, settings, budget, monitor=monitor)
        self._found = [self.first] if numbers_of(self.first) else []

    def _find_others(self, budget: Budget, end: float) -> None:
        longest, failures = max(SHORTEST_ROUND, self.first.seconds), 0
        charge, blocks, is_rooted = self._first_charge(), False, True
        start: Result | None = self.first
        while (missing := self._count - len(self.results)) and failures < MOST_FAILURES:
            if budget.stopped or (left := end - budget.elapsed) <= 0:
                break
            seconds = min(longest, left / (missing + is_rooted))
            budget.end_at(budget.elapsed + seconds)
            farthest, distance, last, status = self._round(charge, blocks, start, budget)
            if status == UNSATISFIABLE:
                break
            has_overshot = last is not None and not self._is_good(last)
            if is_rooted and status != OPTIMUM_FOUND and distance < NEAR * self._reach():
                is_rooted, start, charge = False, None, self._first_charge() / STEP**2
                continue
            self._found += filter(None, [farthest])
            failures = 0 if farthest else failures + 1
            blocks |= not farthest and status == OPTIMUM_FOUND
            charge *= 1 / STEP if has_overshot else STEP ** (is_rooted / (2 if farthest else 1))
            start = self.results[0] if is_rooted else None if farthest else last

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

    def _reach(self) -> int:
        """The distance at which all that is not 0 has moved."""
        return min(1 + 2 * sum(map(bool, self._values_of(self.first))), len(self._variables)) or 1

    def _first_charge(self) -> float:
        """Going that far gains a few times the slack or the least weight."""
        lightest = min(filter(None, self._formula.weights()), default=1)
        return STEP * (self._slack() or float(lightest) / 2) / self._reach()

    def _round(self, charge: float, blocks: bool, start: Result | None, budget: Budget) -> Round:
        settings, so_far = copy(self._settings), Round(None, 0, None, UNKNOWN)

        def note(passed: Result) -> None:
            nonlocal so_far
            result = self._restated(passed)
            distance = self._distance(result) if result and self._is_good(result) else 0
            so_far = so_far._replace(last=result)
            if distance > so_far.distance:
                so_far = so_far._replace(farthest=result, distance=distance)

        settings.start, settings.target, settings.gap, settings.callback = start, None, None, note
        settings.seed = self._random.getrandbits(32)
        settings.options = settings.options | {"seed": settings.seed}
        status = run(self._charged(charge, blocks), settings, budget).status
        return so_far._replace(status=status)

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
        for solution in solutions if blocks else ():
            block_values(formula, dict(zip(self._variables, solution, strict=True)))
        return formula

    def _restated(self, charged: Result) -> Result | None:
        """As a result of the given formula, unless it passes the top cost of that."""
        formula, first, result = self._formula, self.first, Result(self._settings.seed)
        numbers = (numbers_of(charged) or [])[: formula.variables + 1]
        values = values_from(formula, numbers)
        if (weight := formula.evaluate(numbers if formula.columns() else values)) is None:
            return None
        result._take(formula, values)
        result.status, result.engine, result.seconds = SATISFIABLE, charged.engine, charged.seconds
        result.flips, result.iterations = charged.flips, charged.iterations
        if formula.weighted:
            result.cost, result.lower_bound = as_objective(weight, formula), first.lower_bound
        if first.status == OPTIMUM_FOUND and result.cost == first.cost:
            result.status, result.proved_by = OPTIMUM_FOUND, first.proved_by
            result.exact, result.precision = first.exact, first.precision
        return result
