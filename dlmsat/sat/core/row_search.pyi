from collections.abc import Iterable

from dlmsat._base import Budget
from dlmsat.sat.core.formula import Formula
from dlmsat.sat.core.search import Search

class RowSearch(Search):
    def __init__(
        self,
        formula: Formula,
        options: dict[str, object],
        stream: int = 0,
        start: bytes | None = None,
    ) -> None: ...
    @property
    def bound(self) -> int: ...

class Recovery:
    formula: Formula
    counters: int
    groups: int
    def __init__(self, given: Formula, budget: Budget, assumptions: Iterable[int] = ()) -> None: ...
    def complete(self, values: bytes) -> bytes: ...
