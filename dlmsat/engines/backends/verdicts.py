"""On which programs HiGHS's verdict may count. ``scripts/differential`` is the evidence."""

import numpy as np

from dlmsat.common.highs import Program

LARGEST_COEFFICIENT = 10**4
LARGEST_SPREAD = 10**6
LARGEST_VALUE = 10**9


def is_well_scaled(program: Program, cost_unit: float | None) -> bool:
    """``cost_unit`` is the least difference between two costs, if the optimum must be exact."""
    entries, costs = program.matrix.tocoo(), abs(program.costs[program.costs != 0])
    sizes = abs(entries.data)
    bounds = abs(np.concatenate([*program.bounds, *program.limits]))
    return bool(
        sizes[program.whole[entries.col]].max(initial=0) <= LARGEST_COEFFICIENT
        and sizes.max(initial=1) <= LARGEST_SPREAD * sizes.min(initial=1)
        and bounds[np.isfinite(bounds)].max(initial=0) <= LARGEST_VALUE
        and costs.max(initial=0) <= LARGEST_SPREAD * costs.min(initial=np.inf)
        and (cost_unit is None or costs.max(initial=0) <= LARGEST_COEFFICIENT * cost_unit)
    )
