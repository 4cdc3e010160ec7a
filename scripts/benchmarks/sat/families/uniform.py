"""Uniform random 3-SAT of a given size, for the benchmarks of speed."""

from pathlib import Path

from scripts.benchmarks.common import DLMSAT, run_command

BYTES_PER_CLAUSE = 24  # roughly


def write_3_sat(path: Path, clauses: int, ratio: float = 4.2, seed: int = 0) -> None:
    """Another process generates it, since a child's peak of memory starts at its parent's."""
    sizes = ["-n", round(clauses / ratio), "-m", clauses]
    run_command(*DLMSAT, "generate", "uniform", *sizes, "--seed", seed, "-o", path, expect=[0])


def clauses_in(megabytes: int) -> int:
    return megabytes * 10**6 // BYTES_PER_CLAUSE
