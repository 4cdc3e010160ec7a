"""Print the time and memory from reading a random OPB file to the first flip, by its size."""

import random
import tempfile
import time
from pathlib import Path

import dlmsat
from scripts.benchmarks.common import (
    count,
    launch,
    medians,
    parser_for,
    peak_bytes,
    print_table,
    run_function,
)

TERMS_PER_ROW = TERMS_PER_VARIABLE = 10


def write_rows(path: Path, terms: int) -> None:
    chance, variables = random.Random(1), range(1, terms // TERMS_PER_VARIABLE + 1)
    with path.open("w") as file:
        print("min:", *(f"+{chance.randint(1, 99)} x{x}" for x in variables), ";", file=file)
        for _ in range(terms // TERMS_PER_ROW):
            row = chance.choices(variables, k=TERMS_PER_ROW)
            print(*(f"+{chance.randint(1, 9)} x{x}" for x in row), ">= 15;", file=file)


def first_flip(path: Path) -> tuple[float, int]:
    """Processor seconds, reading included, and the bytes added to the peak."""
    before, started = peak_bytes(), time.process_time()
    result = dlmsat.solve(path, algorithm="dlm", max_flips=1)
    assert result.flips == 1
    return time.process_time() - started, peak_bytes() - before


def row_of(terms: int, repeats: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        write_rows(path := Path(folder, "rows.opb"), terms)
        seconds, size = medians(run_function(first_flip, path) for _ in range(repeats))
    shares = (1e9 * seconds / terms, size / 1e6, size / terms)
    return [f"{terms:,}", f"{seconds:.2f}", *(f"{figure:.0f}" for figure in shares)]


def main() -> None:
    parser = parser_for(__doc__, repeats=5)
    parser.add_argument("--terms", type=count, nargs="+", default=[10**5, 10**6, 10**7])
    arguments = parser.parse_args()
    header = ["Terms", "Seconds", "ns per term", "MB", "Bytes per term"]
    print_table(header, (row_of(n, arguments.repeats) for n in arguments.terms), text_columns=0)


if __name__ == "__main__":
    launch(main)
