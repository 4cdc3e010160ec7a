"""Write a seeded instance. The same command always gives the same file.

examples:
  dlmsat generate planted --variables 1000 --seed 1 | dlmsat -
  dlmsat generate set-cover --sets 5000 --elements 500 -o cover.wcnf.xz
"""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from dlmsat.cli.arguments import add_shared, natural, positive
from dlmsat.common.errors import UsageError
from dlmsat.common.files import replacing, require_writable
from dlmsat.common.kinds import FORMULA
from dlmsat.generators import families

# Clauses per variable at which about half of the uniform formulas are satisfiable, by length.
THRESHOLDS = {2: 1.0, 3: 4.26, 4: 9.93, 5: 21.12, 6: 43.37, 7: 87.79}


def threshold_clauses(sizes: dict[str, int]) -> int:
    if sizes["length"] not in THRESHOLDS:
        raise UsageError(f"give --clauses for clauses of length {sizes['length']}")
    return round(THRESHOLDS[sizes["length"]] * sizes["variables"])


class Size(NamedTuple):
    """A whole-number option, whose default may follow from the options before it."""

    name: str
    letter: str
    help: str
    default: int | Callable[[dict[str, int]], int]
    type: Any = positive


class Kind(NamedTuple):
    make: Callable[..., families.Instance]
    help: str
    sizes: list[Size]


K_SAT = [
    Size("variables", "n", "number of variables", 250),
    Size("length", "k", "literals in a clause", 3),
    Size("clauses", "m", "default: at the satisfiability threshold", threshold_clauses, natural),
]
GRAPH = [
    Size("vertices", "n", "number of vertices", 100),
    Size("edges", "m", "default: twice the vertices", lambda sizes: 2 * sizes["vertices"], natural),
]
COLOURS = Size("colours", "k", "number of colours", 3)
WEIGHT = Size("max-weight", "w", "weights are uniform from 1 to this", 100)
COVER = [
    Size("sets", "n", "number of sets", 100),
    Size("elements", "m", "default: twice the sets", lambda sizes: 2 * sizes["sets"], natural),
    Size("covers", "k", "sets that hold each element", 5),
]
KINDS = {
    "uniform": Kind(partial(families.k_sat, planted=False), "uniform random k-SAT", K_SAT),
    "planted": Kind(partial(families.k_sat, planted=True), "k-SAT with a hidden model", K_SAT),
    "colouring": Kind(
        partial(families.colouring, planted=True),
        "colouring of a graph with a hidden solution",
        [*GRAPH, COLOURS],
    ),
    "uniform-colouring": Kind(
        partial(families.colouring, planted=False),
        "colouring of a uniform random graph",
        [*GRAPH, COLOURS],
    ),
    "set-cover": Kind(families.set_cover, "weighted set cover", [*COVER, WEIGHT]),
    "max-cut": Kind(families.max_cut, "weighted maximum cut", [*GRAPH, WEIGHT]),
    "independent-set": Kind(families.independent_set, "weighted independent set", [*GRAPH, WEIGHT]),
}


def configure_kind(parser: argparse.ArgumentParser, kind: Kind) -> None:
    for size in kind.sizes:
        default = "" if callable(size.default) else f" (default: {size.default})"
        flags = f"-{size.letter}", f"--{size.name}"
        parser.add_argument(
            *flags, dest=size.name, type=size.type, metavar="N", help=size.help + default
        )
    add_shared(parser, "seed")
    parser.add_argument(
        "-o",
        "--out",
        default="-",
        metavar="FILE",
        help="default: standard output; .gz, .bz2, .xz and .zst compress",
    )
    parser.set_defaults(header=True)
    if WEIGHT in kind.sizes:
        parser.add_argument(
            "--no-header",
            dest="header",
            action="store_false",
            help="write the WCNF format of 2022, with 'h' before hard clauses",
        )


def configure(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", metavar="KIND", required=True)
    for name, kind in KINDS.items():
        configure_kind(kinds.add_parser(name, help=kind.help, description=kind.help), kind)


def chosen_sizes(kind: Kind, arguments: argparse.Namespace) -> dict[str, int]:
    sizes: dict[str, int] = {}
    for size in kind.sizes:
        value = getattr(arguments, size.name)
        if value is None:
            value = size.default(sizes) if callable(size.default) else size.default
        sizes[size.name] = value
    return sizes


def run(arguments: argparse.Namespace) -> int:
    require_writable(arguments.out, kind=FORMULA)
    kind = KINDS[arguments.kind]
    sizes = chosen_sizes(kind, arguments)
    keywords = {name.replace("-", "_"): value for name, value in sizes.items()}
    instance = kind.make(arguments.seed, **keywords)
    options = "".join(f" --{name} {value}" for name, value in sizes.items())
    options += f" --seed {arguments.seed}" + ("" if arguments.header else " --no-header")
    with replacing(arguments.out, "wb", kind=FORMULA) as file:
        file.write(f"c dlmsat generate {arguments.kind}{options}\n".encode())
        families.write(instance, file, header=arguments.header)
    return 0
