"""Write seeded families of formulas, a folder for each, to `tuning` and `held-out`.

Some need `cnfgen` on the PATH. The families named `no-...` are unsatisfiable, or nearly always so.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

from scripts.benchmarks.common import DLMSAT, launch, parser_for, run_command
from scripts.benchmarks.sat.families.circuits import Clauses, factoring, miter, preimage, sums
from scripts.benchmarks.sat.families.planted import (
    by_true_literals,
    latin_square,
    model_rb,
    partitions,
    q_hidden,
)

Recipe = str | Callable[[Random], Clauses]
"""A command with a place for the seed, or a function."""


def uniform(length: int, variables: int, ratio: float) -> str:
    sizes = f"-k {length} -n {variables} -m {round(ratio * variables)}"
    return f"dlmsat generate uniform {sizes} --seed {{}}"


def cnfgen(arguments: str) -> str:
    return f"cnfgen --seed {{}} {arguments} -T shuffle"


def beside_3_sat(random: Random, variables: int, ratio: float, bits: int) -> Clauses:
    """Factoring and a random formula side by side: each half is easy for one kind of engine."""
    circuit = factoring(random, bits)
    first = 1 + max(abs(literal) for clause in circuit for literal in clause)
    scopes = (random.sample(range(variables), 3) for _ in range(round(ratio * variables)))
    return circuit + [[random.choice((1, -1)) * (first + v) for v in scope] for scope in scopes]


TUNING: dict[str, Recipe] = {
    "3-sat-5k": uniform(3, 5000, 4.15),
    "3-sat-100k": uniform(3, 100_000, 4.0),
    "5-sat-300": uniform(5, 300, 20),
    "5-sat-20k": uniform(5, 20_000, 18),
    "7-sat-120": uniform(7, 120, 80),
    "7-sat-2k": uniform(7, 2000, 60),
    "q-hidden-3": lambda random: q_hidden(random, 130, 5.5, 3, 0.4),
    "barthel": lambda random: by_true_literals(random, 500, 4.3, 1, 0.261, 0.737),
    "partitions": partial(partitions, groups=44),
    "colouring-5": "dlmsat generate colouring -n 400 -m 2600 -k 5 --seed {}",
    "latin-square": partial(latin_square, order=35, holes=0.42),
    "sums": partial(sums, words=24, bits=12),
    "factoring-11": partial(factoring, bits=11),
    "factoring-18": partial(factoring, bits=18),
    "two-halves": partial(beside_3_sat, variables=1000, ratio=4.1, bits=10),
    "waerden": cnfgen("vdw 176 5 5"),
    "clique": cnfgen("kclique 13 gnp 120 .5 plantclique 13"),
    "xor": cnfgen("randkxor -p 3 130 130"),
    "no-miter": partial(miter, words=5, bits=10),
    "no-tseitin": cnfgen("tseitin randomodd gnd 26 4"),
    "no-colouring": cnfgen("kcolor 4 gnm 170 800"),
    "no-ordering": cnfgen("op 60"),
    "no-parity": cnfgen("parity 13"),
}
HELD_OUT: dict[str, Recipe] = {
    "4-sat-3k": uniform(4, 3000, 9.4),
    "6-sat-200": uniform(6, 200, 39.5),
    "5-sat-100k": uniform(5, 100_000, 16),
    "q-hidden-5": lambda random: q_hidden(random, 100, 22, 5, 0.8),
    "model-rb": partial(model_rb, variables=40, values=19),
    "colouring-3": "dlmsat generate colouring -n 600 -m 1380 -k 3 --seed {}",
    "preimage": partial(preimage, rounds=5, bits=12),
    "ramsey": cnfgen("ram 4 5 23"),
    "dominating-set": cnfgen("domset 12 gnd 100 10"),
    "no-stones": cnfgen("stone 8 pyramid 5"),
    "no-isomorphism": cnfgen("iso gnd 44 4 -e gnd 44 4"),
    "no-binary-pigeons": cnfgen("bphp 12 11"),
    "no-local-minimum": cnfgen("cpls 8 16 16"),
}


def text_of(recipe: Recipe, seed: int) -> str:
    if isinstance(recipe, str):
        program, *words = recipe.format(seed).split()
        return run_command(
            *(DLMSAT if program == "dlmsat" else [program]), *words, expect=[0]
        ).output
    clauses = recipe(Random(seed))
    variables = max(abs(literal) for clause in clauses for literal in clause)
    lines = (" ".join(map(str, [*clause, 0])) for clause in clauses)
    return "\n".join([f"p cnf {variables} {len(clauses)}", *lines, ""])


def main() -> None:
    parser = parser_for(__doc__, seeds=3)
    parser.add_argument("folder", type=Path)
    parser.add_argument("families", nargs="*", help="(default: all)")
    parser.add_argument("--first-seed", type=int, default=1, help="(default: 1)")
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - {*TUNING, *HELD_OUT}:
        parser.error(f"no such family: {', '.join(sorted(unknown))}")
    for part, recipes in {"tuning": TUNING, "held-out": HELD_OUT}.items():
        for family in recipes.keys() & (arguments.families or recipes):
            (folder := arguments.folder / part / family).mkdir(parents=True, exist_ok=True)
            for seed in range(arguments.first_seed, arguments.first_seed + arguments.seeds):
                (folder / f"{family}-{seed}.cnf").write_text(text_of(recipes[family], seed))


if __name__ == "__main__":
    launch(main)
