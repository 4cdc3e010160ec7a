"""Decides when ``auto`` ends, from the effort spent and from how many searches agree."""

from dlmsat.optimize._core import Run
from dlmsat.optimize.common.ranking import Rank, improves
from dlmsat.optimize.papers.stochastic import is_quick

# In work units, of which 10^8 take some tenths of a second.
USUAL_WORK = 1.2e8
MOST_WORK = 4e9
USUAL_EVALUATIONS_PER_VARIABLE = 12_000

PATIENCE = 2  # the least effort in all, as a multiple of the effort at the last gain
IMPATIENT_AFTER_SECONDS = 30
LATE_PATIENCE = 1.5


class Evidence:
    """Effort is counted in evaluations, each of which costs ``probe_work``."""

    def __init__(self, run: Run, probe_work: float) -> None:
        self.run = run
        self.usual_effort = max(
            USUAL_WORK / probe_work, USUAL_EVALUATIONS_PER_VARIABLE * run.problem.variables
        )
        self.most_effort = MOST_WORK / probe_work
        self.effort = self.effort_at_gain = 0.0
        self.standing = run.standing
        self.ends: list[Rank] = []

    def add(self, effort: float, ends: list[Rank]) -> bool:
        """Book a turn and the ends of its independent searches. Returns whether it gained."""
        self.effort += effort
        self.ends += ends
        if gained := improves(self.run.standing, self.standing):
            self.standing, self.effort_at_gain = self.run.standing, self.effort
        return gained

    def forget(self) -> None:
        """Start afresh, as the points are now judged by other weights."""
        self.standing, self.effort_at_gain, self.ends = self.run.standing, self.effort, []

    def doubt(self) -> float:
        """The effort that is due, as a multiple of the usual one.

        The more searches end at the best value, the less likely it is that all miss a better one.
        """
        agreeing = sum(not improves(self.standing, end) for end in self.ends)
        if not self.run.feasible or agreeing < 3:
            return 8 if self.run.limited else 2
        if agreeing < 10 or agreeing < 0.2 * len(self.ends):
            return 1
        # Only costly evaluations are worth the risk of ending on unanimity alone.
        is_unanimous = agreeing >= 0.95 * len(self.ends)
        return 0.1 if is_unanimous and not is_quick(self.run.problem) else 0.5

    def is_overdue(self) -> bool:
        """Whether a run without limits has gone on for as long as anyone would expect."""
        run = self.run
        is_slow = run.budget.elapsed > IMPATIENT_AFTER_SECONDS
        is_stale = self.effort >= LATE_PATIENCE * self.effort_at_gain
        return not run.limited and (self.effort >= self.most_effort or (is_slow and is_stale))

    def suffices(self) -> bool:
        run = self.run
        if run.has_target or (run.limited and not run.feasible):
            return False
        return self.effort >= max(self.doubt() * self.usual_effort, PATIENCE * self.effort_at_gain)
