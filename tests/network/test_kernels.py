import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.special import expit

from dlmsat.common._base import Budget
from dlmsat.network._core import Task
from dlmsat.network.topology import Topology
from dlmsat.optimize._core import Problem, Run
from dlmsat.optimize.domain import Domain

SHAPES = [
    (2, [4], 1, True),
    (3, [3], 2, True),
    (5, [6], 3, False),
    (2, [3, 9], 2, False),
    (4, [0], 1, False),
]


def sample(shape, patterns):
    random, topology = np.random.default_rng(patterns), Topology(*shape)
    features = random.normal(size=(patterns, topology.inputs))
    features[random.random(features.shape) < 0.2] = 0
    targets = random.random((patterns, topology.outputs)) < 0.5
    return topology, features, targets, random.normal(size=topology.weights)


def run_of(task, count, **options):
    return Run(Problem(task.kernel(**options), Domain([(None, None)] * count)), Budget())


def plain_error(topology, features, targets, weights, squared, decay):
    outputs = topology.respond(weights, features)
    hits = np.where(targets, outputs, 1 - outputs)
    return ((1 - hits) ** 2 if squared else -2 * np.log(hits)).sum() + decay * weights @ weights


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("patterns", [1, 7, 128, 129, 700])
@pytest.mark.parametrize("squared", [False, True])
def test_error_and_gradient_match_numpy(shape, patterns, squared):
    topology, features, targets, weights = sample(shape, patterns)
    run = run_of(Task(topology, features, targets, squared=squared, decay=0.01), len(weights))

    def error(weights):
        return plain_error(topology, features, targets, weights, squared, 0.01)

    values = run.probe(weights)
    assert values[0] == pytest.approx(error(weights), rel=1e-11)
    expected = approx_fprime(weights, error, 1e-7)
    assert run.gradients(weights, values)[0] == pytest.approx(expected, abs=1e-5 * patterns)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("squared", [False, True])
def test_a_pattern_wise_gradient_is_that_of_one_pattern(shape, squared):
    topology, features, targets, weights = sample(shape, 3)

    def gradient(rows, **options):
        task = Task(topology, features[rows], targets[rows], squared=squared, decay=0)
        run = run_of(task, len(weights), **options)
        return lambda: run.gradients(weights, run.probe(weights))[0]

    singles = np.array([3 * gradient([row])() for row in range(3)])
    estimate = gradient([0, 1, 2], pattern_wise=True)
    distances = np.array([np.abs(singles - estimate()).max(axis=1) for _ in range(30)])
    assert distances.min(axis=1).max() < 1e-12
    assert set(distances.argmin(axis=1)) == {0, 1, 2}


def test_the_log_loss_is_exact_far_into_saturation():
    run = run_of(Task(Topology(1, [], 1, True), [[1.0]], [[True]], squared=False, decay=0), 2)
    for net in [*np.linspace(-33, 5, 500), -1e3, -1e9]:
        assert run.probe([0, net])[0] == pytest.approx(2 * np.logaddexp(0, -net), rel=1e-12)


@pytest.mark.parametrize("squared", [False, True])
def test_marquardt_reaches_a_stationary_point(squared):
    topology, features, targets, weights = sample((3, [2], 2, False), 150)
    targets[:, 0] = features[:, 0] + np.sin(9 * features[:, 1]) > 0
    task = Task(topology, features, targets, squared=squared, decay=1)
    run = run_of(task, len(weights))
    end = task.marquardt(weights, Budget())
    before, after = (np.linalg.norm(run.gradients(w, run.probe(w))) for w in (weights, end))
    assert after < 1e-3 * before


def test_backpropagation_finds_the_weights_behind_the_data():
    random = np.random.default_rng(0)
    features = random.normal(size=(4000, 2))
    targets = random.random((4000, 1)) < expit(0.5 + features @ [[2], [-1]])
    task = Task(Topology(2, [], 1, True), features, targets, squared=False, decay=0)
    assert task.backpropagate(np.zeros(3), Budget(), 1) == pytest.approx([0.5, 2, -1], abs=0.2)


def test_a_spent_budget_leaves_the_weights_alone():
    topology, features, targets, weights = sample((5, [6], 3, False), 700)
    task = Task(topology, features, targets, squared=False, decay=0)
    assert (task.marquardt(weights, Budget(0)) == weights).all()


@pytest.mark.parametrize(
    ("shape", "weights"),
    [((2, [4], 1, True), 25), ((60, [2], 1, False), 125), ((203, [15], 26, False), 3476)],
)
def test_networks_have_as_many_weights_as_in_the_thesis(shape, weights):
    assert Topology(*shape).weights == weights
