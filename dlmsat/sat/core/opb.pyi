from collections.abc import Iterable

from dlmsat._base import Budget
from dlmsat.sat.core.formula import Formula

def parse_opb(
    chunks: Iterable[bytes],
    budget: Budget | None = None,
    *,
    force: bool = False,
    lines: bool = False,
) -> tuple[Formula, list[str]]: ...
