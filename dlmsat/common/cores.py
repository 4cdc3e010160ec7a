"""How many cores ``threads=0`` stands for."""

import os

MOST_THREADS = 1024


def usable_cores() -> int:
    """Those on which this process may run."""
    if hasattr(os, "sched_getaffinity"):
        return min(len(os.sched_getaffinity(0)), MOST_THREADS)
    return min(os.cpu_count() or 1, MOST_THREADS)
