"""Print how fast files of random 3-SAT are read, beside PySAT's `CNF` on the small ones."""

import tempfile
import time
from pathlib import Path

from pysat.formula import CNF

from dlmsat.formats.reading import read
from scripts.benchmarks.common import (
    count,
    cpu_seconds_of,
    launch,
    medians,
    parser_for,
    peak_bytes,
    print_table,
    run_function,
)
from scripts.benchmarks.sat.families.uniform import clauses_in, write_3_sat

MOST_MEGABYTES_FOR_PYSAT = 20


def measure(path: Path) -> tuple[float, float]:
    """The seconds that reading takes, and the bytes per literal that it adds to the peak."""
    before, started = peak_bytes(), time.process_time()
    formula = read(path)
    return time.process_time() - started, (peak_bytes() - before) / formula.literals


def row_of(path: Path, megabytes: int, seeds: int) -> list[str]:
    runs = []
    for seed in range(seeds):
        write_3_sat(path, clauses_in(megabytes), ratio=4, seed=seed)
        size, (seconds, memory) = path.stat().st_size / 1e6, run_function(measure, path)
        peer = cpu_seconds_of(CNF, str(path)) if megabytes <= MOST_MEGABYTES_FOR_PYSAT else 0
        runs.append((size, size / seconds, memory, peer / seconds))
    size, speed, memory, ratio = medians(runs)
    return [f"{size:.0f}", f"{speed:.0f}", f"{memory:.1f}", f"{ratio:.0f}×" if ratio else ""]


def main() -> None:
    parser = parser_for(__doc__, seeds=3)
    parser.add_argument("--megabytes", type=count, nargs="+", default=[10, 100, 1000])
    arguments = parser.parse_args()
    header = ["File, MB", "MB/s", "Bytes per literal", "Speed against PySAT's `CNF`"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "f.cnf")
        rows = (row_of(path, megabytes, arguments.seeds) for megabytes in arguments.megabytes)
        print_table(header, rows, text_columns=0)


if __name__ == "__main__":
    launch(main)
