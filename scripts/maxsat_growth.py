"""Print how the time and memory of MAX-SAT local search grow with the formula, as Markdown.

Each run reads a generated file and makes a number of flips in proportion to its variables.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

DLMSAT = [sys.executable, "-m", "dlmsat"]
FLIPS_PER_VARIABLE = 5

# The clauses that each variable brings, and the generator's -m for each variable.
KINDS = {"set-cover": (5, 4), "max-cut": (10, 5), "independent-set": (10, 9)}


def measure(path: Path, variables: int) -> tuple[float, float]:
    """Processor seconds, and megabytes at the peak."""
    flips = str(FLIPS_PER_VARIABLE * variables)
    command = [*DLMSAT, str(path), "--algorithm", "dlm", "--max-flips", flips, "--quiet"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 10:
        sys.exit(f"{' '.join(command)} found no solution")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clauses", nargs="*", type=int, default=[250_000, 1_000_000, 4_000_000])
    sizes = parser.parse_args().clauses
    print("| Kind | Clauses | Seconds | MB | µs per clause | Bytes per clause |")
    print("|---|" + "---:|" * 5)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "formula.wcnf")
        for kind, (clauses_per_variable, density) in KINDS.items():
            for clauses in sizes:
                variables = clauses // clauses_per_variable
                shape = ["-n", str(variables), "-m", str(density * variables), "-o", str(path)]
                subprocess.run([*DLMSAT, "generate", kind, *shape], check=True)
                seconds, megabytes = measure(path, variables)
                print(
                    f"| {kind} | {clauses:,} | {seconds:.2f} | {megabytes:.0f} "
                    f"| {1e6 * seconds / clauses:.2f} | {2**20 * megabytes / clauses:.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
