from collections.abc import Callable

from numpy.typing import ArrayLike

from dlmsat.common._base import Budget
from dlmsat.common.arrays import Vector
from dlmsat.common.profile import Profile
from dlmsat.optimize.core.problem import Problem

class Run:
    def __init__(
        self,
        problem: Problem,
        budget: Budget,
        *,
        seed: int = 0,
        tolerance: float = 1e-4,
        target: float | None = None,
        max_evaluations: int | None = None,
        listener: Callable[[Run], bool] | None = None,
        profile: Profile | None = None,
    ) -> None: ...
    problem: Problem
    budget: Budget
    profile: Profile | None
    multipliers: Vector | None
    at_pole: bool
    engine: str
    finder: str
    x: Vector | None
    values: Vector
    objective: float
    violation: float
    standing: tuple[float, float]
    feasible: bool
    tolerance: float
    charge: float
    evaluations: int
    gradient_count: int
    has_target: bool
    reached_target: bool
    evaluations_left: int
    exhausted: bool
    limited: bool
    ended: bool
    def probe(self, x: ArrayLike) -> Vector: ...
    def gradients(
        self, x: ArrayLike, values: ArrayLike, wanted: ArrayLike | None = None
    ) -> Vector: ...
    def draw(self) -> Vector: ...
    def new_seed(self) -> int: ...
    def rank(self, values: Vector) -> tuple[float, float]: ...
    def offer(self, x: Vector, values: Vector, violation: float) -> tuple[float, float]: ...
    def reweigh(self, factors: Vector) -> None: ...
    def fork(self, count: int) -> list[Run]: ...
    def absorb(self, fork: Run) -> None: ...
    def report(self) -> None: ...
