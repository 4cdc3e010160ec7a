from typing import Any

from dlmsat._base import Budget
from dlmsat.sat.core.formula import Formula

class Tree:
    exhausted: bool
    progress: float
    work: int
    def __init__(self, formula: Formula, budget: Budget) -> None: ...
    def next_model(self, budget: Budget, work: int, limit: int) -> bytes | None: ...
    def dive(self, literals: Any, left: int, work: int) -> bytes | None: ...
