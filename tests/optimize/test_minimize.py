"""``minimize`` as a SciPy user calls it."""

import ctypes
import doctest
import math
import os
import signal
import threading

import numpy as np
import pytest
from scipy import LowLevelCallable, sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, OptimizeResult

from dlmsat.common.errors import InputError, UsageError
from dlmsat.common.profile import Profile
from dlmsat.optimize import Model, interface, minimize
from dlmsat.optimize.models import model, reading

SQUARE = [(-5, 5), (-5, 5)]
CONTINUOUS_METHODS = ["auto", "csa", "cga", "csaga"]
METHODS = [*CONTINUOUS_METHODS, "dlm"]


def bowl(x):
    return (x[0] - 1) ** 2 + (x[1] - 2) ** 2


class Recorded:
    def __init__(self, function):
        self.function, self.points = function, []

    def __call__(self, x):
        self.points.append(x)
        return self.function(x)


@pytest.mark.parametrize("module", [interface, model, reading])
def test_examples_in_docstrings(module, instances, monkeypatch):
    monkeypatch.chdir(instances.parent)
    outcome = doctest.testmod(module)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize(
    ("constraint", "multiplier"),
    [
        (LinearConstraint([1, 1], ub=1), 2),
        (LinearConstraint(sparse.csr_array([[1.0, 1.0]]), 1, 1), 2),
        (NonlinearConstraint(lambda x: x[0] + x[1], -3, 1), 2),
        (NonlinearConstraint(lambda x: [-x[0] - x[1]], -1, np.inf), -2),
        ({"type": "ineq", "fun": lambda x, most: most - x[0] - x[1], "args": (1,)}, -2),
        ({"type": "eq", "fun": lambda x: x[0] + x[1] - 1}, 2),
    ],
)
def test_every_form_of_constraint(constraint, multiplier):
    result = minimize(bowl, Bounds([-5, -5], 5), constraints=constraint, max_evaluations=500)
    assert isinstance(result, OptimizeResult) and result.success
    assert result.x == pytest.approx([0, 1], abs=1e-4)
    assert result.multipliers == pytest.approx([multiplier], abs=1e-3)


def test_multipliers_follow_the_order_of_the_constraints():
    constraints = [
        NonlinearConstraint(lambda x: x[0], -np.inf, 0),
        LinearConstraint([[1, 1], [0, 1]], ub=[9, -1]),
    ]
    result = minimize(bowl, SQUARE, constraints=constraints, max_evaluations=500)
    assert result.multipliers == pytest.approx([2, 0, 6], abs=1e-3)


@pytest.mark.parametrize("paired", [False, True])
def test_args_and_gradients_are_used(paired):
    def value(x, centre):
        return ((x - centre) ** 2).sum()

    def gradient(x, centre):
        return 2 * (x - centre)

    result = minimize(
        (lambda x, centre: (value(x, centre), gradient(x, centre))) if paired else value,
        [(-5, 5)] * 30,
        (2,),
        jac=True if paired else gradient,
        constraints={"type": "ineq", "fun": lambda x: 1 - x[0]},
        target=1 + 1e-6,
    )
    assert result.fun == pytest.approx(1, abs=1e-3)
    assert result.njev > 0 and result.nfev < 30


@pytest.mark.parametrize("method", METHODS)
def test_only_allowed_points_are_evaluated_and_all_are_counted(method):
    function = Recorded(lambda x: bowl(x) + (x[2] - 0.3) ** 2)
    result = minimize(
        function,
        [(-500.5, 500.5), (0, 10), (None, None)],
        integrality=[1, 0, 0],
        grid={1: 0.75, 2: [-4, 0.1, 0.45, 7]},
        constraints=LinearConstraint([1, 1, 0], ub=3.1),
        method=method,
        max_evaluations=3000,
    )
    points = np.array(function.points)
    assert result.nfev == len(points) <= 3000
    assert set(points[:, 0]) <= set(range(-500, 501))
    assert set(points[:, 1]) <= set(0.75 * np.arange(14))
    assert set(points[:, 2]) <= {-4, 0.1, 0.45, 7}
    assert result.x.tolist() == [1, 1.5, 0.45]


@pytest.mark.parametrize("method", METHODS)
def test_the_start_is_tried_first(method):
    grid = 1e-3 if method == "dlm" else None
    result = minimize(bowl, SQUARE, x0=[3, 4], grid=grid, method=method, max_evaluations=1)
    assert result.x == pytest.approx([3, 4])
    assert result.status == 2


