"""Print the median cost that dlmsat and its peers reach on OPB and KNF files.

Every solver is pinned to one core, and every model is checked. An empty cell is no solution.
"""

import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib.util import find_spec
from math import inf
from pathlib import Path
from statistics import median_high
from typing import NamedTuple

import dlmsat
from dlmsat.model.costs import as_given
from scripts.benchmarks.common import BenchmarkError, launch, parser_for, print_table, run_jobs
from scripts.benchmarks.linear.solvers import (
    UNSATISFIABLE,
    Answer,
    Call,
    by_cp_sat,
    by_dlmsat,
    by_highs,
    by_nupbo,
    by_printemps,
)

REFUTED = -1  # in place of a cost; stored costs are never negative

Solvers = dict[str, Callable[[Call], Answer]]


def cost_of(name: str, solver: Callable[[Call], Answer], call: Call) -> float:
    """Infinite without a model, or with a wrong one."""
    if (answer := solver(call)) == UNSATISFIABLE:
        return REFUTED
    cost = call.formula.evaluate(answer) if answer else inf
    if cost is None:
        print(f"{name} gave a wrong model of {call.path}", file=sys.stderr)
    return inf if cost is None else cost


class Row(NamedTuple):
    cells: list[str]
    costs: list[float]  # each solver's median


def median_of(costs: list[float], is_feasible: bool) -> float:
    """Where any run has found a model, a refutation is wrong and counts as no solution."""
    return median_high(inf if is_feasible and cost == REFUTED else cost for cost in costs)


def cell(formula: dlmsat.Formula, cost: float) -> str:
    if cost in (inf, REFUTED):
        return "" if cost == inf else "UNSAT"
    return f"{as_given(int(cost), formula):,}" if formula.weighted else "SAT"


def row_of(solvers: Solvers, seconds: float, seeds: int, path: Path) -> Row | None:
    try:
        formula = dlmsat.read(path)
    except dlmsat.InputError as error:
        print(f"left out: {error}", file=sys.stderr)
        return None
    clauses = zip(formula.clauses(), formula.weights(), strict=True)
    if any(weight and len(clause) != 1 for clause, weight in clauses):
        raise BenchmarkError(f"{path} has soft clauses that are not a linear objective")
    with tempfile.TemporaryDirectory() as folder:
        calls = [Call(path, formula, seconds, 1 + n, Path(folder)) for n in range(seeds)]
        costs = [[cost_of(*solver, call) for call in calls] for solver in solvers.items()]
    is_feasible = any(0 <= cost < inf for runs in costs for cost in runs)
    name = f"{path.parent.name}/{path.name.removeprefix('normalized-')[:12]}"
    medians = [median_of(runs, is_feasible) for runs in costs]
    return Row([name, *(cell(formula, cost) for cost in medians)], medians)


def with_totals(rows: Iterable[Row]) -> Iterator[list[object]]:
    feasible, best = [], []
    for cells, costs in rows:
        feasible.append([0 <= cost < inf for cost in costs])
        best.append([cost == min(costs) < inf for cost in costs])
        yield [*cells]
    if not feasible:
        raise BenchmarkError("none of the files could be read")
    yield ["Feasible", *map(sum, zip(*feasible, strict=True))]
    yield ["Best, with ties", *map(sum, zip(*best, strict=True))]


def main() -> None:
    parser = parser_for(__doc__, time_limit=15, seeds=3, jobs=1)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--nupbo", metavar="COMMAND")
    parser.add_argument("--cp-sat", action="store_true", help="with 8 workers; needs ortools")
    parser.add_argument("--printemps", metavar="COMMAND", help="its competition program")
    parser.add_argument("--highs", action="store_true", help="alone, in one unbroken call")
    arguments = parser.parse_args()
    if arguments.cp_sat and not find_spec("ortools"):
        parser.error("--cp-sat needs the package ortools")
    solvers: Solvers = {"dlmsat": by_dlmsat}
    if arguments.nupbo:
        solvers["NuPBO"] = partial(by_nupbo, arguments.nupbo)
    if arguments.cp_sat:
        solvers["CP-SAT"] = by_cp_sat
    if arguments.printemps:
        solvers["PRINTEMPS"] = partial(by_printemps, arguments.printemps)
    if arguments.highs:
        solvers["HiGHS"] = by_highs
    compare = partial(row_of, solvers, arguments.time_limit, arguments.seeds)
    rows = filter(None, run_jobs(compare, arguments.files, arguments.jobs))
    print_table(["Instance", *solvers], with_totals(rows))


if __name__ == "__main__":
    launch(main)
