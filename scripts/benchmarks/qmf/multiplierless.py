"""Print the fewest powers of two per tap with which a design still beats its reference filter.

`Er` is the reconstruction error over the reference's. `--method dlm` gets as many terms.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from dlmsat.qmf import Design, design
from scripts.benchmarks.common import count, launch, parser_for, print_table
from scripts.benchmarks.qmf.real_designs import outcome, timed_designs

FIRST_TERMS, MOST_TERMS = 3, 8


def beats(bank: Design) -> bool:
    return bank.success and bank.ratios.Er < 1


def fewest_terms(designed: Callable[[int], Design]) -> int:
    terms = FIRST_TERMS
    while terms > 1 and beats(designed(terms)) and beats(designed(terms - 1)):
        terms -= 1
    while terms < MOST_TERMS and not beats(designed(terms)):
        terms += 1
    return terms


def row_of(file: Path, terms: int | None, seeds: int) -> list[object]:
    terms = terms or fewest_terms(cache(lambda bits: design(file, bits=bits)))
    bank, seconds = timed_designs(file, seeds, bits=terms)
    published = outcome(design(file, bits=terms, method="dlm"))
    return [
        file.stem,
        terms,
        outcome(bank),
        sum(bank.adders or ()),
        bank.engine,
        seconds,
        published,
    ]


def main() -> None:
    parser = parser_for(__doc__, seeds=3)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="reference filters")
    parser.add_argument("--terms", type=count, help="use this many, in place of the fewest")
    arguments = parser.parse_args()
    print_table(
        ["Filter", "Terms", "`Er`", "Adders", "Engine", "Median, s", "`--method dlm`"],
        (row_of(file, arguments.terms, arguments.seeds) for file in arguments.files),
    )


if __name__ == "__main__":
    launch(main)