@pytest.mark.parametrize("method", METHODS)
def test_no_success_without_a_feasible_point(method):
    impossible = LinearConstraint([1, 1], lb=12)
    result = minimize(
        bowl, SQUARE, constraints=impossible, integrality=True, method=method, max_evaluations=2000
    )
    assert not result.success and "no feasible point" in result.message
    assert result.maxcv == 2


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf, 1j])
@pytest.mark.parametrize("method", CONTINUOUS_METHODS)
def test_values_that_are_not_finite_reject_a_point(method, bad):
    result = minimize(
        lambda x: bad if x[0] < 2 else bowl(x),
        SQUARE,
        constraints={"type": "ineq", "fun": lambda x: bad if x[1] < 3 else 1},
        method=method,
        target=2.02,
        max_evaluations=50_000,
    )
    assert 2 <= result.fun <= 2.02


def test_a_function_that_is_nowhere_finite():
    result = minimize(lambda x: math.nan, SQUARE, max_evaluations=1000)
    assert not result.success and "finite" in result.message


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("calls", [0, 5, 1500])
@pytest.mark.parametrize("kind", [ZeroDivisionError, StopIteration, KeyboardInterrupt])
def test_an_exception_comes_out_unchanged(kind, calls, threads):
    error, counter = kind("mine"), iter(range(10**9))

    def failing(x):
        if next(counter) == calls:
            raise error
        return bowl(x)

    with pytest.raises(kind) as caught:
        minimize(failing, SQUARE, threads=threads, target=-1, max_evaluations=10_000)
    assert caught.value is error


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_ends_a_search_in_c(threads):
    endless = Model(variables={"x": (0, 1)}, minimize="x")
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        minimize(endless, method="csa", options={"probes": 10**15}, threads=threads)


@pytest.mark.parametrize(
    ("function", "args"),
    [
        (lambda x, a, b: (x[0] - a) ** 2 + b, [2, 3]),
        (lambda x, a, b: (x[0] - a) ** 2 + b, np.array([2, 3])),
        (lambda x, both: (x[0] - both[0]) ** 2 + both[1], [2, 3]),
    ],
)
def test_a_list_of_args_is_unpacked_if_the_function_needs_that(function, args):
    assert minimize(function, [(0, 5)], args, max_evaluations=99).fun == pytest.approx(3)


def test_callbacks_of_scipys_global_optimisers():
    shares, values = [], []
    minimize(
        bowl, SQUARE, max_evaluations=99, callback=lambda x, convergence: shares.append(convergence)
    )
    result = minimize(
        bowl, SQUARE, max_evaluations=99, callback=lambda x, f, context: values.append(f)
    )
    assert 0 < shares[0] < shares[-1] <= 1 and values[-1] == result.fun


@pytest.mark.parametrize("keyword", ["seed", "rng"])
@pytest.mark.parametrize(
    "kind", [int, np.random.RandomState, np.random.default_rng, np.random.SeedSequence]
)
def test_every_form_of_seed(keyword, kind):
    a, b, c = (
        minimize(bowl, SQUARE, max_evaluations=1, **{keyword: kind(n)}).fun for n in (1, 1, 2)
    )
    assert a == b != c


def test_the_time_limit_ends_a_search():
    result = minimize(bowl, SQUARE, time_limit=0.05, options={"anytime": True})
    assert result.status == 3 and result.seconds >= 0.05


def test_callbacks_see_progress_and_may_stop():
    seen = []

    def new_style(intermediate_result):
        seen.append(intermediate_result.fun)
        if len(seen) == 2:
            raise StopIteration

    assert minimize(bowl, SQUARE, callback=new_style).status == 4
    assert len(seen) == 2 and seen[1] < seen[0]
    stopped = minimize(bowl, SQUARE, callback=lambda x: bowl(x) < 0.5)
    assert stopped.status == 4 and stopped.fun < 0.5


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("method", CONTINUOUS_METHODS)
def test_a_seed_gives_one_run(method, threads):
    rugged = Model(variables={"x": (-9, 9), "y": (-9, 9)}, minimize="sin(x*y)*x + cos(9*y)")

    def run(seed):
        result = minimize(rugged, method=method, seed=seed, threads=threads, max_evaluations=300)
        assert result.nfev == 300
        return result.x.tolist()

    assert run(1) == run(1) != run(2)


@pytest.mark.parametrize("integrality", [False, True])
def test_an_optimum_far_outside_the_first_search_range(integrality):
    result = minimize(
        lambda x: (x[0] - 123456) ** 2 + (x[1] + 50) ** 2,
        x0=[0, 0],
        integrality=integrality,
        target=1e-3,
    )
    assert result.x == pytest.approx([123456, -50], abs=0.1)


