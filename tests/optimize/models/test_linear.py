"""Linear .nl models, which are solved as formulas."""

import json
import time
from decimal import Decimal
from random import Random

import numpy as np
import pyomo.environ as pyo
import pytest
from program_cases import Case
from pyomo.opt import ReaderFactory
from scipy.optimize import linprog

from dlmsat.cli import main, signals
from dlmsat.common._base import Budget
from dlmsat.common.profile import Profile
from dlmsat.optimize import choosing


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, **files):
        for name, text in files.items():
            (tmp_path / name.replace("_", ".")).write_text(text)
        status = main(line.split())
        return status, "".join(capsys.readouterr())

    return run


@pytest.fixture
def solved(command):
    """Solves a Pyomo model by way of its files. Gives the code and the message."""

    def run(model, settings=""):
        model.dual, model.bestbound = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
        _, symbols = model.write("m.nl")
        status, message = command(f"m -AMPL {settings}")
        results = ReaderFactory("sol")("m.sol", suffixes=["dual", "bestbound"])
        results._smap_id = symbols
        model.solutions.load_from(results)
        assert status == 0
        return results.solver.id, message

    return run


@pytest.mark.parametrize("seed", range(30))
def test_the_optimum_is_that_of_brute_force(command, seed, tmp_path):
    case = Case(seed, binary=seed % 2)
    optimum = case.optimum()
    answer = json.loads(command("optimize m.nl --json", m_nl=case.nl())[1], parse_float=Decimal)
    assert answer["proved"] and answer["fun"] == answer["bound"] == optimum
    assert optimum is None or case.value_of(answer["x"]) == optimum
    assert answer["multipliers"] == [None] * 3
    assert command("m -AMPL")[0] == 0
    assert f"objno 0 {200 if optimum is None else 0}\n" in (tmp_path / "m.sol").read_text()


@pytest.mark.parametrize("unit", [1, -1, 1e-9])
@pytest.mark.parametrize("seed", range(3))
def test_the_duals_of_a_continuous_model_are_the_slopes_of_its_optimum(solved, seed, unit):
    random = np.random.default_rng(seed)
    costs, matrix, needs = 1 + random.random(6), random.random((4, 6)), 1 + random.random(4)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(6), bounds=(0, None))
    m.c = pyo.Constraint(range(4), rule=lambda m, i: sum(matrix[i] * [*m.x.values()]) >= needs[i])
    sense = pyo.minimize if unit > 0 else pyo.maximize
    m.o = pyo.Objective(expr=sum(unit * costs * [*m.x.values()]), sense=sense)
    code, message = solved(m)
    peer = linprog(costs, -matrix, -needs)
    assert code == 0 and "proved optimal" in message
    assert [m.o() / unit, m.bestbound[m.o] / unit] == pytest.approx([peer.fun] * 2)
    assert [m.dual[row] / unit for row in m.c.values()] == pytest.approx(-peer.ineqlin.marginals)


def mixed(most):
    m = pyo.ConcreteModel()
    m.x, m.n = pyo.Var(bounds=(0, most)), pyo.Var(domain=pyo.NonNegativeIntegers)
    m.o = pyo.Objective(expr=3 * m.x + 7 * m.n + 1, sense=pyo.maximize)
    return m


@pytest.mark.parametrize("settings", ["", "exact=1 time_limit=20", "gap=1e-9"])
def test_a_mixed_model_has_the_duals_of_its_fixed_integers(solved, settings):
    m = mixed(10)
    m.c = pyo.Constraint(expr=m.x + 2 * m.n <= 9.5)
    code, message = solved(m, settings)
    assert (code, m.x.value, m.n.value, m.dual[m.c]) == (0, 1.5, 4, 3)
    assert "objective 33.5, bound 33.5" in message
    assert "exact" not in settings or "floating point" not in message


