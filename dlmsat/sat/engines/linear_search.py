"""Solution-guided linear search from above (Demirović and Stuckey, 2019).

The solver is asked again and again for a model that is cheaper than the last, and decides every
variable as the last had it. A round first bounds a rough objective, which is far easier: one weight
class after another if there are few (Joshi et al., 2019), else weights rounded down to a unit that
shrinks. Many weights are first evened out by cores (Berg, Demirović and Stuckey, 2019). Each round
has twice the patience of the one before.

Where no cheaper model is near, the search steps sideways to others that cost the same. On
timetables that ends several times lower than asking on from one place.
"""

from math import gcd
from random import Random

from dlmsat.sat.engines.complete import Steps
from dlmsat.sat.engines.cores import Cores
from dlmsat.sat.engines.guided import Guided
from dlmsat.sat.engines.watchdog import Watchdog, Weights, size_of

MOST_CLAUSES = 500_000  # of one bound
MOST_CLASSES = 12
FIRST_BITS, MORE_BITS = 2, 3  # of resolution
FIRST_PATIENCE = 3  # attempts at a cheaper model
CONFLICTS_PER_ATTEMPT = 2000
STEPS_PER_ATTEMPT, CONFLICTS_PER_STEP = 16, 1000  # sideways
WORK_ON_CORES, WORK_ON_ONE_CORE = 200_000_000, 30_000_000


class LinearSearch(Guided, Cores):
    """Each round has an oracle of its own, so spent bounds take no memory."""

    name = "linear-search"
    proves = False
    _patience = FIRST_PATIENCE

    def search(self) -> Steps[None]:
        self._random = Random(self.incumbent.settings.seed + self._patience)
        classes = sorted(set(self.goals.values()), reverse=True)
        if len(classes) > MOST_CLASSES:
            yield from self._start_from_cores()
        self._harden()
        unit = exact = gcd(*self.goals.values()) or 1
        if len(classes) > MOST_CLASSES:
            unit = max(max(self.goals.values(), default=0) >> FIRST_BITS, exact)
        elif len(classes) > 1:
            yield from self._by_classes(classes)
        while (yield from self._at_resolution(unit)) and unit > exact:
            unit = max(unit >> MORE_BITS, exact)
        self._patience *= 2

    def _start_from_cores(self) -> Steps[None]:
        yield from self.adopt()
        self._last_core = began = self.oracle.work
        for _ in super().search():
            if self.oracle.work > min(began + WORK_ON_CORES, self._last_core + WORK_ON_ONE_CORE):
                break
            yield
        yield from self.complete_objective()

    def _by_classes(self, classes: list[int]) -> Steps[None]:
        """Each class in turn, while the heavier ones stay as good as they have become."""
        yield from self.adopt()
        kept: list[int] = []
        for heaviest in classes:
            members = {goal: 1 for goal, weight in self.goals.items() if weight == heaviest}
            count = self.weight_of_false(members, self.guide)
            if size_of(members, count) <= MOST_CLAUSES:
                watchdog = Watchdog(self, members, count)
                while count and (yield from self._improve(watchdog, count, kept)):
                    count = self.weight_of_false(members, self.guide)
                kept += watchdog.at_most(count)

    def _at_resolution(self, finest: int) -> Steps[bool]:
        """All goals, in the finest unit that memory allows. Tells whether that was ``finest``."""
        yield from self.adopt()
        unit = finest
        while size_of(weights := self._in_unit(unit), cost := self._cost(weights)) > MOST_CLAUSES:
            unit *= 2
        watchdog = Watchdog(self, weights, cost)
        while cost:
            answer = yield from self._improve(watchdog, cost, [], follows=True)
            if answer is False:
                self.incumbent.raise_bound(self.unavoidable + self.bound + unit * cost, self.name)
            if not answer:
                break
            cost = min(cost, self._cost(weights))
        return unit == finest

    def _in_unit(self, unit: int) -> Weights:
        return {goal: weight // unit for goal, weight in self.goals.items() if weight >= unit}

    def _cost(self, weights: Weights) -> int:
        return self.weight_of_false(weights, self.guide)

    def _improve(
        self, watchdog: Watchdog, cost: int, kept: list[int], follows: bool = False
    ) -> Steps[bool | None]:
        """True once there is a new guide: one below ``cost`` or, if ``follows``, the incumbent."""
        below, level = kept + watchdog.at_most(cost - 1), kept + watchdog.at_most(cost)
        for _ in range(self._patience):
            if follows and self.is_behind():
                yield from self.adopt()
                return True
            if (answer := (yield from self._move(below, CONFLICTS_PER_ATTEMPT))) is not None:
                return answer
            for _ in range(STEPS_PER_ATTEMPT):
                goal = self._random.choice(self.false_among(watchdog.weights, self.guide))
                moved = yield from self._move([*level, goal], CONFLICTS_PER_STEP)
                if moved and self._cost(watchdog.weights) < cost:
                    return True
        return None

    def _move(self, assumptions: list[int], conflicts: int) -> Steps[bool | None]:
        answer = yield from self.solve(assumptions, conflicts)
        if answer:
            self.follow(model := self.model())
            self.offer(model)
        return answer
