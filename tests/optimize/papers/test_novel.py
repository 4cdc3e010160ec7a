import math

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from dlmsat.common._base import Budget
from dlmsat.common.errors import UsageError
from dlmsat.optimize import Model, minimize
from dlmsat.optimize._core import MAXQ, SLACK, Flow, Run
from dlmsat.optimize.models.model import problem_of
from dlmsat.optimize.papers.novel.frame import plain_frame
from dlmsat.optimize.papers.novel.settings import Settings
from dlmsat.optimize.papers.novel.stages import Trajectory, cascade, promising_points
from dlmsat.optimize.papers.novel.trace import trace

SQUARE = {"x": (-2, 2), "y": (-2, 2)}
RUGGED = Model(variables=SQUARE, minimize="(x - 1)^2 + y^2 - cos(9*(x - 1)) - cos(9*y)")
DISC = Model(variables=SQUARE, minimize="x + y", constraints=["x^2 + y^2 <= 2", "x <= 1.5"])
LOCAL = {"stages": 0, "rounds": 1}


def run_and_frame(model):
    run = Run(problem_of(model), Budget())
    return run, plain_frame(run, run.problem.lower, run.problem.upper)


def test_the_trace_is_equation_3_17():
    expected = [
        math.sin(2 * math.pi * (7 / 2) ** (0.95 - 0.45 * i / 3) + 2 * math.pi * i / 3)
        for i in range(3)
    ]
    assert trace(np.array([7.0]), 3)[0] == pytest.approx(expected)


def test_the_trace_covers_the_square_ever_finer():
    def cells(duration):
        points = trace(np.arange(0, duration, 0.005), 2)
        return np.count_nonzero(np.histogram2d(*points.T, 20, [(-1, 1)] * 2)[0])

    assert cells(5) < cells(20) < cells(400) == 400


@pytest.mark.parametrize("treatment", [MAXQ, SLACK])
def test_the_flow_descends_in_x_and_ascends_in_the_multipliers(treatment):
    constraints = ["x*y == 1", "x^2 + y <= 0.5", "y <= 40"]
    wide = {"x": (-99, 99), "y": (-99, 99)}
    run, frame = run_and_frame(Model(variables=wide, minimize="x^3 - y", constraints=constraints))
    flow, state = Flow(run, frame, treatment), np.array([0.7, 0.6, 0.3, 0.9, 0.2])

    def lagrangian(state):
        flow.rates(state)
        return flow.lagrangian

    gradient = approx_fprime(state, lagrangian)
    assert flow.rates(state) == pytest.approx(gradient * [-1, -1, 1, 1, 1], abs=1e-5)
    assert flow.lyapunov == pytest.approx(gradient @ gradient, rel=1e-5)


@pytest.mark.parametrize("integrator", ["euler", "lsoda"])
def test_each_stage_solves_equation_3_10_behind_the_one_before(integrator):
    run, frame = run_and_frame(Model(variables={"x": (-2, 2)}, minimize="x^2"))
    settings = Settings(integrator=integrator, normalize=False, variable_scaling=False, duration=4)
    stages = cascade(run, frame, settings, np.ones((settings.samples, 1)))
    share = 20 / (20 + 2)  # of its lead, where the two forces on x cancel
    ends = [stage.points[-1, 0] for stage in stages]
    assert ends == pytest.approx([share, share**2, share**3], abs=1e-3)


@pytest.mark.parametrize(("scaling", "escapes"), [(False, False), (True, True)])
def test_variable_scaling_lets_the_trace_pull_out_of_a_steep_basin(scaling, escapes):
    run, frame = run_and_frame(Model(variables={"x": (-2, 2)}, minimize="-100*cos(3*x)"))
    settings = Settings(
        stages=1, integrator="lsoda", normalize=False, variable_scaling=scaling, duration=2
    )
    (stage,) = cascade(run, frame, settings, np.linspace([0.0], [2.0], settings.samples))
    assert (stage.points.max() > math.pi / 3) == escapes


@pytest.mark.parametrize(("sampling", "expected"), [("best", [4, 1]), ("lyapunov", [2, 5])])
def test_starting_points(sampling, expected):
    values, lyapunovs = np.array([[5, 2, 3, 9, 1, np.nan], [4, 5, 1, 2, 6, 3]])
    trajectory = Trajectory(np.arange(6.0)[:, None], values, lyapunovs)
    points = promising_points(trajectory, Settings(sampling=sampling, starts=2))
    assert np.ravel(points).tolist() == expected


