from collections.abc import Callable
from typing import Any

from dlmsat.common.arrays import Vector
from dlmsat.optimize.core.problem import Kernel
from dlmsat.optimize.functions import Block

class Functions(Kernel):
    def __init__(
        self,
        objective: Any,
        args: tuple[Any, ...],
        matrix: Any,
        blocks: list[Block],
        limits: list[tuple[float, float]],
        gradients: Callable[[Vector], list[Any]] | None,
    ) -> None: ...
    matrix: Any
    gradients: Callable[[Vector], list[Any]] | None

def numbers(answer: object, name: str) -> Vector: ...
