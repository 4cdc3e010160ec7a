import pytest

import dlmsat

dimod = pytest.importorskip("dimod")

from dlmsat.dimod import Sampler  # noqa: E402


def test_it_has_the_interface_of_a_sampler():
    dimod.testing.assert_sampler_api(Sampler())
    assert Sampler().sample_qubo({}).first.sample == {}
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning):
        assert Sampler().sample_ising({"a": 0}, {}, num_sweeps=5).variables == ["a"]


@pytest.mark.parametrize("kind", ["SPIN", "BINARY"])
@pytest.mark.parametrize("seed", range(3))
def test_each_read_finds_the_least_energy(kind, seed):
    labels = [0, "a", (1, 2), *range(5, 10)]
    model = dimod.generators.gnp_random_bqm(labels, 0.7, kind, random_state=seed)
    model.scale(-1 if seed else 1)
    samples = Sampler().sample(model, num_reads=3, seed=seed)
    dimod.testing.assert_sampleset_energies(samples, model)
    least = dimod.ExactSolver().sample(model).first.energy
    assert samples.record.energy == pytest.approx([least] * 3) and samples.record.is_optimal.all()


def test_there_are_as_many_samples_as_reads_however_short_the_time():
    model = dimod.generators.ran_r(1, 60, seed=1)
    samples = Sampler().sample(model, time_limit=0, num_reads=4)
    assert len(samples) == 4 and not samples.record.is_optimal.any()


def constrained():
    model, (x, y), spin = dimod.CQM(), dimod.Binaries("xy"), dimod.Spin("s")
    count = dimod.Integer("n", lower_bound=-2, upper_bound=5)
    model.set_objective(3 * x * y - 2 * x - y + spin * x - 1.5 * count + 7)
    model.add_constraint(2 * count + 3 * x * y + spin + 1 <= 7)
    model.add_constraint(count + x == 1, weight=1.25, penalty="linear")
    return model


def test_a_constrained_model_with_a_soft_constraint():
    best = Sampler().sample_cqm(constrained()).first
    every = dimod.ExactCQMSolver().sample_cqm(constrained())
    assert best.is_feasible and best.energy == every.filter(lambda x: x.is_feasible).first.energy


def test_an_infeasible_model_has_no_sample():
    model = constrained()
    model.add_constraint(dimod.Binary("x") >= 2)
    samples = Sampler().sample_cqm(model)
    assert (len(samples), samples.info["status"]) == (0, "UNSATISFIABLE")


def test_what_a_formula_cannot_state_is_refused():
    squared, penalised = dimod.CQM(), dimod.CQM()
    squared.set_objective(dimod.Integer("n") * dimod.Integer("n"))
    penalised.add_constraint(dimod.Binary("x") >= 1, weight=1, penalty="quadratic")
    for model, words in (squared, "product"), (penalised, "not linear"):
        with pytest.raises(dlmsat.InputError, match=words):
            Sampler().sample_cqm(model)
