"""AMPL files, and Pyomo as their writer and as the caller of the solver."""

import json
import sys
import time

import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dlmsat.cli import main, signals
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError
from dlmsat.optimize import minimize
from dlmsat.optimize._core import Run
from dlmsat.optimize.models.model import problem_of
from dlmsat.optimize.models.nl import NlReader

# Minimise (v0 - 3)^2 + v1 with v0 * v0 + v1 <= 4, for v0 in [0, 5] and an integer v1 in [0, 2].
NL = "\n".join(
    [
        *("g3 1 1 0", " 2 1 1 0 0", " 1 1", " 0 0", " 1 1 1", " 0 0 0 1", " 0 1 0 0 0", " 2 2"),
        *(" 0 0", " 0 0 0 0 0", "C0", "o2", "v0", "v0", "O0 0", "o5", "o0", "v0", "n-3", "n2"),
        *("x1", "0 1.5", "r", "1 4", "b", "0 0 5", "0 0 2", "k1", "1", "J0 2", "0 0", "1 1"),
        *("G0 2", "0 0", "1 1"),
    ]
)


def test_a_small_file():
    result = minimize(NlReader(NL).model(), max_evaluations=500)
    assert result.x == pytest.approx([2, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("g3", "b3", "line 1: binary"),
        ("o2\n", "o74\n", "line 12: operator o74 is not supported"),
        ("o2\n", "f0 2\n", "imported functions"),
        ("C0", "F0 1 -1 bessel\nC0", "imported functions"),
        ("C0", "L0\nn1\nC0", "logical constraints"),
        ("C0", "S0 1 sosno\n0 1\nC0", "special ordered sets"),
        ("C0", "C7", "7 is out of range"),
        ("1 4", "5 1 1", "complementarity"),
        ("1 4", "0 4 3", "no number lies between"),
        ("v0\nv0", "v0\nv9", "variable 9 is not defined"),
        ("n-3", "nthree", "expected a number"),
        ("x1", "?1", "unknown segment"),
        (" 2 1 1 0 0", " 2000000000 1 1 0 0", "the limit is"),
        (" 2 1 1 0 0", " 2 1 2 0 0", "2 objectives; keep one"),
        (" 0 1 0 0 0", " 0 3 0 0 0", "do not fit together"),
    ],
)
def test_bad_and_unsupported_files_name_the_cause(old, new, words):
    with pytest.raises(InputError, match=words):
        NlReader(NL.replace(old, new)).model()


def test_a_file_cut_short_anywhere_is_refused():
    lines = NL.split("\n")
    for count in range(len(lines)):
        with pytest.raises(InputError, match=r"ends where|cut short"):
            NlReader("\n".join(lines[:count])).model()


@settings(max_examples=400)
@given(
    st.integers(0, len(NL)),
    st.integers(0, 3),
    st.lists(st.sampled_from("0123459-.e \nonvrbxkCOVJGS"), max_size=4).map("".join),
)
def test_a_damaged_file_is_a_model_or_gets_an_error(position, removed, inserted):
    try:
        model = NlReader(NL[:position] + inserted + NL[position + removed :]).model()
    except InputError as error:
        assert any(word in str(error) for word in ("line ", "segment", "header", "variable"))
    else:
        assert minimize(model, method="csa", max_evaluations=5).nfev == 5


@pytest.mark.parametrize(
    ("words", "value"),
    [
        *[("o55 n-7 v1", -3), ("o57 n-1.256 v1", -1.26), ("o57 n1.254 v1", 1.25)],
        *[("o58 n-1.256 v1", -1.25), ("o59 3 v0 v1 n0", 2), ("o70 3 v0 v1 n0", 0)],
        *[("o71 3 v0 v1 n0", 1), ("o72 v0 n0 n1", 0), ("o73 v0 v1", 1), ("o76 v1 n3", 8)],
        *[("o77 v1", 4), ("o78 n3 v1", 9), ("o6 v0 v1", 0), ("o4 n7 v1", 1), ("o1 v0 v1", -1)],
    ],
)
def test_operators_that_only_ampl_writes(words, value):
    model = NlReader(NL.replace("o5\no0\nv0\nn-3\nn2", words.replace(" ", "\n"))).model()
    assert Run(problem_of(model), Budget()).probe([1, 2])[0] == pytest.approx(value + 2)


@pytest.mark.parametrize(
    ("old", "new", "settings", "code"),
    [
        ("", "", ["method=csa", "probes=200"], 0),
        ("", "", ["target=1.1"], 400),
        ("", "", ["max_evaluations=50"], 400),
        ("1 4", "1 -4", ["max_evaluations=50"], 470),
        ("1 4", "1 -4", ["method=csa", "probes=200"], 200),
        ("o5\no0\nv0\nn-3\nn2", "o43\no16\nv0", ["method=csa", "probes=200"], 500),
        ("0 0 2", "0 0.2 0.8", [], 201),
        ("0 0 5", "0 5 0", [], 201),
        ("1 4", "0 4 3", [], 201),
        ("o5\no0\nv0\nn-3\nn2", "o43\nv0", [], 300),
    ],
)
def test_the_code_of_a_solution_tells_how_the_search_ended(old, new, settings, code, tmp_path):
    (tmp_path / "m.nl").write_text(NL.replace(old, new))
    assert main([str(tmp_path / "m"), "-AMPL", *settings]) == 0
    lines = (tmp_path / "m.sol").read_text().splitlines()
    assert lines[-1] == f"objno 0 {code}"
    assert lines[10] == ("0" if code in (201, 470, 500) else "2")  # the count of values


