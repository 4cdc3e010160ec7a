"""Watching a run: remarks, progress now and then, and the search profile."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from dlmsat._core import Formula, Search, count_general
from dlmsat.common._base import Budget
from dlmsat.model.costs import as_given, as_objective, relative_gap
from dlmsat.model.result import Result
from dlmsat.task.incumbent import Incumbent
from dlmsat.task.limits import Limits

if TYPE_CHECKING:
    from dlmsat.common.profile import Profile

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


def new_profile(title: str) -> "Profile":
    from dlmsat.common.profile import Profile

    return Profile("sat", PROFILE_COLUMNS, title=title)


class Monitor:
    """Looks at a search between its slices, which does not change the run."""

    def __init__(
        self,
        say: Callable[[str], None] | None = None,
        announce: Callable[[Result], None] | None = None,
    ) -> None:
        self.announce = announce  # gets each better solution of a weighted formula
        self.say = say or (lambda line: None)
        self.profile: Profile | None = None
        self.formula: Formula | None = None  # once it has been read
        self._next_progress = FIRST_PROGRESS if say else float("inf")
        self._next_sample = 0

    def introduce(self, formula: Formula, budget: Budget) -> None:
        self.formula = formula
        size = f"{formula.variables} variables, {len(formula)} clauses"
        rows = formula.rows + count_general(formula)
        size += f", {rows} linear constraints" if rows else ""
        self.say(f"formula: {size}, read in {budget.elapsed:.2f} s")
        if formula.weighted and budget.remaining == float("inf"):
            self.say("no time limit: Ctrl-C prints the best solution so far")
        if formula.weighted and self.profile is not None:
            self.profile.columns += ["cost", "bound"]

    def until_sample(self, search: Search, limits: Limits, work: int) -> int:
        """As much of this work as is left before the profile's next row."""
        if self.profile is None:
            return work
        work_per_iteration = search.work // search.iterations if search.iterations else 0
        return max(1, min(work, (self._next_sample - limits.iterations) * work_per_iteration))

    def look_at(self, search: Search, limits: Limits, incumbent: Incumbent) -> None:
        profile, iterations, given = self.profile, limits.iterations, incumbent.numbering.given
        if profile is not None and (iterations >= self._next_sample or search.finished):
            sample = search.sample() | {"iteration": iterations}
            sample["cost"] = float(as_given(int(sample["cost"]), given))
            sample["bound"] = float(as_given(incumbent.bound, given))
            profile.add([sample[column] for column in profile.columns])
            self._next_sample = iterations + profile.stride
        if incumbent.given is not None:
            self.look_at_gap(limits, incumbent)
        elif self._is_due(limits):
            sample = search.sample()
            fewest = "" if given.weighted else f" (fewest {search.fewest_false})"
            self._say_progress(
                limits,
                f"false clauses {sample['false_clauses']}{fewest}, "
                f"mean multiplier {sample['multiplier_mean']:.3g}",
            )

    def look_at_gap(self, limits: Limits, incumbent: Incumbent) -> None:
        if incumbent.given is not None and not incumbent.proved and self._is_due(limits):
            given = incumbent.numbering.given
            cost, bound = (
                as_objective(x, given) for x in (incumbent.weight, incumbent.least_weight)
            )
            gap = relative_gap(cost, bound)
            self._say_progress(limits, f"cost {cost}, bound {bound}, gap {gap:.2%}")

    def _is_due(self, limits: Limits) -> bool:
        return limits.budget.elapsed >= self._next_progress

    def _say_progress(self, limits: Limits, state: str) -> None:
        seconds = limits.budget.elapsed
        self._next_progress = seconds + min(seconds, LONGEST_SILENCE)
        self.say(f"progress: {seconds:.0f} s, {limits.flips} flips, {state}")
