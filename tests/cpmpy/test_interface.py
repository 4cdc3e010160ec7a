"""Statuses, limits, hints, options and bad input."""

import doctest
import random
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import pytest

import dlmsat.cpmpy
from dlmsat import InputError, UsageError
from dlmsat.model.encoding.encoder import Encoder
from dlmsat.portfolio.solving import run

cp = pytest.importorskip("cpmpy")
NotSupportedError = cp.exceptions.NotSupportedError


def solver_of(*constraints, **objective):
    return cp.SolverLookup.get("dlmsat", cp.Model(*constraints, **objective))


def status_of(solver):
    return solver.status().exitstatus.name


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_the_guide_runs():
    page = Path(__file__).parents[2] / "docs" / "cpmpy.md"
    examples = page.read_text().replace("```", "")
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, str(page), 0)
    results = doctest.DocTestRunner().run(test)
    assert results.attempted and not results.failed


def test_importing_patches_nothing_and_registering_twice_adds_one_name():
    done = python("import cpmpy, dlmsat.cpmpy.solver; print(cpmpy.SolverLookup.base_solvers())")
    assert "ortools" in done.stdout and "dlmsat" not in done.stdout
    dlmsat.cpmpy.register()
    names = [name for name, _ in cp.SolverLookup.base_solvers()]
    assert names.count("dlmsat") == 1 and names[0] == "ortools"


def test_a_missing_cpmpy_is_named():
    done = python("import sys, dlmsat.cpmpy as d; sys.modules['cpmpy'] = None; d.register()")
    assert "ModuleNotFoundError: dlmsat.cpmpy needs CPMpy" in done.stderr


def test_a_limit_gives_the_best_solution_and_no_proof():
    r, x, costs = random.Random(1), cp.boolvar(shape=300), []
    rules = [cp.any(x[r.sample(range(300), 5)]) for _ in range(1500)]
    solver = solver_of(rules, minimize=cp.sum(x))
    assert solver.native_model.rows == 0
    assert solver.solve(time_limit=1, display=lambda: costs.append(x.value().sum()))
    assert status_of(solver) == "FEASIBLE" and all(rule.value() for rule in rules)
    assert costs == sorted(costs, reverse=True) and costs[-1] == solver.objective_value()


def test_a_limit_without_an_answer_is_unknown_and_clears_the_values():
    r, x = random.Random(1), cp.boolvar(shape=700)
    solver = solver_of(x[0])
    assert solver.solve() and status_of(solver) == "FEASIBLE"
    solver += [cp.any(r.choice([v, ~v]) for v in r.sample(list(x), 3)) for _ in range(3300)]
    assert not solver.solve(time_limit=0.2) and status_of(solver) == "UNKNOWN"
    assert x[0].value() is None
    with pytest.raises(UsageError, match="not after UNKNOWN"):
        solver.get_core()
    assert solver.solveAll(time_limit=0.1) == 0 and status_of(solver) == "UNKNOWN"


def test_a_hard_call_in_a_series_goes_on_to_the_engines_that_count(monkeypatch):
    monkeypatch.setattr("dlmsat.cpmpy.searching.CONFLICTS_OF_FIRST_TRY", 100)
    solver = solver_of()
    assert solver.solve()
    solver += cp.AllDifferent(cp.intvar(1, 15, shape=16))
    assert not solver.solve(time_limit=60) and status_of(solver) == "UNSATISFIABLE"


def test_the_native_model_keeps_integers_and_conditions_and_may_be_added_to():
    x, y, b = cp.intvar(-3, 900), cp.intvar(0, 5), cp.boolvar()
    solver = solver_of(b.implies(x + 2 * y <= 7), x != y)
    model, (own_x, own_y, own_b) = solver.native_model, solver.solver_vars([x, y, b])
    assert model.columns() == {own_x: ("integer", -3, 900), own_y: ("integer", 0, 5)}
    assert (model.variables, len(model), solver.solver_var(~b)) == (3, 0, -own_b)
    assert [each[:5] for each in model.general_constraints()] == [
        ([(1, (own_x,)), (2, (own_y,))], None, 7, (own_b,), "within"),
        ([(1, (own_x,)), (-1, (own_y,))], 0, 0, (), "differs"),
    ]
    model.add_linear({own_x: 1}, lower=6)
    assert solver.solveAll(assumptions=[b]) == 2
    model.add_linear({own_x: 1, model.real(0, 0.5): 1}, lower=6.75)  # this has no clause view
    assert solver.solve(assumptions=[b]) and (x.value(), y.value()) == (7, 0)


def test_colouring_and_precedences_need_no_rows():
    x = cp.intvar(0, 20, shape=5)
    rules = [a != b for a, b in combinations(x, 2)], (x[0] + 3 <= x[1]) | (x[1] + 4 <= x[0])
    encoder = Encoder(solver_of(rules, minimize=cp.max(x)).native_model)
    assert list(encoder.steps()) and len(encoder.formula) > 0 and encoder.formula.rows == 0


def test_nested_sums_need_no_variables_of_their_own():
    x, used = cp.boolvar(shape=4), cp.boolvar()
    solver = solver_of(
        cp.sum(x * [3, 4, 5, 6]) <= 10 * used, minimize=99 - cp.sum(x * [1, 5, 2, 4])
    )
    assert solver.solve() and solver.objective_value() == 90
    assert (solver.native_model.variables, solver.native_model.rows) == (5, 1)


