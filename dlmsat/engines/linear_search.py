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

from dlmsat._core import Formula, has_chains, model_of
from dlmsat.common.budgets import Steps
from dlmsat.engines.backends.encoding import fits
from dlmsat.engines.backends.oracle import Oracle
from dlmsat.engines.backends.watchdog import Watchdog, Weights, size_of
from dlmsat.engines.cores import Cores
from dlmsat.task.incumbent import NO_COST

MOST_CLAUSES = 500_000  # of one bound
MOST_CLASSES = 12
FIRST_BITS, MORE_BITS = 2, 3  # of resolution
FIRST_PATIENCE = 3  # attempts at a cheaper model
CONFLICTS_PER_ATTEMPT = 2000
STEPS_PER_ATTEMPT, CONFLICTS_PER_STEP = 16, 1000  # sideways
WORK_ON_CORES, WORK_ON_ONE_CORE = 200_000_000, 30_000_000


class LinearSearch(Cores):
    """Decides each goal as true, and every other variable as the model ``guide`` has it.

    Each round has an oracle of its own, so spent bounds take no memory.
    """

    name = "linear-search"
    proves = False
    _patience = FIRST_PATIENCE

    STARTING_WORK = 30_000_000  # each round sets up a solver and a bound anew
    WORK_PER_GOAL = 15

    def reset(self) -> None:
        super().reset()
        self.guide = b""
        self._known_cost = NO_COST

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return has_chains(formula) and fits(formula)

    def has_work(self) -> bool:
        return self.incumbent.values is not None

    def backlog(self) -> int:
        return super().backlog() + (0 if self._oracle else self.STARTING_WORK)

    def new_oracle(self) -> Oracle:
        """It never decides against a phase, and beats CaDiCaL at these many short calls."""
        return Oracle("minisatgh")

    def define(self, goal: int, clause: list[int]) -> list[list[int]]:
        return [[*clause, -goal], *([goal, -literal] for literal in clause)]

    def pause(self) -> None:
        super().pause()
        self._known_cost = NO_COST

    def search(self) -> Steps[None]:
        self._random = Random(self.task.settings.seed + self._patience)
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
        yield from self._adopt()
        self._last_core = began = self.oracle.work
        for _ in super().search():
            if self.oracle.work > min(began + WORK_ON_CORES, self._last_core + WORK_ON_ONE_CORE):
                break
            yield
        yield from self.complete_objective()

    def _by_classes(self, classes: list[int]) -> Steps[None]:
        """Each class in turn, while the heavier ones stay as good as they have become."""
        yield from self._adopt()
        kept: list[int] = []
        for heaviest in classes:
            members = {goal: 1 for goal, weight in self.goals.items() if weight == heaviest}
            count = self._cost(members)
            if size_of(members, count) <= MOST_CLAUSES:
                watchdog = Watchdog(self, members, count)
                while count and (yield from self._improve(watchdog, count, kept)):
                    count = self._cost(members)
                kept += watchdog.at_most(count)

    def _at_resolution(self, finest: int) -> Steps[bool]:
        """All goals, in the finest unit that memory allows. Tells whether that was ``finest``."""
        yield from self._adopt()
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
        return sum(map(weights.__getitem__, self._false_among(weights)))

    def _improve(
        self, watchdog: Watchdog, cost: int, kept: list[int], follows: bool = False
    ) -> Steps[bool | None]:
        """True once there is a new guide: one below ``cost`` or, if ``follows``, the incumbent."""
        below, level = kept + watchdog.at_most(cost - 1), kept + watchdog.at_most(cost)
        for _ in range(self._patience):
            if follows and self.incumbent.cost < self._known_cost:  # by another engine
                yield from self._adopt()
                return True
            if (answer := (yield from self._move(below, CONFLICTS_PER_ATTEMPT))) is not None:
                return answer
            for _ in range(STEPS_PER_ATTEMPT):
                goal = self._random.choice(self._false_among(watchdog.weights))
                moved = yield from self._move([*level, goal], CONFLICTS_PER_STEP)
                if moved and self._cost(watchdog.weights) < cost:
                    return True
        return None

    def _move(self, assumptions: list[int], conflicts: int) -> Steps[bool | None]:
        answer = yield from self.solve(assumptions, conflicts)
        if answer:
            self._follow(model := self.model())
            self.offer(model)
        return answer

    def _adopt(self) -> Steps[None]:
        """Follow the incumbent."""
        self.oracle.set_phases(list(self.goals))
        holds = None
        while not holds:  # a unit that comes with a better model may rule out this one
            self._known_cost = self.incumbent.cost
            holds = yield from self.solve(self.rename(model_of(self.incumbent.values or b"")))
        self._follow(self.model())

    def _follow(self, model: bytes) -> None:
        self.guide = model
        self.oracle.set_phases(model_of(model) + list(self.goals))
        self.oracle.work += self.WORK_PER_VARIABLE * (self.top + len(self.goals))

    def offer(self, model: bytes) -> None:
        cost = self.incumbent.cost
        super().offer(model)
        if self.incumbent.cost < cost:
            self._known_cost = self.incumbent.cost

    def _false_among(self, goals: Weights) -> list[int]:
        self.oracle.work += self.WORK_PER_GOAL * len(goals)
        guide = self.guide
        return [goal for goal in goals if guide[abs(goal)] != (goal > 0)]
