"""The searches that move the integers of a mixed problem, each on its own and all together."""

import itertools
import subprocess
import sys
from contextlib import suppress

import numpy as np
import pytest
from scipy.optimize import LinearConstraint

from dlmsat.common._base import Budget, Stopped
from dlmsat.optimize import Model, minimize, read_model
from dlmsat.optimize._core import Run
from dlmsat.optimize.auto.rounds import Rounds
from dlmsat.optimize.models.model import problem_of

BINARY = {"lower": 0, "upper": 1, "integer": True}


def plants(count=10, demand=20):
    """Choose three plants and their outputs. With costs a*x^2, outputs go as 1/a."""
    random = np.random.default_rng(0)
    running, fixed = random.uniform(1, 3, count), random.uniform(10, 60, count)
    model = Model(
        variables={f"x{i}": (0, None) for i in range(count)}
        | {f"b{i}": BINARY for i in range(count)},
        minimize=" + ".join(f"{running[i]}*x{i}^2 + {fixed[i]}*b{i}" for i in range(count)),
        constraints=[
            " + ".join(f"x{i}" for i in range(count)) + f" == {demand}",
            " + ".join(f"b{i}" for i in range(count)) + " == 3",
            *(f"x{i} <= 100*b{i}" for i in range(count)),
        ],
    )
    choices = map(list, itertools.combinations(range(count), 3))
    return model, min(demand**2 / (1 / running[c]).sum() + fixed[c].sum() for c in choices)


def alone(turn, model, target):
    run = Run(problem_of(model), Budget(), target=target, max_evaluations=3_000_000)
    rounds = Rounds(run, 1)
    rounds.ranges.choose(0)
    with suppress(Stopped):
        getattr(rounds.portfolio(run), turn)(3_000_000)
    return run


@pytest.mark.parametrize(("turn", "chooser"), [("move_integers", "dlm"), ("linearise", "highs")])
def test_each_chooser_finds_the_best_integers_and_is_credited(turn, chooser, capfd):
    model, optimum = plants()
    run = alone(turn, model, optimum * (1 + 1e-6))
    assert run.objective == pytest.approx(optimum, rel=1e-5)
    assert run.finder == f"{chooser} + slsqp"
    assert capfd.readouterr() == ("", "")


def test_dlm_meets_equalities_that_rounding_cannot():
    size = 8
    cells = [(i, j) for i in range(size) for j in range(size)]
    queens = Model(
        variables={f"q{i}_{j}": BINARY for i, j in cells},
        constraints=[
            " + ".join(f"q{i}_{j}" for i, j in cells if line(i, j) == k) + limit
            for line, limit in [
                *[(lambda i, j: i, " == 1"), (lambda i, j: j, " == 1")],
                *[(lambda i, j: i + j, " <= 1"), (lambda i, j: i - j, " <= 1")],
            ]
            for k in {line(*cell) for cell in cells}
        ],
    )
    result = minimize(queens)
    assert result.success and result.engine == "dlm" and result.x.sum() == size


def test_dlm_is_not_credited_with_a_rounded_relaxation():
    model = Model(
        variables={f"b{i}": BINARY for i in range(25)} | {"x": (0, 9)},
        minimize=" + ".join(f"(b{i} - 0.9)^2" for i in range(25)) + " + (x - 2)^2",
        constraints="x + b0 <= 8",
    )
    result = minimize(model, target=0.2501)
    assert result.status == 1 and result.engine == "slsqp"


def test_linear_steps_call_functions_with_integers_only():
    weights, points = np.random.default_rng(1).integers(5, 40, 18), []

    def objective(x):
        points.append(x)
        return -(weights**1.1) @ x

    result = minimize(
        objective,
        [(0, 1)] * 18,
        integrality=True,
        constraints=LinearConstraint(weights, 101, 101),
        max_evaluations=20_000,
    )
    assert result.success and result.x @ weights == 101
    assert set(np.ravel(points)) == {0, 1}


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_gives_one_run(threads):
    model = plants(21)[0]
    first, second = (minimize(model, threads=threads, max_evaluations=80_000) for _ in range(2))
    assert first.success and first.x.tolist() == second.x.tolist()


@pytest.mark.unsanitized
@pytest.mark.parametrize(("name", "optimum"), [("batch", 285506.5082), ("tln5", 10.3)])
def test_public_models(name, optimum, shared):
    model = read_model(shared / "benchmarks" / "minlp" / f"{name}.nl")
    result = minimize(model, target=optimum * 1.001, max_evaluations=20_000_000)
    assert result.status == 1 and result.fun == pytest.approx(optimum, rel=1e-3)


@pytest.mark.unsanitized
def test_highs_runs_in_a_fork_of_a_program_that_has_used_it_on_threads():
    script = """if True:
        import highspy, os, signal
        from dlmsat.optimize import minimize
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 4)
        highs.minimize(highs.addBinaries(5).sum())
        if os.fork():
            os._exit(os.wait()[1] != 0)
        signal.alarm(60)
        area = {"type": "ineq", "fun": lambda x: x[0] * x[1] - 3}
        minimize(sum, [(0, 5)] * 2, constraints=area, integrality=[1, 0], time_limit=2)
        os._exit(0)
    """
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
