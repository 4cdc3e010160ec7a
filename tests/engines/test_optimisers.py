"""Each MAX-SAT engine alone."""

from itertools import product
from random import Random

import pytest
import structured_formulas
from engine_runs import alone, opened, result_in, solved
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pysat.card import CardEnc
from pysat.examples.rc2 import RC2
from weighted_cases import all_costs, cost_of, formulas, random_wcnf, wcnf_of

import dlmsat
from dlmsat._core import Formula, Index, Neighbourhood, Simplification, model_of, values_of
from dlmsat.common._base import Budget
from dlmsat.engines.backends.watchdog import Watchdog
from dlmsat.engines.cores import Cores
from dlmsat.engines.linear_search import LinearSearch
from dlmsat.engines.neighbourhood import Lns


def rc2_cost(wcnf):
    with RC2(wcnf.copy()) as solver:
        solver.compute()
        return solver.cost


@settings(max_examples=300)
@given(formulas(), st.booleans())
def test_cores_prove_what_brute_force_finds(wcnf, once):
    costs, result = all_costs(wcnf), solved(alone(Cores, dlmsat.read(wcnf), once))
    expected = ("OPTIMUM FOUND", costs[0]) if costs else ("UNSATISFIABLE", None)
    assert (result.status, result.cost) == expected


@pytest.mark.parametrize("seed", range(12))
def test_cores_agree_with_rc2(seed):
    wcnf = random_wcnf(Random(seed), 18, 25, 45, [1, 3, 50][seed % 3], soft_size=1 + seed % 2)
    assert solved(alone(Cores, dlmsat.read(wcnf))).cost == rc2_cost(wcnf)


@pytest.mark.parametrize("kind", [Cores, LinearSearch, Lns])
def test_an_engine_improves_a_poor_model_under_its_own_name(kind):
    wcnf = random_wcnf(Random(5), 20, 30, 40, 9)
    engine, incumbent = opened(kind, dlmsat.read(wcnf), target=rc2_cost(wcnf))
    incumbent.offer(values_of(dlmsat.solve(wcnf.hard).model, wcnf.nv), "start")
    engine.run(10**8)
    result = result_in(engine)
    assert (result.cost, result.engine) == (rc2_cost(wcnf), engine.name)
    assert cost_of(wcnf, result.model) == result.cost


def started(kind, wcnf, **options):
    """The engine, with the dearest model of a small formula as the incumbent."""
    models = [
        m
        for m in product(*((-v, v) for v in range(1, wcnf.nv + 1)))
        if cost_of(wcnf, m) is not None
    ]
    assume(models)
    engine, incumbent = opened(kind, dlmsat.read(wcnf), **options)
    incumbent.offer(values_of(max(models, key=lambda m: cost_of(wcnf, m)), wcnf.nv), "start")
    return engine, incumbent


@pytest.mark.parametrize("classes", [0, 12])
@settings(max_examples=150)
@given(formulas(), st.booleans())
def test_linear_search_proves_what_brute_force_finds(classes, wcnf, once):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("dlmsat.engines.linear_search.MOST_CLASSES", classes)
        patch.setattr("dlmsat.engines.linear_search.WORK_ON_CORES", 12_000)
        engine, incumbent = started(LinearSearch, wcnf, once=once)
        while not engine.task.over:
            engine.run(10**5)
    assert incumbent.cost == incumbent.bound == all_costs(wcnf)[0]


def test_within_little_memory_linear_search_still_bounds_soundly(monkeypatch):
    monkeypatch.setattr("dlmsat.engines.linear_search.MOST_CLAUSES", 2500)
    monkeypatch.setattr("dlmsat.engines.linear_search.WORK_ON_CORES", 0)
    wcnf = random_wcnf(Random(5), 20, 30, 60, 1000)
    engine, incumbent = opened(LinearSearch, dlmsat.read(wcnf))
    incumbent.offer(values_of(dlmsat.solve(wcnf.hard).model, wcnf.nv), "start")
    engine.run(10**8)
    assert 0 < incumbent.bound < rc2_cost(wcnf) <= incumbent.cost


