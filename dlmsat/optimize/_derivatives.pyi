from numpy import int32, int64
from numpy.typing import ArrayLike, NDArray

from dlmsat.optimize._run import Run
from dlmsat.optimize.domain import Vector

class Derivatives:
    def __init__(self, run: Run) -> None: ...
    starts: NDArray[int64]
    columns: NDArray[int32]
    most_hessian_terms: float
    def jacobian(self, x: ArrayLike) -> Vector: ...
    def hessian_pattern(self) -> NDArray[int64]: ...
    def hessian_terms(self, x: ArrayLike, weights: ArrayLike) -> Vector: ...