@pytest.mark.parametrize("most", [7, 100, 10**9])
def test_a_feasible_hint_is_kept_unless_it_is_beaten(most):
    x, spare = cp.intvar(0, most, shape=3), cp.boolvar()
    solver = solver_of(cp.AllDifferent(x), cp.sum(x) >= 9)
    solver.solution_hint(x, [5, 7, 2])
    assert solver.solve() and list(x.value()) == [5, 7, 2]
    solver.minimize(spare)
    solver.solution_hint([x, ~spare], [[6, 1, 4], True])
    assert solver.solve() and list(x.value()) == [6, 1, 4] and solver.engine == "start"
    solver.solution_hint(x, [3, 3, -1])
    assert solver.solve() and len(set(x.value())) == 3


def test_a_solution_limit_and_the_solver_afterwards():
    solver = solver_of(cp.AllDifferent(cp.intvar(1, 3, shape=3)))
    assert solver.solveAll(solution_limit=4) == 4 and status_of(solver) == "FEASIBLE"
    assert solver.solveAll(threads=2, exact=True) == 6 and status_of(solver) == "OPTIMAL"


def test_user_vars_are_the_variables_that_get_values_and_tell_solutions_apart():
    x, y, free = cp.intvar(0, 2), cp.intvar(0, 2), cp.boolvar()
    solver, seen = solver_of(x >= 1), set()
    assert solver.user_vars == {x}
    solver.user_vars |= {y, ~free}
    assert solver.solveAll(lambda: seen.add((x.value(), y.value(), free.value()))) == 12
    assert len(seen) == 12
    solver.user_vars.discard(x)
    assert solver.solveAll() == 6
    solver.user_vars.add(x + y)
    with pytest.raises(InputError, match="user_vars"):
        solver.solve()


def test_a_partial_objective_binds_only_while_it_is_the_objective():
    x = cp.intvar(0, 3)
    solver = solver_of(minimize=cp.cpm_array([5, 4, 6])[x] - 6 // x)
    assert solver.solveAll() == 1 and (x.value(), solver.objective_value()) == (1, -2)
    for goal, best in (x, 0), (-x, 3):
        solver.minimize(goal)
        assert solver.solve() and x.value() == best
    solver.minimize(x // cp.intvar(0, 0))
    assert not solver.solve() and status_of(solver) == "UNSATISFIABLE"


def test_at_a_limit_solve_all_claims_no_more_than_it_knows():
    solver = solver_of(cp.any(cp.boolvar(shape=60)))
    assert solver.solveAll(time_limit=0.5) > 0 and status_of(solver) == "FEASIBLE"
    r, x = random.Random(1), cp.boolvar(shape=300)
    solver = solver_of([cp.any(x[r.sample(range(300), 5)]) for _ in range(1500)], minimize=sum(x))
    assert solver.solveAll(time_limit=0.5) == 0 and status_of(solver) == "UNKNOWN"


def test_a_call_has_its_own_options_and_else_the_solvers(monkeypatch):
    seen = []

    def spy(formula, settings, budget, **more):
        seen.append((settings.seed, settings.threads, settings.exact))
        return run(formula, settings, budget, **more)

    monkeypatch.setattr("dlmsat.cpmpy.searching.run", spy)
    solver = cp.SolverLookup.get("dlmsat", cp.Model(minimize=cp.intvar(2, 5)), seed=7)
    assert solver.solve(threads=2, exact=True) and solver.solve(seed=1)
    assert seen == [(7, 2, True), (1, 1, False)]


@pytest.mark.parametrize("fault", ["direct", "too large", "same name"])
def test_a_refused_constraint_leaves_nothing_behind(fault):
    x, y = cp.intvar(0, 5, name="x"), cp.intvar(0, 5, name="y")
    big = cp.intvar(0, 2**40 - 1, shape=3)
    bad, cause = {
        "direct": (cp.DirectConstraint("AddBoolOr", [x]), "cannot take"),
        "too large": (cp.sum([2**22 + 1, 2**22 - 1, 2**22 + 3] * big) == 2**61, "limit|more than"),
        "same name": (cp.intvar(0, 9, name="x") + y >= 1, "different bounds"),
    }[fault]
    solver, shared = solver_of(x >= 1), (x + y == 9) | (cp.max([x, y]) == 1)
    with pytest.raises((NotSupportedError, InputError), match=cause):
        solver += [x <= 2, shared, bad]
    assert solver.solveAll() == 5
    solver += shared
    assert solver.solveAll() == 4


def test_bad_arguments_are_named():
    x = cp.intvar(0, 5)
    solver = solver_of(x > 1)
    for options in {"time_limit": 0}, {"threads": -1}, {"workers": 2}, {"seed": -1}:
        with pytest.raises(UsageError, match=next(iter(options))):
            solver.solve(**options)
    with pytest.raises(NotSupportedError, match="Boolean variable"):
        solver.solve(assumptions=[x > 2])
    with pytest.raises(InputError, match="1 variables and 2 values"):
        solver.solution_hint([x], [1, 2])
    assert solver.solve()
