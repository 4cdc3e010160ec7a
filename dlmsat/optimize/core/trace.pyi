from numpy import intc
from numpy.typing import NDArray

from dlmsat.common.arrays import Vector
from dlmsat.optimize.core.run import Run
from dlmsat.optimize.papers.novel.frame import Frame

EQUALITY: int
SLACK: int
MAXQ: int

class Flow:
    def __init__(
        self,
        run: Run,
        frame: Frame,
        inequalities: int,
        *,
        gradient_weight: float = 1,
        trace_weight: float = 1,
        most_lag: float = ...,
    ) -> None: ...
    factors: Vector
    treatments: NDArray[intc]
    x: Vector
    values: Vector
    pushes: Vector
    lagrangian: float
    lyapunov: float
    def rates(self, state: Vector, lead: Vector | None = None) -> Vector: ...
    def follow(
        self, first_state: Vector, leads: Vector, step: float
    ) -> tuple[Vector, Vector, Vector]: ...
