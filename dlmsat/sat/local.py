"""Local search on a plain formula, which is simplified further the longer the search takes."""

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, Index, Simplification, values_of
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.settings import Settings
from dlmsat.sat.team import Team

UNITS, PROBING, ELIMINATION = 1, 2, 3
"""The levels of :class:`Simplification`."""

EMPTY_CLAUSE_PROOF = b"0\n"

# A deeper simplification waits until the search has done about the least work that one takes.
PATIENCE = 1_000_000
PATIENCE_PER_LITERAL = 20
SIMPLIFIER_UNIT = 2  # its steps cost about twice those of the search

# Starting over loses the multipliers, which only a clearly smaller formula is worth.
WORTHWHILE_SIZE = 0.95


class View:
    """The formula at one level of simplification, with the searches that run on it."""

    def __init__(
        self, formula: Formula, reduction: Simplification | None, settings: Settings, budget: Budget
    ) -> None:
        self.reduction = reduction
        self.formula = reduction.formula if reduction else formula
        start = None if settings.start is None else values_of(settings.start, formula.variables)
        if start and reduction:
            start = reduction.project(start)
        self.team = Team(Index(self.formula, budget), settings.options, settings.searches, start)

    def restore(self, values: bytes) -> bytes:
        return self.reduction.restore(values) if self.reduction else values


class LocalSearch:
    """Runs in turns until it has ``values`` that satisfy the formula, or a ``refutation``.

    ``engine`` then names what found the answer.
    """

    def __init__(self, formula: Formula, settings: Settings, monitor: Monitor) -> None:
        self.values: bytes | None = None
        self.refutation: bytes | None = None
        self.engine = settings.rule
        self.work = 0
        self._formula, self._settings, self._monitor = formula, settings, monitor
        self._levels = [UNITS, PROBING, ELIMINATION] if settings.simplify else []
        self._patience = PATIENCE + PATIENCE_PER_LITERAL * formula.literals
        self._deepen_at = 0
        self._view: View | None = None

    def run(self, work: int) -> None:
        """Go on for about this much work."""
        goal = self.work + work
        while self.work < goal and not (self.finished or self._monitor.budget.ended):
            if self._view is None or (self._levels and self.work >= self._deepen_at):
                self._deepen()
            else:
                until = min(goal, self._deepen_at) if self._levels else goal
                self._search(self._view, until - self.work)

    def rest(self) -> None:
        if self._view:
            self._view.team.rest()

    def best(self) -> bytes | None:
        """The values of the original variables that have come closest."""
        if self._view is None or not self._view.team.leader.ready:
            return None
        return self._view.restore(self._view.team.leader.best)

    @property
    def finished(self) -> bool:
        answered = self.values is not None or self.refutation is not None
        return answered or (self._view is not None and self._view.team.finished)

    @property
    def flips(self) -> int:
        return self._monitor.earlier_flips + (self._view.team.flips if self._view else 0)

    @property
    def iterations(self) -> int:
        return self._monitor.earlier_iterations + (self._view.team.iterations if self._view else 0)

    def _search(self, view: View, work: int) -> None:
        team = view.team
        before = team.leader.work
        self._monitor.run(team, work)
        self.work += team.leader.work - before
        if team.winner:
            self.values = view.restore(team.winner.best)
            if view.reduction and len(view.formula) == 0:
                self.engine = "simplifier"
        elif team.leader.refuted:
            self.refutation, self.engine = EMPTY_CLAUSE_PROOF, "simplifier"

    def _deepen(self) -> None:
        budget, settings = self._monitor.budget, self._settings
        reduction = None
        if self._levels:
            level = self._levels.pop(0)
            reduction = Simplification(self._formula, budget, level, settings.proof is not None)
            self.work += SIMPLIFIER_UNIT * reduction.statistics["work"]
            self._deepen_at = self.work + self._patience
            if reduction.unsatisfiable:
                self.refutation, self.engine = reduction.proof, "simplifier"
                return
            if self._view and not is_clearly_smaller(reduction.formula, self._view.formula):
                return
        if self._view:
            self._view.team.rest()
            if any(search.succeeded for search in self._view.team.searches):
                return
            self._monitor.retire(self._view.team)
            self._view = None  # frees its memory first
        left = settings.after(self.flips, self.iterations)
        self._view = View(self._formula, reduction, left, budget)
        if self._view.formula is not self._formula:
            smaller = self._view.formula
            self._monitor.say(f"simplified: {smaller.variables} variables, {len(smaller)} clauses")


def is_clearly_smaller(formula: Formula, other: Formula) -> bool:
    return (
        formula.variables < WORTHWHILE_SIZE * other.variables
        or formula.literals < WORTHWHILE_SIZE * other.literals
    )
