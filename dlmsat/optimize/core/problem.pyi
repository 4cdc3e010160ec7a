from numpy import int64
from numpy.typing import ArrayLike, NDArray

from dlmsat.common.arrays import Vector
from dlmsat.optimize.domain import Domain

class Kernel:
    @staticmethod
    def from_capsule(capsule: object, owner: object, equalities: int = 0) -> Kernel: ...
    limits: list[tuple[float, float]]
    linear: list[bool]
    variables: int
    cost: int
    has_gradients: bool

class Problem:
    def __init__(
        self, kernel: Kernel, domain: Domain, *, sense: int = 1, has_objective: bool = True
    ) -> None: ...
    kernel: Kernel
    domain: Domain
    sides: list[tuple[int, int, float]]
    sense: int
    has_objective: bool
    variables: int
    constraints: int
    equalities: int
    lower: Vector
    upper: Vector
    counts: NDArray[int64]
    is_sparse: bool
    outputs: NDArray[int64]
    factors: Vector
    weights: Vector
    def set_range(self, lower: Vector, upper: Vector) -> None: ...
    def snap(self, x: ArrayLike) -> Vector: ...
    def violation(self, values: ArrayLike) -> float: ...
