"""SAT calls whose phases follow a model, so that their answers lie near it."""

from dlmsat.sat._core import Formula, has_chains, model_of
from dlmsat.sat.encoding import fits
from dlmsat.sat.engines.complete import Optimiser, Steps
from dlmsat.sat.engines.engine import Record
from dlmsat.sat.incumbent import NO_COST
from dlmsat.sat.oracle import Oracle


class Guided(Optimiser):
    """Decides each goal as true, and every other variable as the model ``guide`` has it."""

    LEAST_SHARE = 0.45  # its gains come late, and so earn it no reward in time
    STARTING_WORK = 30_000_000  # it is of no use to a small problem
    WORK_PER_GOAL = 15

    def reset(self) -> None:
        super().reset()
        self.guide = b""
        self._known_cost = NO_COST

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return has_chains(formula) and fits(formula)

    def share(self, record: Record) -> float:
        return 0 if self.incumbent.values is None else self.LEAST_SHARE + record.reward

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

    def is_behind(self) -> bool:
        """Whether another engine has found a better model."""
        return self.incumbent.cost < self._known_cost

    def adopt(self) -> Steps[None]:
        """Follow the incumbent."""
        self.oracle.set_phases(list(self.goals))
        holds = None
        while not holds:  # a unit that comes with a better model may rule out this one
            self._known_cost = self.incumbent.cost
            holds = yield from self.solve(self.rename(model_of(self.incumbent.values or b"")))
        self.follow(self.model())

    def follow(self, model: bytes) -> None:
        self.guide = model
        self.oracle.set_phases(model_of(model) + list(self.goals))
        self.oracle.work += self.WORK_PER_VARIABLE * (self.top + len(self.goals))

    def offer(self, model: bytes) -> None:
        cost = self.incumbent.cost
        super().offer(model)
        if self.incumbent.cost < cost:
            self._known_cost = self.incumbent.cost

    def false_among(self, goals: dict[int, int], model: bytes) -> list[int]:
        self.oracle.work += self.WORK_PER_GOAL * len(goals)
        return [goal for goal in goals if model[abs(goal)] != (goal > 0)]

    def weight_of_false(self, weights: dict[int, int], model: bytes) -> int:
        return sum(map(weights.__getitem__, self.false_among(weights, model)))
