"""Whether the searches find optima that are known by other means."""

import csv
import itertools
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

from dlmsat.optimize import Model, minimize, read_model

PROBLEMS = runpy.run_path(
    str(Path(__file__).parents[2] / "scripts/benchmarks/nonlinear/problems.py")
)


def reaches(model, optimum, **settings):
    margin = 1e-4 * (abs(optimum) or 1)
    result = minimize(model, target=optimum + margin, max_evaluations=5_000_000, **settings)
    return result.success and -20 * margin <= result.fun - optimum <= margin


def random_discrete_problem(seed):
    random = np.random.default_rng(seed)
    values = [np.sort(random.choice(np.arange(-6, 7), 4, replace=False)) / 2 for _ in range(5)]
    quadratic, rows = random.integers(-4, 5, (5, 5)), random.integers(-3, 4, (2, 5))
    known = np.array([random.choice(allowed) for allowed in values])

    def objective(x):
        return x @ quadratic @ x

    def constraints(x):
        return np.array([rows[0] @ (x - known), rows[1] @ (x * x - known * known)])

    points = np.array(list(itertools.product(*values)))
    optimum = min(objective(x) for x in points if constraints(x)[0] == 0 >= constraints(x)[1])
    return objective, NonlinearConstraint(constraints, [0, -np.inf], 0), values, optimum


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("method", ["auto", "dlm", "csa", "cga", "csaga"])
def test_small_discrete_problems_against_enumeration(method, seed):
    objective, constraint, values, optimum = random_discrete_problem(seed)
    result = minimize(
        objective,
        [(-3, 3)] * 5,
        constraints=constraint,
        grid=values,
        method=method,
        target=optimum,
        max_evaluations=100_000,
    )
    assert result.success and result.fun == optimum == objective(result.x)


@pytest.mark.parametrize("form", ["continuous", "discrete", "mixed"])
@pytest.mark.parametrize("name", PROBLEMS["G"])
def test_auto_on_the_g_problems(name, form):
    problem = PROBLEMS["g_problems"](form)[name]
    assert reaches(problem.model(), problem.optimum)


@pytest.mark.parametrize("name", PROBLEMS["SHANG"])
def test_auto_on_shangs_functions(name):
    assert reaches(PROBLEMS["SHANG"][name].model(), PROBLEMS["SHANG"][name].optimum)


def test_auto_on_floudas_and_pardalos(shared):
    folder = shared / "benchmarks" / "nonlinear"
    rows = list(csv.DictReader((folder / "optima.csv").read_text().splitlines()))
    missed = [r for r in rows if not reaches(read_model(folder / r["file"]), float(r["optimum"]))]
    assert rows and not missed


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        *[(name, {"method": "csa"}) for name in ("G1", "G4", "G6", "G9")],
        ("G1", {"method": "csa", "threads": 2}),
        ("G1", {"method": "csa", "options": {"anytime": True}}),
        ("G6", {"method": "csa", "options": {"balanced": False}}),
        ("G1", {"method": "csaga"}),
        ("G8", {"method": "cga"}),
    ],
)
def test_the_papers_methods_alone(name, settings):
    assert reaches(PROBLEMS["G"][name].model(), PROBLEMS["G"][name].optimum, **settings)


def test_auto_ends_by_itself_without_gaining_from_the_tolerance():
    result = minimize(PROBLEMS["G"]["G3"].model())
    assert result.status == 0
    assert result.fun == pytest.approx(-1, abs=1e-6) and result.maxcv < 1e-7


@pytest.mark.parametrize("options", [{}, {"period": 0}, {"step": 0.5}, {"greedy": True}])
def test_dlm_raises_a_multiplier_until_it_is_feasible(options):
    # At the start the objective is least, and only a multiplier above 5 moves x from 2 to 3.
    model = Model(
        variables={"x": {"lower": 0, "upper": 9, "integer": True, "start": 0}},
        minimize="x^2",
        constraints=["x >= 3"],
    )
    result = minimize(model, method="dlm", options={**options, "kick": 0, "probes": 10_000})
    assert result.x.tolist() == [3] and result.nfev < 1000
    assert -10 < result.multipliers[0] <= -5


def test_the_engine_is_the_search_that_found_the_point():
    smooth = Model(variables={"x": (-1, 1), "y": (-1, 1)}, minimize="(x - y)^2 + x^2")
    assert minimize(smooth, target=1e-9).engine == "slsqp"
    assert minimize(smooth, target=1e-3, method="csa").engine == "csa"


@pytest.mark.parametrize("method", ["auto", "csa", "csaga"])
def test_constraints_that_no_objective_presses_on_are_met(method):
    model = Model(variables={"x": (0, 9), "y": (0, 9)}, constraints=["x*y == 7", "x - y == 1"])
    result = minimize(model, method=method, max_evaluations=200_000)
    assert result.success and result.variables["x"] == pytest.approx(3.1926, abs=1e-3)