@pytest.mark.parametrize("integrator", ["euler", "lsoda"])
@pytest.mark.parametrize("sampling", ["best", "lyapunov"])
def test_the_global_minimum_is_found_from_a_poor_start(integrator, sampling):
    options = {"integrator": integrator, "sampling": sampling}
    assert minimize(RUGGED, x0=[-1.8, 1.4], method="novel", options=LOCAL).fun > 0
    result = minimize(RUGGED, x0=[-1.8, 1.4], method="novel", options=options, target=-1.999999)
    assert result.x == pytest.approx([1, 0], abs=1e-3)


@pytest.mark.parametrize("inequalities", ["maxq", "slack"])
def test_the_local_search_ends_at_the_saddle_point(inequalities):
    options = LOCAL | {"inequalities": inequalities}
    result = minimize(DISC, x0=[1, 0.5], method="novel", options=options)
    assert result.success and result.x == pytest.approx([-1, -1], abs=1e-3)
    assert result.multipliers == pytest.approx([0.5, 0], abs=1e-4)


def test_python_functions_are_called_only_within_the_bounds():
    def objective(x):
        assert 0 <= x[0] <= 1 and 0 <= x[1] <= 3
        return math.nan if x[1] > 2.5 else x[0] + (x[1] - 2) ** 2

    equality = {"type": "eq", "fun": lambda x: x[1] - x[0] - 1.8}
    options = {"rounds": 1, "stages": 1, "duration": 5}
    result = minimize(
        objective, [(0, 1), (0, 3)], constraints=equality, method="novel", options=options
    )
    assert result.x == pytest.approx([0, 1.8], abs=1e-3)


def test_constraints_are_satisfied_without_an_objective():
    def curves(x):
        return [x @ x - 2, math.sin(5 * x[0]) - x[1]]

    constraints = [{"type": "eq", "fun": curves}, {"type": "ineq", "fun": lambda x: x[0] - 0.9}]
    result = minimize(None, [(-2, 2)] * 2, constraints=constraints, method="novel")
    assert np.abs(curves(result.x)).max() <= 1e-4 and result.x[0] >= 0.9 and result.success


def test_an_infeasible_problem_is_no_success():
    model = Model(variables=SQUARE, minimize="x", constraints=["x + y >= 5"])
    result = minimize(model, method="novel", options={"rounds": 1, "stages": 1, "starts": 1})
    assert not result.success and result.maxcv == pytest.approx(1)


def test_a_seed_gives_one_run_within_its_limit():
    runs = [minimize(DISC, method="novel", seed=s, max_evaluations=1200) for s in (1, 1, 2)]
    assert [run.nfev for run in runs] == [1200] * 3
    assert runs[0].x.tolist() == runs[1].x.tolist() != runs[2].x.tolist()


def test_threads():
    result = minimize(DISC, method="novel", threads=2, options={"rounds": 1, "stages": 1})
    assert result.fun == pytest.approx(-2, abs=1e-3)
    assert result.multipliers == pytest.approx([0.5, 0], abs=1e-3)


def test_an_exception_passes_through_lsoda():
    def objective(x):
        if len(calls) > 100:
            raise KeyError("mine")
        calls.append(x)
        return x[0]

    calls, constraint = [], {"type": "ineq", "fun": lambda x: 1 - x[0] ** 2}
    with pytest.raises(KeyError, match="mine"):
        minimize(objective, [(-2, 2)], constraints=constraint, method="novel", options=LOCAL)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stage": 1}, "no option 'stage'"),
        ({"integrator": "rk4"}, "'euler' or 'lsoda'"),
        ({"starts": 0}, "starts"),
        ({"step": 0.5}, "overshoot"),
        ({"duration": 1e9}, "duration"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(UsageError, match=message):
        minimize(DISC, method="novel", options=options)


def test_discrete_variables_are_refused():
    with pytest.raises(UsageError, match=r"x\[1\] is discrete"):
        minimize(sum, [(0, 1), (0, 3)], integrality=[0, 1], method="novel")
