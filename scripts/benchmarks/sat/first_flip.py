"""Print the time and memory from the command's start to its first flip, on random 3-SAT.

YalSAT is measured too on files below 1,000 MB, if `yalsat` is on the PATH.
"""

import json
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from scripts.benchmarks.common import (
    DLMSAT,
    count,
    launch,
    medians,
    parser_for,
    print_table,
    run_command,
)
from scripts.benchmarks.sat.families.uniform import clauses_in, write_3_sat


def rows(sizes: list[int], repeats: int, path: Path) -> Iterator[list[str]]:
    for megabytes in sizes:
        write_3_sat(path, clauses := clauses_in(megabytes))
        command = [*DLMSAT, path, "--max-flips", 1, "--json"]
        runs = {"dlmsat": [run_command(*command, expect=[0]) for _ in range(repeats)]}
        assert all(json.loads(run.output)["flips"] == 1 for run in runs["dlmsat"])
        if shutil.which("yalsat") and megabytes < 1000:
            runs["YalSAT"] = [run_command("yalsat", path, 1 + n, 1) for n in range(repeats)]
        for solver, finished in runs.items():
            seconds, size = medians((run.seconds, run.peak_bytes) for run in finished)
            totals = [f"{path.stat().st_size / 1e6:.0f}", f"{seconds:.2f}", f"{size / 2**20:.0f}"]
            yield [solver, *totals, *(f"{x / (3 * clauses):.0f}" for x in (1e9 * seconds, size))]


def main() -> None:
    parser = parser_for(__doc__, repeats=3)
    parser.add_argument("--megabytes", type=count, nargs="+", default=[10, 100, 1000])
    arguments = parser.parse_args()
    header = ["Solver", "File, MB", "Seconds", "MiB", "ns per literal", "Bytes per literal"]
    with tempfile.TemporaryDirectory() as folder:
        print_table(header, rows(arguments.megabytes, arguments.repeats, Path(folder, "f.cnf")))


if __name__ == "__main__":
    launch(main)
