"""Count how often HiGHS's runs err, by family and magnitude, to decide where a verdict counts.

A run errs if its bound is above the cost of a known solution. The exit status is 1 if both err on
a program that `is_well_scaled` admits.
"""

import argparse
import sys
from collections import Counter
from math import inf
from random import Random

from families import HARD, hard
from programs import TOLERANCE, Program, Reference, exact
from stating import formula_of

from dlmsat._core import decimals_of, is_plain
from dlmsat.engines.backends.counted import CountedRun
from dlmsat.engines.backends.verdicts import is_well_scaled
from dlmsat.model.matrix import Matrix
from dlmsat.task.task import incumbent_for

COLUMNS = [
    "programs",
    "first errs",
    "second errs",
    "both err",
    "admitted",
    "admitted, and both err",
]
SECONDS = 2


def outcomes(program: Program, options: dict[str, float], has_cutoff: bool) -> list[str]:
    """With ``has_cutoff``, the big Ms are cut as if a good solution were known."""
    if (optimum := Reference(program).optimum) == inf:
        return []
    formula = formula_of(program)
    if is_plain(formula):
        optimum = (optimum - exact(formula.offset)) * 10 ** decimals_of(formula)
    matrix, unit = Matrix(formula), incumbent_for(formula).exact_unit
    stated, _ = matrix.unconditional((), float(optimum + abs(optimum) / 8) if has_cutoff else inf)
    most = optimum + (exact(unit) / 2 if unit else TOLERANCE * abs(optimum) + exact(1e-9))
    found = ["programs", *["admitted"] * is_well_scaled(stated, matrix.is_switch, unit)]
    for seed, (presolve, fault) in enumerate([("choose", "first errs"), ("off", "second errs")]):
        own = {"presolve": presolve, "random_seed": seed, "time_limit": SECONDS}
        with CountedRun(stated, options | own, is_timed=False) as run:
            run.resume(bool)
        if run.ending != "stopped" and not run.warned and run.bound > most:
            found.append(fault)
    if {"first errs", "second errs"} <= set(found):
        found += ["both err", *[COLUMNS[-1]] * ("admitted" in found)]
    return found


def main() -> int:
    families = {family.__name__: family for family in HARD}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="for each line (default: 1000)")
    parser.add_argument("--first", type=int, default=0, help="seed (default: 0)")
    parser.add_argument("--powers", type=int, nargs="+", default=range(4, 8), help="of ten")
    parser.add_argument("--families", nargs="+", choices=families, default=families)
    parser.add_argument("--tolerance", type=float, default=1e-6, help="mip_feasibility_tolerance")
    arguments, faults = parser.parse_args(), 0
    options = {"mip_feasibility_tolerance": arguments.tolerance}
    print("| Family | Magnitude |", " | ".join(COLUMNS), "|\n|---|" + "--:|" * (1 + len(COLUMNS)))
    for power in arguments.powers:
        for name in arguments.families:
            counts = Counter[str]()
            for seed in range(arguments.first, arguments.first + arguments.count):
                program = hard(Random(f"{seed} {power}"), families[name], 10**power)
                counts.update(found := outcomes(program, options, has_cutoff=seed % 4 == 0))
                if COLUMNS[-1] in found:
                    print(f"seed {seed}: {program}", file=sys.stderr)
            print(f"| {name} | 1e{power} |", *(f"{counts[x]} |" for x in COLUMNS), flush=True)
            faults += counts[COLUMNS[-1]]
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
