import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint

import dlmsat


def market_split(rows=5, columns=40):
    """Easy to satisfy and far too hard to prove."""
    matrix = np.random.default_rng(0).integers(0, 100, (rows, columns))
    costs, goal = np.r_[np.zeros(columns), np.ones(rows)], matrix.sum(axis=1) // 2
    bounds = Bounds(0, np.r_[np.ones(columns), np.full(rows, np.inf)])
    constraints = LinearConstraint(np.c_[matrix, np.eye(rows)], goal, goal)
    return costs, {"integrality": 1, "bounds": bounds, "constraints": constraints}


@pytest.mark.parametrize("seed", range(25))
def test_every_kind_of_variable_gives_what_scipy_gives(seed):
    random = np.random.default_rng(seed)
    matrix, costs = random.integers(-4, 9, (4, 6)), random.integers(-9, 9, 6) / 4
    lower = random.integers(0, 3, 6)
    arguments = {
        "integrality": random.integers(0, 4, 6),
        "bounds": (lower, lower + random.integers(0, 6, 6)),
        "constraints": [(matrix[:2], 5, 30.5), LinearConstraint(matrix[2:], ub=[20, 25])],
    }
    ours = dlmsat.milp(costs, **arguments)
    theirs = scipy.optimize.milp(costs, **arguments, options={"mip_rel_gap": 0, "presolve": False})
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    assert ours.keys() > theirs.keys()
    if theirs.success:
        assert ours.fun == pytest.approx(theirs.fun, abs=1e-5) == costs @ ours.x
        assert ours.mip_dual_bound == pytest.approx(ours.fun, abs=1e-5)
    else:
        assert ours.x is ours.fun is ours.mip_node_count is None


@pytest.mark.parametrize(
    "arguments, status, fun",
    [
        ({"c": 1}, 0, 0),
        ({"c": [0, 0], "constraints": ([1, 1], 3, 3)}, 0, 0),
        ({"c": [-1], "integrality": 1}, 3, None),
        ({"c": [1], "bounds": (2, 1)}, 2, None),
        ({"c": [1], "bounds": (0.2, 0.8), "integrality": 1}, 2, None),
        ({"c": [1], "bounds": (2, np.inf), "integrality": 2, "constraints": ([1], 1, 9)}, 0, 2),
        ({"c": [-1], "constraints": (scipy.sparse.csr_array([[100 / 60]]), 0, 5)}, 0, -3),
        ({"c": [1], "bounds": (-1e30, 1e30), "integrality": 1}, 3, None),
    ],
)
def test_statuses(arguments, status, fun):
    result = dlmsat.milp(**arguments)
    assert (result.status, result.fun) == (status, fun and pytest.approx(fun))


@pytest.mark.parametrize("options", [{"time_limit": 1.5}, {"node_limit": 500}])
def test_a_limit_gives_the_best_solution_and_no_success(options):
    costs, arguments = market_split()
    result = dlmsat.milp(costs, **arguments, options=options)
    assert (result.status, result.success, result.fun) == (1, False, costs @ result.x)
    assert result.mip_dual_bound <= result.fun and result.mip_gap > 0


def test_a_model_that_can_get_no_proof_ends_without_a_limit(monkeypatch):
    monkeypatch.setattr("dlmsat.optimize.linear.DEFAULT_SECONDS", 1)
    costs, arguments = market_split()
    arguments["integrality"] = costs == 0
    assert dlmsat.milp(costs, **arguments, options={"exact": True}).status == 1


@pytest.mark.parametrize(
    "arguments, words",
    [
        ({"c": [[1]]}, "`c`"),
        ({"c": [np.nan]}, "`c`"),
        ({"c": [1], "integrality": 4}, "`integrality`"),
        ({"c": [1, 2], "bounds": ([1, 2, 3], 5)}, "`bounds.lb`"),
        ({"c": [1], "bounds": 10}, "`bounds`"),
        ({"c": [1], "constraints": 10}, "constraint"),
        ({"c": [1], "constraints": ([[1, 2]], 0, 1)}, "column for each"),
        ({"c": [1], "constraints": ([[np.nan]], 0, 1)}, "not a finite number"),
    ],
)
def test_a_bad_argument_is_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        dlmsat.milp(**arguments)


def test_options_are_left_alone_and_unknown_ones_get_a_warning(capsys):
    options = {"disp": True, "cuts": 2}
    with pytest.warns(RuntimeWarning, match="cuts"):
        dlmsat.milp([-1], bounds=(0, 3), options=options)
    assert options == {"disp": True, "cuts": 2} and "objective -3" in capsys.readouterr().out