def test_any_feasible_point_solves_a_model_without_an_objective(tmp_path):
    constant = NL.replace("o5\no0\nv0\nn-3\nn2", "n0").removesuffix("1 1") + "1 0"
    (tmp_path / "m.nl").write_text(constant)
    assert main([str(tmp_path / "m"), "-AMPL", "max_evaluations=50"]) == 0
    assert (tmp_path / "m.sol").read_text().endswith("objno 0 0\n")


@pytest.mark.parametrize("integers", [" 0 1 0 0 0", " 0 1 1 0 0"])
def test_the_time_limit_ends_the_reading(integers, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(signals, "SHORTEST_ALARM", 0.001)
    monkeypatch.setattr(NlReader, "read_segments", lambda _: time.sleep(60))
    (path := tmp_path / "m.nl").write_text(NL.replace(" 0 1 0 0 0", integers))
    profile = f"--profile={tmp_path}/profile.json"
    assert main(["optimize", str(path), "--time-limit=0", "--json", profile]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["status"], answer["success"], answer["x"]) == (3, False, [])
    assert main([str(path), "-AMPL", "time_limit=0"]) == 0
    assert (tmp_path / "m.sol").read_text().endswith("objno 0 470\n")


def test_any_depth_of_nesting():
    model = NlReader(NL.replace("O0 0\n", "O0 0\n" + "o16\n" * 5000)).model()
    assert Run(problem_of(model), Budget()).probe([1, 2])[0] == 6


def test_what_pyomo_writes_has_the_same_values_and_integers(tmp_path):
    m = pyo.ConcreteModel()
    places = ["both", "row", "objective", "linear"]
    m.x = pyo.Var(places, bounds=(0, 9), initialize=0.4)
    m.n = pyo.Var(places, bounds=(0, 9), initialize=2, domain=pyo.Integers)
    m.b = pyo.Var(initialize=1, domain=pyo.Binary)
    x = m.x["both"]
    m.shared = pyo.Expression(expr=x * m.n["both"] + 2 * x)
    names = "sin cos tan asin acos atan sinh cosh tanh asinh atanh exp log log10 sqrt floor ceil"
    functions = sum(k * getattr(pyo, name)(x) for k, name in enumerate(names.split(), 1))
    choice = pyo.Expr_if(IF=pyo.inequality(0, x, 1), THEN=abs(x - 3), ELSE=pyo.acosh(x + 1))
    quotient = m.x["objective"] / m.n["objective"]
    m.f = pyo.Objective(expr=functions + choice + m.shared**2 + quotient + m.x["linear"] + 7)
    m.c = pyo.Constraint(expr=m.shared + m.x["row"] ** m.n["row"] + 3 * m.n["linear"] - m.b <= 1)
    m.write(str(tmp_path / "m.nl"), io_options={"symbolic_solver_labels": True})
    columns = [m.find_component(name) for name in (tmp_path / "m.col").read_text().split()]

    problem = problem_of(NlReader((tmp_path / "m.nl").read_text()).model())
    values = Run(problem, Budget()).probe([variable.value for variable in columns])
    assert values == pytest.approx([pyo.value(m.f), pyo.value(m.c.body) - 1])
    assert (problem.counts > 0).tolist() == [variable.is_integer() for variable in columns]


@pytest.fixture
def solver(tmp_path):
    program = tmp_path / "dlmsat"
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m dlmsat "$@"\n')
    program.chmod(0o755)
    return pyo.SolverFactory("asl:dlmsat", executable=str(program))


def test_pyomo_gets_values_and_duals(solver):
    m = pyo.ConcreteModel()
    m.x, m.n = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, 3), domain=pyo.Integers)
    m.area = pyo.Objective(expr=m.x * m.n, sense=pyo.maximize)
    m.fence = pyo.Constraint(expr=m.x + 2 * m.n <= 9)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    results = solver.solve(m, options={"seed": 3, "time_limit": 100})
    assert pyo.check_optimal_termination(results)
    assert (m.x.value, m.n.value, m.dual[m.fence]) == pytest.approx((5, 2, 2))


def test_pyomo_hears_of_infeasibility(solver):
    m = pyo.ConcreteModel()
    m.n = pyo.Var(bounds=(0, 5), domain=pyo.Integers)
    m.root = pyo.Constraint(expr=m.n**2 == 2)
    results = solver.solve(m, load_solutions=False)
    assert results.solver.termination_condition == pyo.TerminationCondition.infeasible


def test_pyomo_loads_no_infeasible_point_at_a_limit(solver):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 5))
    m.root = pyo.Constraint(expr=m.x**2 == 36)
    results = solver.solve(m, options={"max_evaluations": 50})
    assert results.solver.termination_condition == pyo.TerminationCondition.maxIterations
    assert (results.solver.id, m.x.value) == (470, None)
