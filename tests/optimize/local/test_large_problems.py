"""Local search on large constrained problems, with Uno and without it."""

import itertools
import os
import signal
import sys
import threading
import tracemalloc
import warnings

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, rosen, rosen_der
from worker_services import has_ended

from dlmsat.common._base import Budget, Stopped
from dlmsat.common.errors import UsageError
from dlmsat.common.workers import calls
from dlmsat.common.workers.worker import Worker
from dlmsat.optimize import Model, minimize
from dlmsat.optimize.common import factorising
from dlmsat.optimize.local import choice, quasi_newton
from dlmsat.optimize.models.model import problem_of
from dlmsat.optimize.solving import solve as solve_problem


@pytest.fixture
def no_uno(monkeypatch):
    """Makes Uno's import fail, and gives the list of all warnings."""
    monkeypatch.setitem(sys.modules, "unopy", None)
    choice.has_uno.cache_clear()
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield caught
    choice.has_uno.cache_clear()


@pytest.fixture(params=["uno", "trust-constr"])
def engine(request):
    if request.param != "uno":
        request.getfixturevalue("no_uno")
    return request.param


def chain(size):
    """Each variable is 1 at the optimum, where every constraint has the multiplier -1."""
    return Model(
        variables={f"x{i}": (0.1, 9) for i in range(size)},
        minimize=" + ".join(f"2*x{i}" for i in range(size)),
        constraints=[f"x{i}*x{(i + 1) % size} >= 1" for i in range(size)],
    )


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


def test_multipliers_of_a_large_model(engine):
    result = minimize(chain(301), max_evaluations=100)
    assert result.engine == engine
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


def test_functions_with_sparse_jacobians(engine):
    result = solve_with_sparse_functions(lambda x: ((x - 3) ** 2).sum(), target=480.01)
    assert result.engine == engine and result.nfev < 300
    assert result.x == pytest.approx(1, abs=1e-2)


def test_an_exception_comes_out_of_the_sparse_solver(engine):
    calls = itertools.count()
    with pytest.raises(ZeroDivisionError):
        solve_with_sparse_functions(lambda x: ((x - 3) ** 2).sum() + 0 / (next(calls) - 9))


def test_ctrl_c_comes_out_of_the_sparse_solver(engine):
    def interrupt(x):
        if next(calls) == 9:
            signal.raise_signal(signal.SIGINT)
        return ((x - 3) ** 2).sum()

    calls = itertools.count()
    with pytest.raises(KeyboardInterrupt):
        solve_with_sparse_functions(interrupt, max_evaluations=100)


@pytest.mark.parametrize(("size", "solver"), [(61, "slsqp"), (151, "trust-constr")])
def test_without_uno_scipy_solves_it_and_warns_once(size, solver, no_uno):
    for threads in (2, 1):
        result = minimize(chain(size), target=2 * size + 0.01, threads=threads, time_limit=60)
        assert result.status == 1 and result.engine == solver
    (warning,) = no_uno
    assert warning.category is RuntimeWarning and "dlmsat[uno]" in str(warning.message)


def test_without_uno_a_small_problem_draws_no_warning(no_uno):
    assert minimize(chain(5), target=10.01).status == 1 and not no_uno


def test_dependent_equalities_and_undefined_points(engine):
    size = 110
    model = Model(
        variables={f"x{i}": {"lower": -5, "upper": 50, "start": 9} for i in range(size)},
        minimize=" + ".join(f"x{i} - log(x{i})" for i in range(size)),
        constraints=[f"x{i} == x{(i + 1) % size}" for i in range(size)],
    )
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = minimize(model, target=size + 1e-4, max_evaluations=500)
    assert result.status == 1 and result.engine == engine
    assert all("dlmsat[uno]" in str(warning.message) for warning in caught)


@pytest.fixture
def workers(monkeypatch):
    """Sends to workers what can go there, and gives the list of those that were started."""
    monkeypatch.setattr(factorising, "MOST_WORK", 0)
    monkeypatch.setattr(quasi_newton, "MOST_VARIABLES_IN_PROCESS", 100)
    started = []

    def start(service):
        started.append(Worker(service))
        return started[-1]

    monkeypatch.setattr(calls, "Worker", start)
    return started


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    "solve",
    [
        lambda: minimize(chain(301), max_evaluations=100),
        lambda: solve_with_sparse_functions(lambda x: ((x - 3) ** 2).sum(), target=480.01),
        lambda: minimize(rosen, [(-2, 2)] * 120, jac=rosen_der, max_evaluations=60),
    ],
)
def test_a_worker_gives_the_same_run_and_ends_with_it(solve, request):
    here = solve()
    workers = request.getfixturevalue("workers")
    there = solve()
    assert (there.nfev, there.engine, there.fun) == (here.nfev, here.engine, here.fun)
    assert there.multipliers == pytest.approx(here.multipliers, nan_ok=True)
    assert workers and all(has_ended(worker.process) for worker in workers)


@pytest.mark.parametrize("stop", ["budget", "ctrl-c"])
def test_a_call_in_a_worker_can_be_ended(stop, workers):
    budget = Budget()
    ending = budget.stop if stop == "budget" else lambda: os.kill(os.getpid(), signal.SIGINT)
    with pytest.raises(Stopped if stop == "budget" else KeyboardInterrupt):
        threading.Timer(0.2, ending).start()
        calls.call(budget, sum, range(10**11))
    assert has_ended(workers[0].process)


def test_multipliers_are_not_made_up_when_the_time_is_over(workers):
    def stop(intermediate_result):
        if intermediate_result.maxcv == 0:
            budget.stop()

    budget = Budget()
    start = problem_of(chain(301), np.ones(301))
    result = solve_problem(start, budget, callback=stop)
    assert result.success and np.isnan(result.multipliers).all()
