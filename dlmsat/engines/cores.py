"""Core-guided search with relaxable cardinality constraints: RC2 (Ignatiev et al., 2019).

The goals are assumed, heavy ones first. Each core raises the lower bound by its least weight, and
gives way to the goal that at most one of its literals is false. All of that stays true when clauses
are added, so a later call goes on from it.
"""

from dlmsat.common.budgets import Steps
from dlmsat.engines.backends.oracle import Totalizer
from dlmsat.engines.bases.optimiser import Optimiser

CONFLICTS_TO_SHRINK = 1000  # for each literal of a core
WORK_TO_SHRINK = 30_000_000  # for a whole core, or as much as finding it took
CONFLICTS_TO_EXHAUST = 5000
WORK_PER_GOAL = 40  # to list the assumptions


class Cores(Optimiser):
    """Raises the lower bound, and finds a model at each stratum of weights."""

    name = "rc2"
    proves = True
    most_goals_to_group = 20_000  # the search for at-most-one groups is quadratic

    def reset(self) -> None:
        super().reset()
        self._last_core = 0  # the work by then
        self.bound = 0  # beyond what is unavoidable
        self._stratum: int | None = None  # the least weight of the goals that are assumed
        self._postponed: list[tuple[list[int], int]] = []  # cores and their weights
        self._counts: dict[int, tuple[Totalizer, int, int]] = {}  # by goal: its limit and weight

    def search(self) -> Steps[None]:
        self._raise_bound(0)
        if self._stratum is None:
            self._stratum = self._stratum_below(float("inf"))
            if len(self.goals) <= self.most_goals_to_group:
                yield from self._group_conflicting_goals()
        while True:
            self._harden()
            self.oracle.work += WORK_PER_GOAL * len(self.goals)
            assumed = [goal for goal, weight in self.goals.items() if weight >= self._stratum]
            if (yield from self.solve(assumed)):
                self.offer(self.model())
                if not self._postponed:
                    self._stratum = self._stratum_below(self._stratum)
                while self._postponed:
                    yield from self._relax(*self._postponed.pop())
            elif core := self.oracle.core():
                self._pay_for((yield from self._shrink(core)))
            else:
                self.incumbent.refute(self.name)

    def _stratum_below(self, stratum: float) -> int:
        """Each stratum takes in the weights down to half of the heaviest that is left."""
        left = (weight for weight in self.goals.values() if weight < stratum)
        return (max(left, default=1) + 1) // 2

    def _raise_bound(self, weight: int) -> None:
        self.bound += weight
        self.incumbent.raise_bound(self.unavoidable + self.bound, self.name)

    def _harden(self) -> None:
        """A goal that costs more than the gap is true in every better model of these clauses."""
        if self.task.settings.once:
            gap = self.incumbent.cost - self.unavoidable - self.bound
            self.harden([goal for goal, weight in self.goals.items() if weight > gap])

    def _shrink(self, core: list[int]) -> Steps[list[int]]:
        """Drop the literals that a core does not need, light ones first, while that is easy."""
        needed: list[int] = []
        left = sorted(core, key=self.goals.__getitem__, reverse=True)
        ends = self.oracle.work + max(WORK_TO_SHRINK, self.oracle.work - self._last_core)
        while left and len(needed) + len(left) > 1 and self.oracle.work < ends:
            literal = left.pop()
            answer = yield from self.solve(needed + left, CONFLICTS_TO_SHRINK)
            if answer is False and (smaller := set(self.oracle.core())):
                left = [other for other in left if other in smaller]
            else:
                needed.append(literal)
                if not answer:
                    break
        self._last_core = self.oracle.work
        return needed + left

    def _pay_for(self, core: list[int]) -> None:
        """Relaxing waits until there are no more disjoint cores (Berg and Järvisalo, 2017)."""
        weight = min(map(self.goals.__getitem__, core))
        self._lighten(core, weight)
        if len(core) == 1:
            self.oracle.add([-core[0]])
        else:
            self._postponed.append((core, weight))
        self._raise_bound(weight)

    def _lighten(self, goals: list[int], weight: int) -> None:
        for goal in goals:
            self.goals[goal] -= weight
            if not self.goals[goal]:
                del self.goals[goal]
            if goal in self._counts:
                totalizer, limit, first_weight = self._counts.pop(goal)
                self._limit(totalizer, limit + 1, first_weight)

    def _relax(self, core: list[int], weight: int) -> Steps[None]:
        """Allow one false literal, or more where it is quickly shown that they must be."""
        totalizer = self.count([-goal for goal in core], 1)
        goal = self._limit(totalizer, 1, weight)
        while goal and (yield from self.solve([goal], CONFLICTS_TO_EXHAUST)) is False:
            limit = self._counts[goal][1]
            self._pay_for([goal])
            goal = -totalizer.outputs[limit + 1] if limit + 1 < totalizer.size else 0

    def _limit(self, totalizer: Totalizer, limit: int, weight: int) -> int:
        """Add the goal that at most so many inputs are true. Gives 0 if there are no more."""
        if limit >= totalizer.size:
            return 0
        totalizer.extend(limit, self.top)
        self.book(totalizer)
        goal = -totalizer.outputs[limit]
        self.goals[goal], self._counts[goal] = weight, (totalizer, limit, weight)
        return goal

    def complete_objective(self) -> Steps[None]:
        """Have the goals account for all the cost of every better model."""
        while self._postponed:
            yield from self._relax(*self._postponed.pop())
        gap = self.incumbent.cost - self.unavoidable - self.bound
        for totalizer, limit, weight in list(self._counts.values()):
            for more in range(1, gap // weight + 2):
                if not self._limit(totalizer, limit + more, weight):
                    break
            yield
        self._counts.clear()

    def _group_conflicting_goals(self) -> Steps[None]:
        """Where propagation shows that at most one of some goals holds, the rest are paid for."""
        rivals: dict[int, set[int]] = {goal: set() for goal in self.goals}
        for goal in list(rivals):
            yield
            consistent, implied = self.oracle.propagate([goal])
            if not consistent:
                self._pay_for([goal])
                continue
            for other in implied:
                if -other in rivals:
                    rivals[goal].add(-other)
                    rivals[-other].add(goal)
        free = {goal for goal in self.goals if rivals[goal]}
        for goal in sorted(free, key=lambda goal: len(rivals[goal])):
            if goal in free:
                group, candidates = [goal], rivals[goal] & free
                for other in sorted(candidates, key=lambda other: (len(rivals[other]), other)):
                    if other in candidates:
                        group.append(other)
                        candidates &= rivals[other]
                self.oracle.work += WORK_PER_GOAL * len(group) * len(rivals[goal])
                free.difference_update(group)
                self._pay_for_group(group)
                yield

    def _pay_for_group(self, group: list[int]) -> None:
        while len(group) > 1:
            weight, any_true = min(map(self.goals.__getitem__, group)), self.new_variable()
            self.oracle.add([*group, -any_true])
            self._lighten(group, weight)
            self.goals[any_true] = weight
            self._raise_bound((len(group) - 1) * weight)
            group = [goal for goal in group if goal in self.goals]
