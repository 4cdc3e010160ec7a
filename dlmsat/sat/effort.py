"""What a conflict-driven solver's counters are worth in the work units of local search.

Sharing time by these estimates, and not by the clock, keeps a run the same under any load.
``scripts/bench_partner.py`` compares them with processor time.
"""

from math import isqrt

PER_LITERAL = 300  # to load and preprocess
PER_PROPAGATION = 55
PER_CONFLICT = 1500
PER_ROOT_OF_CONFLICTS = 20


def loading_work(literals: int) -> int:
    return PER_LITERAL * literals


def search_work(conflicts: int, propagations: int, earlier_conflicts: int) -> int:
    """The work of a stretch of search that follows ``earlier_conflicts``.

    A conflict gets dearer as the learned clauses grow, which they do as the root of the conflicts.
    """
    learned = isqrt(earlier_conflicts + conflicts // 2)
    per_conflict = PER_CONFLICT + PER_ROOT_OF_CONFLICTS * learned
    return conflicts * per_conflict + propagations * PER_PROPAGATION
