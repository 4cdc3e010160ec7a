"""Local search for covers: set cover, hitting set, dominating set and independent set."""

from dlmsat._core import Formula, wants_core
from dlmsat.engines.minimise import Minimise
from dlmsat.task.hints import Guide


class Cover(Minimise):
    """Where clauses are long, it compares only the sets that the relaxation prices lowest."""

    specialty, follows_guide = "cover", True
    _guide: Guide | None = None  # the last that the team was told

    def _take_up(self, formula: Formula) -> None:
        super()._take_up(formula)
        self._guide = None
        is_left_out = "pricing" in self.task.settings.without
        self.task.hints.wants_prices = not is_left_out and wants_core(formula)

    def _advance(self, work: int) -> None:
        task, team, guide = self.task, self._team, self.task.hints.guide
        if team and guide and guide is not self._guide and task.hints.wants_prices:
            self.pause()
            self._guide = guide
            for search in team.searches:
                search.catch_up(task.budget)
                search.price(guide.reduced, guide.bound)
        super()._advance(work)
