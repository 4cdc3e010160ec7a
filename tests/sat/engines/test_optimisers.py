"""Each MAX-SAT engine alone."""

from random import Random

import pytest
from engine_runs import alone, opened
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from weighted_cases import all_costs, cost_of, formulas, random_wcnf

import dlmsat
from dlmsat._base import Budget
from dlmsat.sat._core import values_of
from dlmsat.sat.engines.cores import Cores
from dlmsat.sat.engines.polish import Polish

pytestmark = pytest.mark.partner


def rc2_cost(wcnf):
    with RC2(wcnf.copy()) as solver:
        solver.compute()
        return solver.cost


@settings(max_examples=300)
@given(formulas(), st.booleans())
def test_cores_prove_what_brute_force_finds(wcnf, once):
    costs, result = all_costs(wcnf), alone(Cores, dlmsat.read(wcnf), once).solve(Budget()).result()
    expected = ("OPTIMUM FOUND", costs[0]) if costs else ("UNSATISFIABLE", None)
    assert (result.status, result.cost) == expected


@pytest.mark.parametrize("seed", range(12))
def test_cores_agree_with_rc2(seed):
    wcnf = random_wcnf(Random(seed), 18, 25, 45, [1, 3, 50][seed % 3], soft_size=1 + seed % 2)
    assert alone(Cores, dlmsat.read(wcnf)).solve(Budget()).result().cost == rc2_cost(wcnf)


@pytest.mark.parametrize("kind", [Cores, Polish])
def test_an_engine_improves_a_poor_model_under_its_own_name(kind):
    wcnf = random_wcnf(Random(5), 20, 30, 40, 9)
    engine, incumbent = opened(kind, dlmsat.read(wcnf), target=rc2_cost(wcnf))
    incumbent.offer(values_of(dlmsat.solve(wcnf.hard).model, wcnf.nv), "start")
    engine.run(10**8)
    result = incumbent.result()
    assert (result.cost, result.engine) == (rc2_cost(wcnf), engine.name)
    assert cost_of(wcnf, result.model) == result.cost
