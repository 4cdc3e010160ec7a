"""Wedelin's perturbation of the costs, for programs that are mostly partitions."""

from dlmsat._core import Formula, Perturbation, is_partition
from dlmsat.engines.bases.engine import Engine

WORK_PER_LITERAL = 30

# A search draws its settings at random, and some do far better than others. So one is replaced
# after this much work for each literal, and each has a little more than the last.
FIRST_LENGTH, GROWTH = 1200, 1.1


class Perturbing(Engine):
    name = "perturbation"

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return is_partition(formula)

    def reset(self) -> None:
        self.pause()

    def pause(self) -> None:
        self._search: Perturbation | None = None  # the next call may have more constraints
        self._searches = 0
        self._offered: bytes | None = None

    def has_work(self) -> bool:
        return not self.task.assumptions

    def backlog(self) -> int:
        return 0 if self._search else WORK_PER_LITERAL * self.task.formula.literals

    def run(self, work: int) -> int:
        task = self.task
        if self._search is None:
            self._searches += 1
            self._search = Perturbation(
                task.formula, task.settings.seed, self._searches, task.budget
            )
        search, before = self._search, self._search.work
        if (values := search.run(task.budget, work)) and values != self._offered:
            self._offered = values
            self.incumbent.offer(values, self.name)
        if search.work > FIRST_LENGTH * GROWTH**self._searches * task.formula.literals:
            self._search = None
        return search.work - before
