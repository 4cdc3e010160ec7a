"""Print what turns and phases cost the complete partner, and how well its work is estimated."""

import argparse
import resource
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from statistics import geometric_mean

from pysat.solvers import Cadical300

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, Index, Search, model_of
from dlmsat.sat.partner import Partner, options_for
from dlmsat.sat.formats.reading import read

SECONDS_PER_WORK = 3e-9
WORK_PER_CONFLICT = 1000  # for the local search that supplies the phases


def turns(formula: Formula, seed: int, most: int, phases: bool) -> Iterator[tuple[int, bytes]]:
    """Growing turns of ``most`` conflicts in all, each with local search's best so far."""
    search = Search(Index(formula, Budget()), {"algorithm": "dlm", "seed": seed})
    search.catch_up(Budget())
    for number in count():
        conflicts = min(most, int(1000 * 1.3**number))
        if phases:
            search.run(Budget(), WORK_PER_CONFLICT * conflicts)
        yield conflicts, search.best if phases else b""
        if not (most := most - conflicts):
            return


def through_partner(
    formula: Formula, seed: int, schedule: Iterator[tuple[int, bytes]]
) -> tuple[int, float]:
    """The conflicts, and the processor time divided by the estimate of it."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with Partner(formula, Budget(), seed=seed) as partner:
        any(partner.turn(conflicts, phases or None) is not None for conflicts, phases in schedule)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return partner.conflicts, seconds / (partner.work * SECONDS_PER_WORK)


def with_forced_phases(formula: Formula, seed: int, schedule: Iterator[tuple[int, bytes]]) -> int:
    """The conflicts if the phases are simply set."""
    with Cadical300() as solver:
        solver.configure(options_for(formula, seed))
        solver.set_phases([formula.variables])  # declares the variables
        solver.append_formula(formula)
        for conflicts, phases in schedule:
            solver.set_phases(model_of(phases))
            solver.conf_budget(conflicts)
            if solver.solve_limited() is not None:
                break
        return int(solver.accum_stats()["conflicts"])


def measure(formula: Formula, seed: int, most: int) -> list[float]:
    whole, _ = through_partner(formula, seed, iter([(most, b"")]))
    sliced, misjudgement = through_partner(formula, seed, turns(formula, seed, most, False))
    scouted, _ = through_partner(formula, seed, turns(formula, seed, most, True))
    forced = with_forced_phases(formula, seed, turns(formula, seed, most, True))
    return [*(max(1, conflicts) for conflicts in (whole, sliced, scouted, forced)), misjudgement]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formulas", nargs="+", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--conflicts", type=int, default=200_000, help="the most for one run")
    arguments = parser.parse_args()
    print("| Formula | One call | Turns | Turns, scouts | Turns, forced phases | Time / estimate |")
    print("|---|--:|--:|--:|--:|--:|")
    for path in arguments.formulas:
        formula = read(path)
        runs = [measure(formula, seed, arguments.conflicts) for seed in range(arguments.seeds)]
        *conflicts, ratio = map(geometric_mean, zip(*runs, strict=True))
        cells = " | ".join(f"{number:,.0f}" for number in conflicts)
        print(f"| {path.name.partition('.cnf')[0]} | {cells} | {ratio:.1f} |", flush=True)


if __name__ == "__main__":
    main()
