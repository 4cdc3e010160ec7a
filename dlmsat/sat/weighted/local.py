"""Local search on a weighted formula."""

from dlmsat.sat._core import Index, Search, hardened, model_of, values_of
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.settings import Settings
from dlmsat.sat.team import SLICE, Team
from dlmsat.sat.weighted.incumbent import NO_COST, Incumbent

# Checking a solution visits every clause. Slices this long keep that a small part of the work.
SLICE_PER_LITERAL = 8


def best_cost(search: Search) -> int:
    return search.best_cost if search.ready and not search.fewest_false else NO_COST


class WeightedSearch:
    """A team that reports its improvements, and goes on from better solutions found elsewhere."""

    def __init__(self, incumbent: Incumbent, settings: Settings, monitor: Monitor) -> None:
        formula = incumbent.formula if settings.rule == "a2" else hardened(incumbent.formula)
        start = None if settings.start is None else values_of(settings.start, formula.variables)
        options = settings.options | {"target": incumbent.target}
        self.team = Team(Index(formula, monitor.budget), options, settings.searches, start)
        self.improved_at = 0
        self._adopted = NO_COST
        self._incumbent, self._monitor, self._name = incumbent, monitor, settings.rule
        self._slice = max(SLICE, SLICE_PER_LITERAL * formula.literals)

    @property
    def work(self) -> int:
        return self.team.leader.work

    @property
    def over(self) -> bool:
        """Whether the whole run is."""
        return self._incumbent.suffices or self.team.finished or self._monitor.budget.ended

    def run(self, work: int) -> None:
        """Go on for about this much work."""
        goal = self.work + work
        self._adopt()
        while not self.over:
            self._monitor.run(self.team, min(self._slice, goal - self.work))
            self._report()
            if self.work >= goal:
                return

    def close(self) -> None:
        """Stop the threads, and report what they have found meanwhile."""
        self.team.rest()
        self._report()

    def _report(self) -> None:
        result = self._incumbent.result
        if min(map(best_cost, self.team.searches)) < self._incumbent.cost:
            self.team.rest()
            best = min(self.team.searches, key=best_cost)
            if not best.refuted:
                result.flips, result.iterations = self.team.flips, self.team.iterations
                self._incumbent.offer(best.best, self._name)
                self.improved_at = self.work

    def _adopt(self) -> None:
        known = min(self._adopted, *map(best_cost, self.team.searches))
        if self._incumbent.cost < known and not self.over:
            self._adopted = self._incumbent.cost
            self.team.rest()
            model = model_of(self._incumbent.values)
            for search in self.team.searches:
                search.catch_up(self._monitor.budget)
                search.prefer(model)
