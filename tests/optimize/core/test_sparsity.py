"""Sparse probes and derivatives agree with whole evaluations."""

import numpy as np
import pytest

from dlmsat.common._base import Budget
from dlmsat.optimize import Model, _core
from dlmsat.optimize._core import Point, Run
from dlmsat.optimize.common.slopes import Slopes
from dlmsat.optimize.models.graph import UNARY_FUNCTIONS
from dlmsat.optimize.models.model import problem_of
from dlmsat.optimize.options import settle
from dlmsat.optimize.papers.stochastic import DESCENT_RULES

SEARCHES = {
    "csa": lambda run, point: _core.anneal(run, point, 3000, paired=True),
    "csaga": lambda run, point: _core.anneal_and_evolve(run, point, 3000, 2, True),
    "dlm": lambda run, point: _core.descend(run, point, 3000, settle("dlm", {}, DESCENT_RULES)),
    "repair": lambda run, point: _core.repair(
        run, point, 3000, 0.0, 1e-3, (run.problem.lower, run.problem.upper)
    ),
}


def run_of(**model):
    return Run(problem_of(Model(**model)), Budget())


@pytest.mark.parametrize("search", SEARCHES)
def test_values_kept_up_move_by_move_are_those_of_a_whole_evaluation(search):
    run = run_of(
        variables={f"x{i}": {"lower": -2, "upper": 5, "integer": True} for i in range(8)},
        definitions={"shared": "x0*x1 + x2"},
        minimize="shared^2 + log(x3) + x4*x7",
        constraints=["shared + x4 == 6", "1 <= sqrt(x5) + x6 <= 3", "x7 >= x0", "x1/x6 <= 1"],
    )
    point = Point(run.problem, np.full(8, 2.0))
    SEARCHES[search](run, point)
    fresh = Run(run.problem, Budget())
    assert point.values.tolist() == fresh.probe(point.x).tolist()
    assert run.feasible and run.values.tolist() == fresh.probe(run.x).tolist()


@pytest.mark.parametrize(
    "formula",
    [
        *(f"{name}(x*y + {int(name == 'acosh')})" for name in sorted(UNARY_FUNCTIONS)),
        *("x/(y + z)", "x^y * z", "2^(x*z)", "(x + y)^2.5", "atan2(x*z, y)", "min(x*y, z^2)"),
        *("where(x < y, x^3*z, log(-x))", "fmod(9*x*y, z)"),
    ],
)
def test_sparse_derivatives_against_differences(formula):
    run = run_of(
        variables=dict.fromkeys("xyz", (0, 1)), minimize="x*z", constraints=f"{formula} >= 0"
    )
    slopes, x, weights = Slopes(run), np.array([0.3, 0.7, 0.45]), np.array([2.0, 3.0])

    def jacobian(at):
        return slopes.matrix(at, run.probe(at)).toarray()

    assert jacobian(x) == pytest.approx(run.gradients(x, run.probe(x)))
    differences = [weights @ (jacobian(x + h) - jacobian(x - h)) / 2e-6 for h in 1e-6 * np.eye(3)]
    hessian = np.zeros((3, 3))
    hessian[slopes.hessian_pattern[:2]] = slopes.hessian(x, weights)
    assert hessian == pytest.approx(np.tril(differences), rel=1e-5, abs=1e-6)