def test_a_point_that_is_not_optimal_has_no_duals(solved):
    m = mixed(10)
    m.c, m.x.value, m.n.value = pyo.Constraint(expr=m.x + 2 * m.n <= 9.5), 0.5, 1
    assert solved(m, "target=5")[0] == 400
    assert (m.x.value, m.n.value, len(m.dual)) == (0.5, 1, 0)


@pytest.mark.parametrize(("most", "code"), [(None, 300), (1e30, 300), (0.5, 200)])
def test_unbounded_and_infeasible_models(solved, most, code):
    m = mixed(most)
    m.c = pyo.Constraint(expr=m.x - 2 * m.n >= 1)
    found, message = solved(m)
    assert found == code and "is proved" in message


def test_rounded_numbers_have_a_tolerance(solved):
    m = pyo.ConcreteModel()
    m.n = pyo.Var(range(3), domain=pyo.Integers, bounds=(0, 0.3 / 0.1))
    m.c = pyo.Constraint(expr=sum(m.n.values()) / 3 == 3)
    assert solved(m)[0] == 0 and [n.value for n in m.n.values()] == [3, 3, 3]


def test_the_time_limit_ends_the_building(command, monkeypatch):
    monkeypatch.setattr(signals, "SHORTEST_ALARM", 0.001)
    monkeypatch.setattr("dlmsat.optimize.linear.formula_of", lambda *_: time.sleep(600))
    assert "while the model was read" in command("m -AMPL time_limit=0", m_nl=Case(3).nl())[1]


def test_the_optimiser_warns_of_a_gap(command):
    with pytest.warns(UserWarning, match="gap has no effect"):
        choosing.search_for(Case(3).nl(), Budget(), method="csa", options={"gap": 0.1})
    assert command("optimize m.nl --gap wide", m_nl=Case(3).nl())[0] == 2


@pytest.mark.parametrize(
    ("old", "new", "flags"),
    [
        ("0 4 0 0 0", "0 3 0 0 0", "--tolerance 1e-9"),
        ("C0\nn0", "C0\no2\nv0\nv1", ""),
        ("J0 4\n0 1\n", "J0 4\n0 1e-30\n", ""),
        ("", "", "--method csa"),
        ("", "", "--tolerance 0.5"),
    ],
)
def test_other_models_go_to_the_optimiser(command, old, new, flags):
    text = Case(3, binary=True).nl()
    line = f"optimize m.nl --json --max-evaluations 300 {flags}"
    assert old in text
    answer = json.loads(command(line, m_nl=text.replace(old, new))[1])
    assert not answer["proved"] and answer["nfev"] > 0


def cover():
    """One that is easy to satisfy, and whose optimum is far too hard to prove."""
    random, model = Random(1), pyo.ConcreteModel()
    model.x = pyo.Var(range(500), domain=pyo.Binary, initialize=1)
    model.c = pyo.ConstraintList()
    for _ in range(2000):
        model.c.add(sum(model.x[j] for j in random.sample(range(500), 6)) >= 1)
    model.o = pyo.Objective(expr=sum(model.x.values()))
    return model


@pytest.mark.parametrize(
    ("setting", "code", "words"),
    [
        ("", 400, "default time limit"),
        ("max_evaluations=500", 400, "evaluations"),
        ("target=400", 400, "target"),
        ("gap=0.9", 0, "within the gap of 0.9"),
    ],
)
def test_without_an_optimum_the_limit_is_reported(solved, setting, code, words, monkeypatch):
    monkeypatch.setattr(choosing, "DEFAULT_SECONDS", 30 if setting else 1)
    found, message = solved(model := cover(), setting)
    assert found == code and words in message and not model.dual
    assert 0 <= model.bestbound[model.o] < model.o() <= 500


def test_a_linear_model_has_a_profile_and_a_table(command):
    case = Case(3)
    output = command("optimize m.nl --profile p.json", m_nl=case.nl())[1]
    assert "proved optimal" in output and "found by" in output
    assert Profile.load("p.json")["objective"][-1] == float(case.optimum())
