"""On which programs HiGHS's verdict may count. ``scripts/differential/verdicts.py`` is the evidence."""

import numpy as np

from dlmsat.common.arrays import Mask, Vector
from dlmsat.common.highs import Program

LARGEST_COEFFICIENT = 10**4
LARGEST_M = 10**7
LARGEST_SPREAD = 10**5
LARGEST_VALUE = 10**8
LARGEST_COST = 10**9
LARGEST_TOTAL = 10**12  # of the objective's terms; a double then still tells single units apart


def is_well_scaled(program: Program, is_switch: Mask, cost_unit: float | None) -> bool:
    """``cost_unit`` is the least difference between two costs, if the optimum must be exact.

    A big M is a row's only large coefficient, on a switch.
    """
    entries, costs = program.matrix.tocoo(), abs(program.costs[program.costs != 0])
    sizes, values = abs(entries.data), abs(np.concatenate([*program.bounds, *program.limits]))
    is_large = sizes > LARGEST_COEFFICIENT
    is_m = (
        is_large & is_switch[entries.col] & (np.bincount(entries.row, is_large)[entries.row] == 1)
    )
    least = np.full(entries.shape[0], np.inf)
    np.minimum.at(least, entries.row, sizes)
    return bool(
        not (is_large & ~is_m & program.whole[entries.col]).any()
        and (
            sizes <= np.where(is_m, LARGEST_M, LARGEST_SPREAD) * least[entries.row].clip(max=1)
        ).all()
        and least.min(initial=1) >= 1 / LARGEST_SPREAD
        and values[np.isfinite(values)].max(initial=0) <= LARGEST_VALUE
        and costs.max(initial=0) <= LARGEST_COST * (cost_unit or costs.min(initial=np.inf))
    )


def tells_units_apart(program: Program, best: Vector, cost_unit: float) -> bool:
    return bool(abs(program.costs) @ abs(best) + abs(program.constant) <= LARGEST_TOTAL * cost_unit)
