"""Compares points by their ``Run.rank``. The merit in it is infinite if a point is infeasible."""

import math

Rank = tuple[float, float]  # the merit and the violation

SIGNIFICANT = 1e-6


def improves(new: Rank, old: Rank) -> bool:
    """Whether one ``Run.rank`` is ahead of another by more than a local search's precision."""
    if old[0] < math.inf:
        return new[0] < old[0] - SIGNIFICANT * (abs(old[0]) + 1e-3)
    return new[0] < math.inf or new[1] < 0.9 * old[1]
