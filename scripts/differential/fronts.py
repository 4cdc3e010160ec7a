"""Each way to hand dlmsat a problem, and what it then claims."""

import io
import json
import pickle
from collections.abc import Iterator
from contextlib import redirect_stdout
from decimal import Decimal
from random import Random
from tempfile import NamedTemporaryFile
from typing import NamedTuple

from problems import Problem, Terms, as_row, literals

import dlmsat
from dlmsat.cli import main
from dlmsat.maxsat import MaxSAT
from dlmsat.solvers import Solver

SECONDS = 0.15


class Answer(NamedTuple):
    """``prover`` says that the model is optimal or, if there is none, that no model exists."""

    model: list[int] | None
    cost: int | None = None
    bound: int | None = None
    prover: str | None = None
    assumptions: tuple[int, ...] = ()


def formula_of(problem: Problem, weighted: bool) -> dlmsat.Formula:
    formula = dlmsat.Formula(problem.clauses, problem.variables)
    for row in problem.rows:
        formula.add_linear(*row)
    for clause, weight in problem.soft * weighted:
        formula.add_clause(clause, weight)
    return formula


def at_mosts(problem: Problem) -> Iterator[tuple[list[int], int, list[int]]]:
    for terms, lower, upper in problem.rows:
        for sign, bound in (-1, lower), (1, upper):
            if bound is not None:
                yield [x for _, x in terms], sign * bound, [sign * a for a, _ in terms]


def text_of(problem: Problem) -> str:
    """OPB if that can state the problem, and otherwise wcnf+."""
    if any(len(clause) > 1 for clause, _ in problem.soft):
        lines = [f"h {' '.join(map(str, clause))} 0" for clause in problem.clauses]
        lines += [f"{weight} {' '.join(map(str, clause))} 0" for clause, weight in problem.soft]
        for chosen, bound, weights in at_mosts(problem):
            terms = (f"{a}*{x}" for a, x in zip(weights, chosen, strict=True))
            lines.append(f"h w {' '.join(terms)} <= {bound}")
        return "\n".join([*lines, f"0 {problem.variables} 0\n"])

    def spelled(terms: Terms) -> str:
        return " ".join(f"{a:+} {'~' * (x < 0)}x{abs(x)}" for a, x in terms)

    lines = [f"min: {spelled([(weight, -unit) for (unit,), weight in problem.soft])} ;"]
    for terms, lower, upper in [*map(as_row, problem.clauses), *problem.rows]:
        bounds = [("=", lower)] if lower == upper else [(">=", lower), ("<=", upper)]
        lines += [f"{spelled(terms)} {sign} {k} ;" for sign, k in bounds if k is not None]
    return "\n".join(lines)


def by_function(problem: Problem, random: Random) -> Iterator[Answer]:
    formula = formula_of(problem, weighted=random.random() < 0.75)
    result = dlmsat.solve(formula, seed=random.randrange(99), time_limit=SECONDS)
    prover = result.engine if result.status == "UNSATISFIABLE" else result.proved_by
    yield Answer(result.model, result.cost, result.lower_bound, prover)


def by_decimals(problem: Problem, random: Random) -> Iterator[Answer]:
    """The weights have another unit, and a huge weight stands in place of each hard clause."""
    unit = Decimal(random.choice(["0.01", "0.125", "1e-12", "1e9"]))
    huge = random.choice([None, 1e30, 10**40]) if problem.optimum([]) is not None else None
    formula = dlmsat.Formula(variables=problem.variables, weighted=True)
    for clause in problem.clauses:
        formula.add_clause(clause, huge)
    for clause, weight in problem.soft:
        formula.add_clause(clause, weight * unit)
    for row in problem.rows:
        formula.add_linear(*row)
    result = dlmsat.solve(formula, seed=random.randrange(99), time_limit=SECONDS)
    prover = result.engine if result.status == "UNSATISFIABLE" else result.proved_by
    if result.cost is None or (result.cost >= 10**30 and not prover):
        yield Answer(None, prover=prover)
    else:
        yield Answer(result.model, result.cost / unit, result.lower_bound / unit, prover)


def by_command(problem: Problem, random: Random) -> Iterator[Answer]:
    with NamedTemporaryFile("w", suffix=".wcnf") as file, redirect_stdout(io.StringIO()) as output:
        print(text_of(problem), file=file, flush=True)
        main([file.name, "--json", f"--seed={random.randrange(99)}", f"--time-limit={SECONDS}"])
    fields = json.loads(output.getvalue())
    prover = fields["engine"] if fields["status"] == "UNSATISFIABLE" else fields.get("proved_by")
    yield Answer(fields["model"], fields["cost"], fields.get("lower_bound"), prover)


def by_maxsat(problem: Problem, random: Random) -> Iterator[Answer]:
    """The last constraints come after a first call, whose bound and cores must stay true."""
    rows, late = list(at_mosts(problem)), random.randint(0, 2)
    start = dlmsat.Formula(problem.clauses[late:], problem.variables, weighted=True)
    with MaxSAT(start, seed=random.randrange(99), time_limit=SECONDS) as solver:
        for clause, weight in problem.soft:
            solver.add_clause(clause, weight)
        for row in rows[late:]:
            solver.add_atmost(*row)
        if late:
            solver.compute()
        for clause in problem.clauses[:late]:
            solver.add_clause(clause)
        for row in rows[:late]:
            solver.add_atmost(*row)
        model = solver.compute()
        prover = (solver._result.proved_by if model else solver.engine) if solver.proved else None
        yield Answer(model, solver.cost if model else None, None, prover)


def by_solver(problem: Problem, random: Random) -> Iterator[Answer]:
    """Constraints and variables come between calls. A core must clash by itself."""
    partner = random.choice(["dlm", "dlm", "gluecard4", "cadical195"])
    solver = Solver(partner, seed=random.randrange(99), time_limit=SECONDS)
    if partner == "cadical195":
        solver.activate_atmost()
    for row in at_mosts(problem):
        solver.add_atmost(*row)
        if random.random() < 0.3:
            solver.solve_limited()
    solver.append_formula([*problem.clauses, [problem.variables, -problem.variables]])
    if random.random() < 0.2:
        solver = pickle.loads(pickle.dumps(solver))
    for count in 0, 2, 6:
        assumed = tuple(literals(random, range(1, problem.variables + 1), count))
        if solver.solve_limited(assumed) is False:
            core = tuple(solver.get_core() or ())
            assert set(core) <= set(assumed), f"the core {core} is no part of {assumed}"
            yield Answer(None, prover=solver.engine, assumptions=core)
        else:
            yield Answer(solver.get_model(), assumptions=assumed)


FRONTS = {
    "solve": by_function,
    "decimals": by_decimals,
    "command": by_command,
    "MaxSAT": by_maxsat,
    "Solver": by_solver,
}
