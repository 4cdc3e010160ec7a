"""Sparse probes and derivatives, the linear rows, and the solver of large problems."""

import itertools
import signal
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from dlmsat._base import Budget
from dlmsat.errors import UsageError
from dlmsat.optimize import Model, _core, minimize
from dlmsat.optimize._core import Point, Run
from dlmsat.optimize.linear import LinearRows
from dlmsat.optimize.methods import DESCENT_RULES
from dlmsat.optimize.models.graph import UNARY_FUNCTIONS
from dlmsat.optimize.models.model import problem_of
from dlmsat.optimize.options import settle
from dlmsat.optimize.slopes import Slopes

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


def chain(size):
    """Each variable is 1 at the optimum, where every constraint has the multiplier -1."""
    return Model(
        variables={f"x{i}": (0.1, 9) for i in range(size)},
        minimize=" + ".join(f"2*x{i}" for i in range(size)),
        constraints=[f"x{i}*x{(i + 1) % size} >= 1" for i in range(size)],
    )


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


def test_linear_rows_are_known_and_tighten_the_bounds():
    run = run_of(
        variables={"x": (0, None), "y": {}, "n": {"lower": 0, "integer": True}},
        constraints=["2*(x + n) <= 7", "x*n <= 1", "y == (x - 1)/2", "-abs(y) >= -9"],
    )
    linear = LinearRows(run.problem, 1e-4)
    assert sorted(run.problem.outputs[linear.marks]) == [1, 3]
    assert np.array(linear.bounds) == pytest.approx(np.array([[0, -0.5, 0], [3.5, 1.25, 3]]))


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(
            st.lists(st.integers(-3, 3), min_size=3, max_size=3),
            st.sampled_from(["<=", "=="]),
            st.integers(-6, 6),
        ),
        min_size=1,
        max_size=3,
    )
)
def test_tightening_loses_no_feasible_point(rows):
    whole = {"lower": -3, "upper": 3, "integer": True}
    run = run_of(
        variables={"a": whole, "b": whole, "c": (-3, 3)},
        constraints=[f"0.1*({a}*a + {b}*b + {c}*c) {is_} {d / 10}" for (a, b, c), is_, d in rows],
    )
    box = LinearRows(run.problem, 1e-4).tighten(run.problem.lower, run.problem.upper)
    for x in np.array(list(itertools.product(range(-3, 4), repeat=3))):
        if all(row @ x == d or (is_ == "<=" and row @ x < d) for row, is_, d in rows):
            assert (box[0] - 1e-9 <= x).all() and (x <= box[1] + 1e-9).all()


def test_a_large_model_is_solved_in_little_memory(capfd):
    model = chain(2001)  # its dense Jacobian would take 32 MB
    minimize(chain(51), max_evaluations=50)  # imports are not to be counted
    tracemalloc.start()
    result = minimize(model, target=4002.1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.status == 1 and result.engine == "uno" and peak < 12e6
    assert capfd.readouterr() == ("", "")


def test_novel_refuses_a_jacobian_too_large_to_be_dense():
    with pytest.raises(UsageError, match="dense Jacobian"):
        minimize(None, [(0, 1)] * 5000, constraints=Bounds(0, np.ones(5000)), method="novel")


def test_multipliers_of_a_large_model():
    result = minimize(chain(301), max_evaluations=100)
    assert result.x == pytest.approx(1, abs=1e-5)
    assert result.multipliers == pytest.approx(-1, abs=1e-4)


def solve_with_sparse_functions(objective, **settings):
    size = 120
    rising = sparse.diags([-1.0, 1.0], [0, 1], (size - 1, size))
    return minimize(
        objective,
        [(-2, 2)] * size,
        x0=np.zeros(size),  # where the slopes of the squares vanish, and leave no entries
        jac=lambda x: 2 * (x - 3),
        constraints=[
            LinearConstraint(rising, lb=0),
            NonlinearConstraint(
                lambda x: x * x, -np.inf, 1, lambda x: sparse.csr_array(np.diag(2 * x))
            ),
        ],
        **settings,
    )


def test_functions_with_sparse_jacobians():
    result = solve_with_sparse_functions(lambda x: ((x - 3) ** 2).sum(), target=480.01)
    assert result.engine == "uno" and result.nfev < 300
    assert result.x == pytest.approx(1, abs=1e-2)


def test_an_exception_comes_out_of_the_sparse_solver():
    calls = itertools.count()
    with pytest.raises(ZeroDivisionError):
        solve_with_sparse_functions(lambda x: ((x - 3) ** 2).sum() + 0 / (next(calls) - 9))


def test_ctrl_c_comes_out_of_the_sparse_solver():
    def interrupt(x):
        if next(calls) == 9:
            signal.raise_signal(signal.SIGINT)
        return ((x - 3) ** 2).sum()

    calls = itertools.count()
    with pytest.raises(KeyboardInterrupt):
        solve_with_sparse_functions(interrupt, max_evaluations=100)
