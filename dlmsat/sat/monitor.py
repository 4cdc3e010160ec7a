"""Watching a run: remarks, progress now and then, and the search profile."""

from collections.abc import Callable

from dlmsat._base import Budget
from dlmsat.profile import Profile
from dlmsat.sat._core import Search
from dlmsat.sat.team import SLICE, Team

FIRST_PROGRESS = 1.0
LONGEST_SILENCE = 30.0
PROFILE_COLUMNS = (
    "iteration",
    "lagrangian",
    "objective",
    "false_clauses",
    "multiplier_min",
    "multiplier_mean",
    "multiplier_max",
)


class Monitor:
    """Runs a team in slices and looks at its leader between them, which does not change the run."""

    def __init__(self, budget: Budget, say: Callable[[str], None] | None = None) -> None:
        self.budget = budget
        self.profile: Profile | None = None
        self.say = say or (lambda line: None)
        self._next_progress = FIRST_PROGRESS
        self._next_sample = 0
        self.earlier_flips = self.earlier_iterations = 0
        self._weighted = False
        self._cost_unit = 1.0

    def record(self, title: str) -> None:
        """Keep a profile from now on."""
        self.profile = Profile("sat", PROFILE_COLUMNS, title=title)

    def watch_cost(self, decimals: int) -> None:
        """Fit the profile and the progress lines to MAX-SAT. Due before the first run."""
        self._weighted, self._cost_unit = True, float(f"1e{-decimals}")
        if self.profile is not None:
            self.profile.columns.append("cost")

    def retire(self, team: Team) -> None:
        """Go on counting from where this team, which another replaces, has stopped."""
        self.earlier_flips += team.flips
        self.earlier_iterations += team.iterations
        self._next_sample = 0

    def run(self, team: Team, work: int) -> bool:
        """As ``team.run``."""
        leader = team.leader
        if not leader.ready:
            leader.catch_up(self.budget)
            self._look_at(team)
        goal = leader.work + work
        while not self.budget.ended:
            left = min(SLICE, goal - leader.work)
            succeeded = team.run(self.budget, self._until_sample(leader, left))
            self._look_at(team)
            if succeeded or leader.finished or leader.work >= goal:
                return succeeded
        return False

    def _until_sample(self, leader: Search, work: int) -> int:
        if self.profile is None:
            return work
        work_per_iteration = leader.work // leader.iterations if leader.iterations else 0
        return max(1, min(work, (self._next_sample - leader.iterations) * work_per_iteration))

    def _look_at(self, team: Team) -> None:
        leader = team.leader
        if self.profile is not None and (leader.iterations >= self._next_sample or leader.finished):
            sample = leader.sample()
            sample["iteration"] += self.earlier_iterations
            sample["cost"] *= self._cost_unit
            self.profile.add([sample[column] for column in self.profile.columns])
            self._next_sample = leader.iterations + self.profile.stride
        seconds = self.budget.elapsed
        if seconds >= self._next_progress:
            self._next_progress = seconds + min(seconds, LONGEST_SILENCE)
            sample = leader.sample()
            fewest = "" if self._weighted else f" (fewest {leader.fewest_false})"
            self.say(
                f"progress: {seconds:.0f} s, {self.earlier_flips + team.flips} flips, "
                f"false clauses {sample['false_clauses']}{fewest}, "
                f"mean multiplier {sample['multiplier_mean']:.3g}"
            )
