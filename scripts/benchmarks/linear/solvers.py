"""dlmsat and its peers, each called once on a linear problem.

dlmsat reads the file as it is stored. A peer gets a plain copy in its own format, or its model,
before the clock starts. CP-SAT and HiGHS run in processes of their own, since OR-tools brings a
copy of HiGHS that may clash with highspy's.
"""

import json
import shlex
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dlmsat import Formula
from dlmsat._core import values_of
from dlmsat.common.highs import pass_model
from dlmsat.model.matrix import Matrix
from scripts.benchmarks.common import (
    DLMSAT,
    GRACE_SECONDS,
    BenchmarkError,
    run_command,
    run_function,
)
from scripts.benchmarks.linear.formats import (
    Terms,
    as_opb,
    as_wecnf,
    constraints,
    objective,
    over_variables,
)

UNSATISFIABLE = b"unsatisfiable"

# With one worker CP-SAT runs neither local search nor LNS. Eight do better even on one core.
CP_SAT_WORKERS = 8

Answer = bytes | None
"""The values of the variables, UNSATISFIABLE, or nothing."""


class Call(NamedTuple):
    path: Path
    formula: Formula
    seconds: float
    seed: int
    folder: Path  # for scratch files; the calls on one formula share it

    def copy(self, name: str, lines_of: Callable[[Formula], list[str]]) -> str:
        if not (path := self.folder / name).exists():
            path.write_text("\n".join(lines_of(self.formula)) + "\n")
        return name

    def output_of(self, command: str, *arguments: object) -> list[str]:
        words = [*shlex.split(command), *arguments]
        return run_command(*words, limit=self.seconds, folder=self.folder).output.splitlines()


def by_dlmsat(call: Call) -> Answer:
    options = ["--json", "--seed", call.seed, "--time-limit", call.seconds]
    limit = call.seconds + GRACE_SECONDS
    lines = run_command(*DLMSAT, call.path, *options, limit=limit).output.splitlines()
    if not lines:
        raise BenchmarkError(f"dlmsat gave no answer on {call.path}")
    result = json.loads(lines[-1])
    if result["status"] == "UNSATISFIABLE":
        return UNSATISFIABLE
    return result["model"] and values_of(result["model"], call.formula.variables)


def by_nupbo(command: str, call: Call) -> Answer:
    lines = call.output_of(command, call.copy("copy.wecnf", as_wecnf), call.seed)
    words = next((line.split()[1:] for line in lines if line[:3] in ("s 0", "s 1")), [])
    return bytes([0, *map(int, words)]) if len(words) == call.formula.variables else None


def by_printemps(command: str, call: Call) -> Answer:
    options = ["-t", call.seconds, "-j", 1, "-r", call.seed]
    lines = call.output_of(command, call.copy("copy.opb", as_opb), *options)
    words = [word for line in lines if line.startswith("v ") for word in line.split()[1:]]
    literals = [int(word.replace("x", "")) for word in words]
    return values_of(literals, call.formula.variables) if literals else None


def by_cp_sat(call: Call) -> Answer:
    """The caller pins this process to one core, which all the workers then share."""
    return run_function(solve_with_cp_sat, call)


def solve_with_cp_sat(call: Call) -> Answer:
    from ortools.sat.python import cp_model

    formula, model, solver = call.formula, cp_model.CpModel(), cp_model.CpSolver()
    variables = [model.new_bool_var("") for _ in range(formula.variables)]

    def sum_of(terms: Terms) -> cp_model.LinearExprT:
        terms, constant = over_variables(terms)
        chosen = [variables[x - 1] for _, x in terms]
        return cp_model.LinearExpr.weighted_sum(chosen, [a for a, _ in terms]) + constant

    for terms, least, most in constraints(formula):
        model.add_linear_constraint(sum_of(terms), least, most)
    if formula.weighted:
        model.minimize(sum_of(objective(formula)))
    solver.parameters.num_workers, solver.parameters.random_seed = CP_SAT_WORKERS, call.seed
    solver.parameters.max_time_in_seconds = call.seconds
    status = solver.solve(model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return bytes([0, *map(solver.value, variables)])
    return UNSATISFIABLE if status == cp_model.INFEASIBLE else None


def by_highs(call: Call) -> Answer:
    """HiGHS may overrun its time limit and be killed, so it saves each answer in a file."""
    (saved := call.folder / "highs-answer").unlink(missing_ok=True)
    arguments = Matrix(call.formula), call.seconds, call.seed, saved
    run_function(solve_with_highs, *arguments, limit=call.seconds + GRACE_SECONDS)
    return saved.read_bytes() if saved.exists() else None


def solve_with_highs(matrix: Matrix, seconds: float, seed: int, saved: Path) -> None:
    import highspy

    def save(answer: bytes) -> None:
        saved.with_suffix(".new").write_bytes(answer)
        saved.with_suffix(".new").replace(saved)

    def save_if_in_time(event: Any) -> None:
        if event.data_out.running_time <= seconds:
            save(matrix.values_in(np.array(event.data_out.mip_solution)))

    highs = highspy.Highs()
    # With its default gap, HiGHS would stop within 0.01% of the optimum.
    options = {"threads": 1, "time_limit": float(seconds), "random_seed": seed, "mip_rel_gap": 0.0}
    for name, value in {"output_flag": False, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise BenchmarkError(f"HiGHS does not take the option {name} = {value}")
    if pass_model(highs, matrix.program) == highspy.HighsStatus.kError:
        print("HiGHS refuses a model, which counts as no solution", file=sys.stderr)
        return
    highs.cbMipImprovingSolution.subscribe(save_if_in_time)
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        save(matrix.values_in(np.array(highs.getSolution().col_value)))
    elif highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        save(UNSATISFIABLE)
