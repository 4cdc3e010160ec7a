"""Print how the time to a first solution, the speed and the memory of `dlm` grow with the formula.

The time includes starting Python and reading the generated file.
"""

import json
import tempfile
from pathlib import Path
from statistics import median

from scripts.benchmarks.common import DLMSAT, count, launch, parser_for, print_table, run_command

# The clauses that each variable brings, and the generator's -m for each variable.
KINDS = {"set-cover": (5, 4), "max-cut": (10, 5), "independent-set": (10, 9)}
ANY_COST = 10**15


def row_of(kind: str, clauses: int, path: Path, seconds: float, repeats: int) -> list[str]:
    clauses_per_variable, density = KINDS[kind]
    variables = clauses // clauses_per_variable
    sizes = ["-n", variables, "-m", density * variables]
    run_command(*DLMSAT, "generate", kind, *sizes, "-o", path, expect=[0])
    command = [*DLMSAT, path, "--algorithm", "dlm", "--no-model", "--json"]
    first = median(run_command(*command, "--target", ANY_COST).seconds for _ in range(repeats))
    run = run_command(*command, "--time-limit", first + seconds, expect=[10, 30])
    result = json.loads(run.output)
    rate = result["flips"] / (result["seconds"] - first)
    return [kind, f"{clauses:,}", f"{first:.2f}", f"{rate / 1e6:.2f}", str(run.peak_bytes >> 20)]


def main() -> None:
    parser = parser_for(__doc__, time_limit=10, repeats=3)
    parser.add_argument("--clauses", nargs="+", type=count, default=[40_000, 400_000, 4_000_000])
    arguments = parser.parse_args()
    effort = arguments.time_limit, arguments.repeats
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "f.wcnf")
        print_table(
            ["Kind", "Clauses", "First solution, s", "Million flips a second", "MiB"],
            (row_of(kind, size, path, *effort) for kind in KINDS for size in arguments.clauses),
        )


if __name__ == "__main__":
    launch(main)
