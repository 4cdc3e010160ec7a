"""Print the time and memory from reading a random program to the first move, by its size.

The OPB files are 0-1 programs. In the LP files, half the variables are integers and half reals.
"""

import random
import tempfile
import time
from collections.abc import Iterator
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


def lines_of(kind: str, terms: int) -> Iterator[str]:
    chance = random.Random(1)
    names = [f"x{number + 1}" for number in range(terms // TERMS_PER_VARIABLE)]

    def total(names: list[str], most: int) -> str:
        return " ".join(f"+{chance.randint(1, most)} {name}" for name in names)

    rows = (total(chance.sample(names, TERMS_PER_ROW), 9) for _ in range(terms // TERMS_PER_ROW))
    if kind == "opb":
        yield f"min: {total(names, 99)} ;"
        yield from (f"{row} >= 15;" for row in rows)
    else:
        yield from ("Minimize", total(names, 99), "Subject To")
        yield from (f"{row} >= 150" for row in rows)
        yield from ("General", *names[::2], "End")


def write_program(path: Path, terms: int) -> None:
    with path.open("w") as file:
        file.writelines(f"{line}\n" for line in lines_of(path.suffix[1:], terms))


def first_flip(path: Path) -> tuple[float, int]:
    """Processor seconds and the bytes added to the peak, with reading and without imports."""
    write_program(tiny := path.with_stem("tiny"), TERMS_PER_ROW * TERMS_PER_VARIABLE)
    dlmsat.solve(tiny, algorithm="dlm", max_flips=1)
    before, started = peak_bytes(), time.process_time()
    result = dlmsat.solve(path, algorithm="dlm", max_flips=1)
    assert result.flips == 1
    return time.process_time() - started, peak_bytes() - before


def row_of(kind: str, terms: int, repeats: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        write_program(path := Path(folder, f"rows.{kind}"), terms)
        seconds, size = medians(run_function(first_flip, path) for _ in range(repeats))
    shares = (1e9 * seconds / terms, size / 1e6, size / terms)
    return [kind.upper(), f"{terms:,}", f"{seconds:.2f}", *(f"{figure:.0f}" for figure in shares)]


def main() -> None:
    parser = parser_for(__doc__, repeats=5)
    parser.add_argument("--terms", type=count, nargs="+", default=[10**5, 10**6, 10**7])
    arguments = parser.parse_args()
    rows = (row_of(kind, n, arguments.repeats) for kind in ("opb", "lp") for n in arguments.terms)
    print_table(["Format", "Terms", "Seconds", "ns per term", "MB", "Bytes per term"], rows)


if __name__ == "__main__":
    launch(main)
