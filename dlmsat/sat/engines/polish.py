"""Local search whose moves are short SAT calls (Nadel, 2019 and 2020).

Where the hard clauses encode a circuit or a schedule, solutions lie many flips apart, and unit
propagation crosses that distance at once.
"""

from random import Random

from dlmsat.sat.engines.complete import Guided, Steps

CONFLICTS_PER_MOVE = 1000
MOST_FORCED = 3  # false goals that a rebuilding puts first
WORK_TO_SORT = 100  # for each goal


class Polish(Guided):
    name = "sat-moves"

    def search(self) -> Steps[None]:
        """Iterated local search, which starts over from any better model found elsewhere."""
        self._random = Random(self.incumbent.settings.seed)
        while True:
            if self.is_behind():
                yield from self.adopt()
                self._best = self.guide, self._cost_of(self.guide)
            else:
                yield from self._rebuild()
            yield from self._descend()
            self.follow(self._best[0])

    def _descend(self) -> Steps[None]:
        """Ask for one false goal at a time, for as long as that lowers the cost."""
        cost = self._cost_of(self.guide)
        before = cost + 1
        while cost < before:
            before = cost
            for goal in self._by_weight(self.false_among(self.goals, self.guide)):
                if self.is_behind():
                    return
                found = None if self._holds(goal) else (yield from self._move([goal]))
                if found and found[1] <= cost:
                    self.follow(found[0])
                    cost = found[1]

    def _rebuild(self) -> Steps[None]:
        """Settle the goals one by one, heavy ones first, after a few false ones at random."""
        false = self.false_among(self.goals, self.guide)
        forced = self._random.sample(false, min(len(false), self._random.randint(0, MOST_FORCED)))
        kept: list[int] = []
        for goal in forced + self._by_weight(list(self.goals)):
            if self.is_behind():
                return
            if not self._holds(goal) and (found := (yield from self._move([*kept, goal]))):
                self.follow(found[0])
            if self._holds(goal):
                kept.append(goal)
        yield

    def _move(self, assumptions: list[int]) -> Steps[tuple[bytes, int] | None]:
        if not (yield from self.solve(assumptions, CONFLICTS_PER_MOVE)):
            return None
        model = self.model()
        found = model, self._cost_of(model)
        if found[1] <= self._best[1]:
            self._best = found
        if found[1] < self.incumbent.cost:
            self.offer(model)
        return found

    def _cost_of(self, model: bytes) -> int:
        return self.unavoidable + self.weight_of_false(self.goals, model)

    def _holds(self, goal: int) -> bool:
        return self.guide[abs(goal)] == (goal > 0)

    def _by_weight(self, goals: list[int]) -> list[int]:
        """Roughly from the heaviest to the lightest, and differently each time."""
        self.oracle.work += WORK_TO_SORT * len(goals)
        return sorted(goals, key=lambda goal: -self.goals[goal] * self._random.uniform(1, 2))
