"""Where HiGHS's verdict may count. ``scripts/differential/verdicts.py`` is the evidence."""

import numpy as np

from dlmsat.common.arrays import Mask, Vector
from dlmsat.common.highs import Program

# In small random programs, HiGHS 1.16's runs with and without presolve both erred on 2 of 6,444
# whose rows span five digits, and on none of 13,304 that span four. They never both erred on 7,606
# with big Ms of 1e7 and values as large, or on 3,000 with costs of 1e9. A tighter
# mip_feasibility_tolerance widens nothing: at 1e-8 both erred with an M of 1e5, and a run hung.
LARGEST_SIZE = 10**4  # of a coefficient, of its reciprocal, and of the ratio of two in a row
LARGEST_M = 10**7
LARGEST_VALUE = 10**8
LARGEST_COST = 10**9  # times the unit, or else the least cost
LARGEST_TOTAL = 10**12  # of the objective's terms; a double then still tells single units apart


def is_well_scaled(program: Program, is_switch: Mask, cost_unit: float | None) -> bool:
    """``cost_unit`` is the least difference between two costs, if the optimum must be exact.

    A big M is the only large coefficient of an inequality that has a real, and is on a switch.
    """
    entries, costs = program.matrix.tocoo(), abs(program.costs[program.costs != 0])
    sizes, values = abs(entries.data), abs(np.concatenate([*program.bounds, *program.limits]))
    least = np.ones(entries.shape[0])
    np.minimum.at(least, entries.row, sizes)
    ratios = sizes / least[entries.row]
    larges = np.bincount(entries.row, ratios > LARGEST_SIZE, len(least))
    has_real = np.bincount(entries.row, ~program.whole[entries.col], len(least)) > 0
    may_have_m = (larges == 1) & has_real & np.isinf(program.limits).any(axis=0)
    most = np.where(may_have_m[entries.row] & is_switch[entries.col], LARGEST_M, LARGEST_SIZE)
    return bool(
        (ratios <= most).all()
        and least.min(initial=1) >= 1 / LARGEST_SIZE
        and values[np.isfinite(values)].max(initial=0) <= LARGEST_VALUE
        and costs.max(initial=0) <= LARGEST_COST * (cost_unit or costs.min(initial=np.inf))
    )


def tells_units_apart(program: Program, best: Vector, cost_unit: float) -> bool:
    return bool(abs(program.costs) @ abs(best) + abs(program.constant) <= LARGEST_TOTAL * cost_unit)