@pytest.mark.parametrize("integrality", [False, True])
def test_an_unbounded_objective_is_no_success(integrality):
    result = minimize(lambda x: x[0], [(None, 3)], integrality=integrality)
    assert not result.success and "no lower bound" in result.message


def test_without_an_objective_any_feasible_point_will_do():
    circle = NonlinearConstraint(lambda x: [x @ x, x[0] - x[1]], [2, 0], [2, 0])
    result = minimize(None, SQUARE, constraints=circle)
    assert result.status == 1
    assert abs(result.x) == pytest.approx([1, 1], abs=1e-3)


def test_low_level_callable():
    double, pointer = ctypes.c_double, ctypes.POINTER(ctypes.c_double)
    centre = double(1.5)

    @ctypes.CFUNCTYPE(double, ctypes.c_int, pointer, ctypes.c_void_p)
    def distance(n, x, data):
        return sum((x[i] - ctypes.cast(data, pointer)[0]) ** 2 for i in range(n))

    function = LowLevelCallable(distance, ctypes.c_void_p(ctypes.addressof(centre)))
    result = minimize(function, SQUARE, constraints=LinearConstraint([1, 0], ub=1), target=0.2501)
    assert result.x == pytest.approx([1, 1.5], abs=0.02)
    with pytest.raises(InputError, match="LowLevelCallable must be"):
        minimize(LowLevelCallable(ctypes.CFUNCTYPE(double, double)(abs)), SQUARE)


def test_the_profile_ends_at_the_answer(tmp_path):
    result = minimize(bowl, SQUARE, method="csa", max_evaluations=900, profile=tmp_path / "p.json")
    assert Profile.load(tmp_path / "p.json")["objective"][-1] == result.fun


@pytest.mark.parametrize(
    ("arguments", "kind", "words"),
    [
        ({"bounds": None}, InputError, "give bounds or x0"),
        ({"bounds": []}, InputError, "no variables"),
        ({"bounds": [1, 2]}, InputError, "per variable"),
        ({"bounds": [(0, 1), (3, 2)]}, InputError, r"x\[1\] has its lower bound above"),
        ({"bounds": [(0, math.nan)] * 2}, InputError, "NaN"),
        ({"bounds": [(0.2, 0.8)] * 2, "integrality": True}, InputError, "no integer"),
        ({"x0": [1, 2, 3]}, InputError, "x0 has 3 items"),
        ({"integrality": [1, 0, 1]}, InputError, "integrality has 3 items"),
        ({"grid": [[8, 9], None]}, InputError, "no value between"),
        ({"grid": {2: 0.5}}, InputError, "variable 2"),
        ({"grid": -1}, InputError, "step of 0 or more"),
        ({"constraints": {"type": "le", "fun": bowl}}, InputError, "'eq' or 'ineq'"),
        ({"constraints": LinearConstraint([1, 2, 3], 0, 1)}, InputError, "3 columns"),
        ({"constraints": NonlinearConstraint(bowl, 2, 1)}, InputError, "no value lies"),
        ({"constraints": [bowl]}, InputError, "constraint 0 must be"),
        ({"fun": lambda x: x}, InputError, "returned 2 numbers"),
        ({"fun": lambda x: None}, InputError, "must return numbers"),
        ({"fun": "x^2"}, InputError, "fun must be"),
        ({"jac": lambda x: [1]}, InputError, "jac of the objective"),
        ({"method": "newton"}, UsageError, "method must be one of"),
        ({"method": "dlm"}, UsageError, "discrete"),
        ({"options": {"cooling": 0.9}}, UsageError, "no option 'cooling'"),
        ({"options": {"anytime": True}}, UsageError, "needs a limit"),
        ({"method": "cga", "options": {"population": 1}}, UsageError, "from 2"),
        ({"threads": -1}, UsageError, "threads"),
        ({"seed": -1}, UsageError, "seed"),
        ({"time_limit": "soon"}, UsageError, "time_limit"),
        ({"profile": "no/such/folder/p.json"}, FileNotFoundError, "no/such/folder"),
        ({"fun": Model(variables={"x": (0, 1)})}, UsageError, "bounds cannot be given"),
    ],
)
def test_bad_arguments_are_named(arguments, kind, words):
    with pytest.raises(kind, match=words):
        minimize(**{"fun": bowl, "bounds": SQUARE, **arguments})


def test_an_integers_bound_that_was_rounded_is_the_whole_number():
    bounds = [(0, 0.3 / 0.1), ((0.1 + 0.2) * 10, 9), (0, 2.999)]
    assert minimize(lambda x: x[1] - x[0] - x[2], bounds, integrality=True).x.tolist() == [3, 3, 2]
