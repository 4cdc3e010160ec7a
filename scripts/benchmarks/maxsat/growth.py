"""Print how the time and memory of MAX-SAT local search grow with the formula.

Each run reads a generated file and makes a number of flips in proportion to its variables.
"""

import tempfile
from pathlib import Path

from scripts.benchmarks.common import DLMSAT, count, launch, parser_for, print_table, run_command

FLIPS_PER_VARIABLE = 5

# The clauses that each variable brings, and the generator's -m for each variable.
KINDS = {"set-cover": (5, 4), "max-cut": (10, 5), "independent-set": (10, 9)}


def row_of(kind: str, clauses: int, path: Path) -> list[str]:
    clauses_per_variable, density = KINDS[kind]
    variables = clauses // clauses_per_variable
    sizes = ["-n", variables, "-m", density * variables]
    run_command(*DLMSAT, "generate", kind, *sizes, "-o", path, expect=[0])
    options = ["--algorithm", "dlm", "--max-flips", FLIPS_PER_VARIABLE * variables, "--quiet"]
    run = run_command(*DLMSAT, path, *options, expect=[10])
    totals = [f"{clauses:,}", f"{run.cpu_seconds:.2f}", f"{run.peak_bytes / 2**20:.0f}"]
    shares = [f"{1e6 * run.cpu_seconds / clauses:.2f}", f"{run.peak_bytes / clauses:.0f}"]
    return [kind, *totals, *shares]


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--clauses", nargs="+", type=count, default=[250_000, 10**6, 4 * 10**6])
    sizes = parser.parse_args().clauses
    with tempfile.TemporaryDirectory() as folder:
        print_table(
            ["Kind", "Clauses", "Seconds", "MiB", "µs per clause", "Bytes per clause"],
            (row_of(kind, size, Path(folder, "f.wcnf")) for kind in KINDS for size in sizes),
        )


if __name__ == "__main__":
    launch(main)
