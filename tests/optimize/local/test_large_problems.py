"""Local search on large constrained problems."""

import itertools
import signal
import tracemalloc

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from dlmsat.errors import UsageError
from dlmsat.optimize import Model, minimize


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
