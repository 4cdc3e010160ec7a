from dlmsat.optimize.core.problem import Kernel

OPERATIONS: dict[str, int]

def apply_operation(operation: int, a: float, b: float) -> float: ...

class Tape(Kernel):
    def __init__(
        self,
        variables: int,
        constants: list[float],
        instructions: list[tuple[int, int, int, int]],
        outputs: list[int],
        limits: list[tuple[float, float]],
        linear: list[bool],
    ) -> None: ...
    entries: int
