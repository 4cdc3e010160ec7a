"""Print what dlmsat and its peers reach on OPB and KNF files, as Markdown.

Each solver runs on one thread, and every model is checked. dlmsat reads the file as it is
stored. A peer gets a plain copy in its own format, and CP-SAT its model, before the clock starts.
"""

import argparse
import json
import shlex
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache, partial
from math import inf
from pathlib import Path
from typing import Any

import dlmsat
from dlmsat import Formula
from dlmsat.sat._core import values_of
from dlmsat.sat.costs import as_given

GRACE_SECONDS = 5
UNSATISFIABLE = b"unsatisfiable"

Terms = list[tuple[int, int]]
Answer = bytes | None  # the values, UNSATISFIABLE or nothing
Solvers = dict[str, Callable[[Path, Formula, float, int, Path], Answer]]


def constraints(formula: Formula) -> Iterator[tuple[Terms, int, int]]:
    for clause, weight in zip(formula, formula.weights(), strict=True):
        if weight is None:
            yield [(1, literal) for literal in clause], 1, len(clause)
    yield from formula.linear_constraints()


def objective(formula: Formula) -> Terms:
    pairs = zip(formula, formula.weights(), strict=True)
    return [(weight, -literal) for (literal, *_), weight in pairs if weight]


def total_of(terms: Terms) -> int:
    return sum(coefficient for coefficient, _ in terms)


def over_variables(terms: Terms) -> tuple[Terms, int]:
    """The same sum with no negative literal, as terms and a constant."""
    constant = total_of([term for term in terms if term[1] < 0])
    return [(a, x) if x > 0 else (-a, -x) for a, x in terms], constant


def as_wecnf(formula: Formula) -> list[str]:
    def line(weight: int, terms: Terms, least: int) -> str:
        return f"{weight} {least} {' '.join(f'{a} {x}' for a, x in terms)} 0"

    top, lines = formula.total_weight + 1, []
    for terms, least, most in constraints(formula):
        lines.append(line(top, terms, least))
        if most < total_of(terms):
            lines.append(line(top, [(a, -x) for a, x in terms], total_of(terms) - most))
    lines += [line(weight, [(1, -literal)], 1) for weight, literal in objective(formula)]
    return [f"p wcnf {formula.variables} {len(lines)} {top}", *lines]


def as_opb(formula: Formula) -> list[str]:
    def line(terms: Terms, relation: str, bound: int) -> str:
        terms, constant = over_variables(terms)
        return f"{' '.join(f'{a:+} x{x}' for a, x in terms)} {relation} {bound - constant} ;"

    lines = []
    for terms, least, most in constraints(formula):
        lines.append(line(terms, "=" if least == most < total_of(terms) else ">=", least))
        if least < most < total_of(terms):
            lines.append(line([(-a, x) for a, x in terms], ">=", -most))
    goal = " ".join(f"{a:+} x{x}" for a, x in over_variables(objective(formula))[0])
    header = f"* #variable= {formula.variables} #constraint= {len(lines)}"
    return [header, *[f"min: {goal} ;"] * bool(goal), *lines]


def copy(path: Path, lines_of: Callable[[Formula], list[str]], formula: Formula) -> None:
    if not path.exists():
        path.write_text("\n".join(lines_of(formula)) + "\n")


def output_of(command: list[str], seconds: float, folder: Path) -> list[str]:
    with (folder / "output").open("w") as output:
        limit = ["timeout", f"--kill-after={GRACE_SECONDS}", str(seconds)]
        subprocess.run([*limit, *command], stdout=output, cwd=folder, check=False)
    return (folder / "output").read_text().splitlines()


def run_dlmsat(path: Path, formula: Formula, seconds: float, seed: int, folder: Path) -> Answer:
    command = [sys.executable, "-m", "dlmsat", str(path.resolve()), "--json", f"--seed={seed}"]
    lines = output_of([*command, f"--time-limit={seconds}"], seconds + GRACE_SECONDS, folder)
    result = json.loads(lines[-1])
    if result["status"] == "UNSATISFIABLE":
        return UNSATISFIABLE
    return result["model"] and values_of(result["model"], formula.variables)


def run_nupbo(
    command: str, path: Path, formula: Formula, seconds: float, seed: int, folder: Path
) -> Answer:
    copy(folder / "copy.wecnf", as_wecnf, formula)
    lines = output_of([*shlex.split(command), "copy.wecnf", str(seed)], seconds, folder)
    words = next((line.split()[1:] for line in lines if line[:3] in ("s 0", "s 1")), [])
    return bytes([0, *map(int, words)]) if len(words) == formula.variables else None


