from collections.abc import Iterable
from typing import SupportsFloat, SupportsIndex

from dlmsat.sat.core.formula import Formula

def add_weighted(
    formula: Formula, clause: Iterable[SupportsIndex], weight: SupportsFloat
) -> None: ...
def cut_off(formula: Formula, values: bytes | None = None) -> dict[int, int]: ...
