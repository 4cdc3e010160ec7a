"""Formulas: their values, their gradients and their errors."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError
from dlmsat.optimize import Model, minimize, read_model
from dlmsat.optimize._core import Run
from dlmsat.optimize.models.graph import UNARY_FUNCTIONS
from dlmsat.optimize.models.model import problem_of

VARIABLES = dict.fromkeys("xyz", (-9, 9))
PYTHON = {**vars(math), "where": lambda condition, a, b: a if condition else b}


def run_of(formula, *constraints):
    model = Model(variables=VARIABLES, minimize=formula, constraints=constraints)
    return Run(problem_of(model), Budget())


def extended(inner):
    return st.one_of(
        st.tuples(inner, st.sampled_from("+-*"), inner).map(" ".join),
        st.builds("({})".format, inner),
        st.builds("-{}".format, inner),
        st.builds("{} / (2 + ({})**2)".format, inner, inner),
        st.builds("{}({})".format, st.sampled_from(["sin", "atan", "abs", "tanh"]), inner),
        st.builds("max({}, {}, {})".format, inner, inner, inner),
        st.builds("where(x <= 0.25, {}, {})".format, inner, inner),
    )


formulas = st.recursive(st.sampled_from(["x", "y", "z", "0", "1", "2.5", "pi"]), extended)
coordinates = st.floats(-2, 2)


@settings(max_examples=150)
@given(formulas, st.lists(st.tuples(st.integers(0, 2), coordinates), min_size=1, max_size=6))
def test_values_agree_with_python_as_variables_change_one_by_one(formula, changes):
    run, x = run_of(formula), [0.5, -1.0, 1.5]
    for index, value in changes:
        x[index] = value
        expected = eval(formula, {**PYTHON, **dict(zip("xyz", x, strict=True))})
        assert run.probe(x)[0] == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    "formula",
    [
        *(f"{name}(x*y + {int(name == 'acosh')})" for name in sorted(UNARY_FUNCTIONS)),
        *(f"{name}(x + z, y*x)" for name in ("pow", "atan2", "fmod", "min", "max")),
        *("x/y - z", "-x**2", "x**y**z", "x**-3", "(x - 1)**7", "2**x", "x*x*x", "y", "4"),
        *(f"where(x {relation} y, x*z, y*y)" for relation in ("<", "<=", "==", "!=", ">", ">=")),
        "where(x > 0, z*x, sqrt(-x))",
    ],
)
def test_gradients_against_finite_differences(formula):
    run, x = run_of(formula, f"z * ({formula}) >= 1", "x*y == z"), np.array([0.3, 0.7, 1.1])
    values = run.probe(x)
    jacobian = run.gradients(x, values)
    differences = [(run.probe(x + step) - run.probe(x - step)) / 2e-6 for step in 1e-6 * np.eye(3)]
    assert jacobian == pytest.approx(np.transpose(differences), rel=1e-6, abs=1e-6)
    if "sqrt(-x)" not in formula:
        assert values[0] == pytest.approx(eval(formula, {**PYTHON, "x": 0.3, "y": 0.7, "z": 1.1}))


@pytest.mark.parametrize("formula", ["log(x)", "max(0, sqrt(x))", "sqrt(x)^0", "1/(x + 1)"])
def test_undefined_values_reject_a_point(formula):
    assert run_of(formula).probe([-1, 0, 0])[0] == math.inf


@pytest.mark.parametrize("constraint", ["1 <= x + y <= 2", "2 >= x + y >= 1"])
def test_ranges(constraint):
    assert run_of("0", constraint).probe([5, 1, 0]).tolist() == [0, -5, 4]


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"xy12.e+-*/^(),<= \n_é²٣\0'", "<=", "==", "min("])).map("".join))
def test_any_text_is_a_constraint_or_gets_an_error_with_its_place(text):
    try:
        run = run_of("x", text)
    except InputError as error:
        assert "constraint 1, " in str(error) and "column " in str(error)
    else:
        assert run.problem.constraints in (1, 2)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("x +", "column 4: expected a number.*the end"),
        ("2x", "column 2: expected an operator, not 'x'"),
        ("(x + 1", r"column 7: expected an operator or '\)'"),
        ("x +\n  zz", "line 2, column 3: unknown name 'zz'; did you mean 'z'"),
        ("sine(x)", "unknown function 'sine'; did you mean 'sin"),
        ("atan2(x)", "atan2 takes 2 arguments, not 1"),
        ("1e999", "too large"),
        ("__import__('os')", "unknown function"),
        ("x.real", "column 2"),
        pytest.param("(" * 5000 + "x" + ")" * 5000, "nested more than 100", id="parentheses"),
        pytest.param("max(1," * 5000, "nested more than 100", id="calls"),
        pytest.param("-" * 5000 + "x", "nested more than 100", id="signs"),
        pytest.param("x+" * 600_000, "longer than", id="length"),
    ],
)
def test_errors_name_the_place(formula, words):
    with pytest.raises(InputError, match=f"^minimize.*{words}"):
        run_of(formula)


def test_a_long_sum_is_not_deep():
    assert run_of("+".join(["x"] * 5000)).probe([2, 0, 0])[0] == 10_000


def test_maximising_keeps_the_users_sign():
    model = Model(variables={"x": (0, 9)}, maximize="3*x", constraints={"cap": "x <= 2"})
    assert minimize(model, max_evaluations=200).multipliers == pytest.approx([-3])
    result = minimize(model, target=5.9, x0=[1])
    assert result.status == 1 and 5.9 <= result.fun <= 6.001


GOOD = 'minimize = "x"\n[variables]\nx = [0, 1]\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_files_as_windows_saves_them(encoding, tmp_path):
    (tmp_path / "m.toml").write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    assert read_model(tmp_path / "m.toml").names == ["x"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "needs a table of variables"),
        ("minimize = x", "line 1"),
        ("version = 2\n" + GOOD, "version 2 is unknown"),
        ('objective = "x"\n' + GOOD, "unknown key 'objective'"),
        ('maximize = "x"\n' + GOOD, "not both"),
        ('[variables]\nx = [0, 1]\nminimize = "x"', "must come before the heading"),
        (GOOD + "y = 3", r"variable y must be \[lower, upper\]"),
        (GOOD + "y = [2, 1]", "variable y has its lower bound above"),
        (GOOD + "y = [nan, 1]", "'lower' of variable y must be a number"),
        (GOOD + "y = {low = 1}", "unknown key 'low'"),
        (GOOD + "y = {values = []}", "grid of y has no value"),
        (GOOD + '"a b" = [0, 1]', "cannot name a variable"),
        (GOOD + '[constraints]\ncap = "x < 1"', "constraint cap, column 3"),
        (GOOD + "[constraints]\ncap = 1", "constraint cap must be a formula"),
        (GOOD + '[definitions]\na = "a + 1"', "definition a, column 1: unknown name"),
        pytest.param("a = " + "[" * 5000, "nested|TOML", id="depth"),
    ],
)
def test_bad_files_name_the_cause(text, words, tmp_path):
    (tmp_path / "m.toml").write_text(text)
    with pytest.raises(InputError, match=f"m.toml: .*({words})"):
        read_model(tmp_path / "m.toml")
