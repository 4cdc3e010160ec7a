from collections.abc import Iterable

from dlmsat._base import Budget
from dlmsat.sat.core.formula import Formula

def parse(
    chunks: Iterable[bytes],
    budget: Budget,
    *,
    suffix: str = "",
    force: bool = False,
    lines: bool = False,
) -> tuple[Formula, list[str]]: ...