def run_printemps(
    command: str, path: Path, formula: Formula, seconds: float, seed: int, folder: Path
) -> Answer:
    copy(folder / "copy.opb", as_opb, formula)
    options = ["copy.opb", "-t", str(seconds), "-j", "1", "-r", str(seed)]
    lines = output_of([*shlex.split(command), *options], seconds, folder)
    words = [word for line in lines if line.startswith("v ") for word in line.split()[1:]]
    literals = [int(word.replace("x", "")) for word in words]
    return values_of(literals, formula.variables) if literals else None


@lru_cache(maxsize=1)
def cp_sat_model(path: Path) -> tuple[Any, list[Any]]:
    from ortools.sat.python import cp_model

    formula, model = dlmsat.read(path), cp_model.CpModel()
    variables = [model.new_bool_var("") for _ in range(formula.variables + 1)]

    def sum_of(terms: Terms) -> cp_model.LinearExprT:
        terms, constant = over_variables(terms)
        chosen = [variables[x] for _, x in terms]
        return cp_model.LinearExpr.weighted_sum(chosen, [a for a, _ in terms]) + constant

    for terms, least, most in constraints(formula):
        model.add_linear_constraint(sum_of(terms), least, most)
    if formula.weighted:
        model.minimize(sum_of(objective(formula)))
    return model, variables


def run_cp_sat(path: Path, formula: Formula, seconds: float, seed: int, folder: Path) -> Answer:
    from ortools.sat.python import cp_model

    (model, variables), solver = cp_sat_model(path), cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = 1, seed
    solver.parameters.max_time_in_seconds = seconds
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return bytes([0, *map(solver.value, variables[1:])])
    return UNSATISFIABLE if status == cp_model.INFEASIBLE else None


def cost_of(formula: Formula, answer: Answer) -> float:
    """Infinite without a model, or with a wrong one; -1 for a refutation."""
    if answer == UNSATISFIABLE:
        return -1
    cost = formula.evaluate(answer) if answer else None
    return inf if cost is None else cost


def cell(formula: Formula, cost: float) -> str:
    if cost in (inf, -1):
        return "" if cost == inf else "UNSAT"
    return f"{as_given(int(cost), formula):,}" if formula.weighted else "SAT"


def compared(
    solvers: Solvers, seconds: float, seeds: int, path: Path
) -> tuple[str, dict[str, float]] | None:
    """A line of the table, and each solver's median cost."""
    try:
        formula = dlmsat.read(path)
    except dlmsat.InputError as error:
        print(f"left out: {error}", file=sys.stderr)
        return None
    with tempfile.TemporaryDirectory() as folder:
        row = {
            name: statistics.median_high(
                cost_of(formula, run(path, formula, seconds, seed, Path(folder)))
                for seed in range(1, seeds + 1)
            )
            for name, run in solvers.items()
        }
    cells = " | ".join(cell(formula, cost) for cost in row.values())
    return f"| {path.parent.name}/{path.name.removeprefix('normalized-')[:12]} | {cells} |", row


def print_summary(rows: list[dict[str, float]]) -> None:
    def feasible(*names: str) -> list[dict[str, float]]:
        return [row for row in rows if any(0 <= row[name] < inf for name in names)]

    print("| Feasible |", " | ".join(str(len(feasible(name))) for name in rows[0]), "|")
    if rivals := [name for name in ("NuPBO", "CP-SAT") if name in rows[0]]:
        theirs = feasible(*rivals)
        level = sum(row["dlmsat"] <= min(row[name] for name in rivals) for row in theirs)
        print(f"\n{' or '.join(rivals)} is feasible on {len(theirs)}.", end=" ")
        print(f"On {level} of those dlmsat is at least as good as the better.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=15, help="(default: 15)")
    parser.add_argument("--seeds", type=int, default=3, help="to take the median of (default: 3)")
    parser.add_argument("--jobs", type=int, default=1, help="runs at once (default: 1)")
    parser.add_argument("--nupbo", metavar="COMMAND")
    parser.add_argument("--printemps", metavar="COMMAND", help="its competition program")
    parser.add_argument("--cp-sat", action="store_true", help="needs ortools")
    arguments = parser.parse_args()
    solvers: Solvers = {"dlmsat": run_dlmsat}
    if arguments.nupbo:
        solvers["NuPBO"] = partial(run_nupbo, arguments.nupbo)
    if arguments.cp_sat:
        solvers["CP-SAT"] = run_cp_sat
    if arguments.printemps:
        solvers["PRINTEMPS"] = partial(run_printemps, arguments.printemps)

    print(f"| Instance | {' | '.join(solvers)} |\n|---|{'--:|' * len(solvers)}")
    rows = []
    compare = partial(compared, solvers, arguments.time_limit, arguments.seeds)
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for line, row in filter(None, pool.map(compare, arguments.files)):
            print(line, flush=True)
            rows.append(row)
    print_summary(rows)


if __name__ == "__main__":
    main()