@settings(max_examples=40)
@given(formulas())
def test_moves_report_true_costs_and_no_false_bound(wcnf):
    engine, incumbent = started(Lns, wcnf)
    if not engine.task.over:
        engine.run(10**6)
    assert incumbent.bound <= all_costs(wcnf)[0] <= incumbent.cost
    assert incumbent.cost == cost_of(wcnf, result_in(engine).model)


@settings(max_examples=100)
@given(st.lists(st.integers(1, 40), min_size=1, max_size=5), st.integers(0, 99), st.integers(0, 9))
def test_a_watchdog_admits_exactly_the_sums_within_its_bound(weights, bound, slack):
    engine, _ = opened(Cores, Formula(variables=len(weights), weighted=True))
    engine.oracle, engine.top = engine.load(), len(weights)
    limit = Watchdog(engine, dict(enumerate(weights, 1)), bound + slack).at_most(bound)
    for model in product(*((v, -v) for v in range(1, len(weights) + 1))):
        cost = sum(weight for weight, literal in zip(weights, model, strict=True) if literal < 0)
        assert engine.oracle.solve([*model, *limit], 10**9) == (cost <= bound)


def assignments(formula):
    return (bytes([0, *bits]) for bits in product((0, 1), repeat=formula.variables))


@settings(max_examples=150)
@given(formulas(), st.integers(1, 6), st.integers(0, 9))
def test_each_model_of_a_part_is_a_model_of_the_whole_at_the_same_change_of_cost(wcnf, size, seed):
    formula, model = dlmsat.read(wcnf), started(Cores, wcnf)[1].values
    around = Neighbourhood(Index(formula, Budget()), model, seed)
    assume(chosen := around.choose(size))
    part, cost = chosen
    outside, costs = around.cost - cost, set()
    for values in assignments(part):
        if (inside := part.evaluate(values)) is not None:
            around.move(values)
            assert formula.evaluate(around.values) == around.cost == outside + inside
            costs.add(inside)
    assert part.variables <= size and cost in costs


@settings(max_examples=400)
@given(formulas(most_hard=12), st.integers(1, 3))
def test_simplification_keeps_the_optimum_and_each_models_cost(wcnf, level):
    formula = dlmsat.read(wcnf)
    reduction = Simplification(formula, Budget(), level)
    smaller, costs = reduction.formula, []
    for values in assignments(smaller):
        if (cost := smaller.evaluate(values)) is not None:
            assert cost_of(wcnf, model_of(reduction.restore(values))) == cost
            costs.append(cost)
    assert sorted(costs)[:1] == all_costs(wcnf)[:1]
    for values in assignments(formula):
        if (cost := formula.evaluate(values)) is not None:
            assert smaller.evaluate(reduction.project(values)) == cost


@pytest.mark.parametrize("seed", range(30))
def test_simplification_of_circuits_keeps_the_optimum_of_rc2(seed):
    random = Random(seed)
    hard = getattr(structured_formulas, ["circuit", "equivalences"][seed % 2])(random, 24)
    soft = random_wcnf(random, 24, 0, 8, 9, soft_size=1 + seed % 3)
    wcnf = wcnf_of(
        max(24, Formula(hard).variables), hard, list(zip(soft.soft, soft.wght, strict=True))
    )
    smaller = Simplification(dlmsat.read(wcnf), Budget(), 3).formula
    optimum = solved(alone(Cores, smaller)).cost
    assert optimum == (rc2_cost(wcnf) if dlmsat.solve(hard).model is not None else None)


@pytest.mark.unsanitized
@pytest.mark.parametrize("threads", [1, 4])
def test_all_engines_together_agree_with_rc2_on_a_simplified_formula(monkeypatch, threads):
    monkeypatch.setattr("dlmsat.task.task.Task.is_opening", False)
    monkeypatch.setattr("dlmsat.engines.linear_search.LinearSearch.STARTING_WORK", 0)
    monkeypatch.setattr("dlmsat.engines.neighbourhood.STARTING_WORK", 0)
    for seed in range(4):
        wcnf = random_wcnf(Random(seed), 24, 40, 70, 30)
        wcnf.extend(CardEnc.atmost(list(range(1, 25)), 11).clauses)
        result = dlmsat.solve(wcnf, threads=threads)
        assert cost_of(wcnf, result.model) == result.lower_bound == rc2_cost(wcnf)
