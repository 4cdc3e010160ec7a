"""The Lagrangian relaxation: multipliers that bound the cost, and that guide other engines."""

from dlmsat._core import Formula, Saddle, whole_total
from dlmsat.engines.bases.engine import Engine
from dlmsat.task.hints import Guide
from dlmsat.task.incumbent import NO_COST

WORK_PER_LITERAL = 30
TRIAL_ITERATIONS = 200
LEAST_TIGHTNESS = 0.5  # with a bound below this part of the cost, clauses get no guide

# Each guided move visits all literals, and takes a thousand bytes for each. That pays on large rows
# and covers, on small formulas of other clauses, and never on cuts.
MOST_GUIDED_LITERALS = {"rows": 2_000_000, "cover": 2_000_000, None: 100_000, "cut": 0}


class Relaxation(Engine):
    """Its multipliers are computed in floating point, and the bound from them in integers."""

    name = "relaxation"

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return formula.literals > 0

    def reset(self) -> None:
        self._saddle: Saddle | None = None
        self._is_tight = False
        self._call, self._known_cost = 0, NO_COST

    def has_work(self) -> bool:
        """Once it has converged or proved loose, only a new call or a cheaper model wakes it."""
        task = self.task
        if not (task.settings.partnered or task.hints.wants_prices or task.formula.rows):
            return False
        saddle, cost = self._saddle, self.incumbent.cost
        if saddle is None or self._call != task.call:
            return True
        is_useful = task.formula.rows or saddle.value >= LEAST_TIGHTNESS * cost
        if not is_useful and saddle.iterations > TRIAL_ITERATIONS:
            return False
        return not saddle.converged or cost < self._known_cost

    def is_promising(self) -> bool:
        """True during its first iterations, unless the bound is likely to stay loose."""
        is_new = self._saddle is None or self._saddle.iterations < TRIAL_ITERATIONS
        return is_new and (self._is_tight or bool(self.task.formula.rows))

    def backlog(self) -> int:
        return 0 if self._is_current() else WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        task, incumbent, formula = self.task, self.incumbent, self.task.formula
        if not self._is_current():
            self._saddle = None  # frees its memory first
            self._saddle = Saddle(formula)
        saddle = self._saddle
        assert saddle is not None
        before, iterations = saddle.work, saddle.iterations
        bound = saddle.run(task.budget, work)
        if bound > whole_total(formula):
            incumbent.refute(self.name)
            return saddle.work - before
        incumbent.raise_bound(bound, self.name)
        self._is_tight = bound >= LEAST_TIGHTNESS * incumbent.cost
        most = MOST_GUIDED_LITERALS["rows" if formula.rows else task.traits.specialist]
        is_useful = (formula.rows or self._is_tight) and formula.literals <= most
        if is_useful and (saddle.iterations > iterations or task.hints.guide is None):
            task.hints.guide = Guide(*saddle.solution(), saddle.value)
        if task.settings.once and incumbent.values is not None and not incumbent.proved:
            task.hints.add_units(saddle.forced(incumbent.cost))  # engines keep units for good
        self._call, self._known_cost = task.call, incumbent.cost
        return saddle.work - before

    def _is_current(self) -> bool:
        return self._saddle is not None and self._saddle.is_current
