from collections import Counter
from itertools import product
from random import Random

import pytest
from pysat.examples.rc2 import RC2
from weighted_cases import random_wcnf, sparse_cover, wcnf_of

import dlmsat
from dlmsat._core import Reduction
from dlmsat.common._base import Budget, Stopped
from dlmsat.maxsat import MaxSAT


def models_of(formula):
    everything = (bytes([0, *bits]) for bits in product((0, 1), repeat=formula.variables))
    costs = ((values, formula.evaluate(values)) for values in everything)
    return {values: cost for values, cost in costs if cost is not None}


def least_cost(formula):
    pairs = list(zip(formula, formula.weights(), strict=True))
    hard = [clause for clause, weight in pairs if weight is None]
    soft = [(clause, weight) for clause, weight in pairs if clause and weight]
    with RC2(wcnf_of(formula.variables, hard, soft), adapt=True, minz=True) as solver:
        assert solver.compute() is not None
        return solver.cost + sum(weight for clause, weight in pairs if not clause)


def path(length):
    formula = dlmsat.Formula([v, v + 1] for v in range(1, length))
    formula.set_objective(dict.fromkeys(range(1, length + 1), 1))
    return formula


def test_every_model_survives_the_way_there_and_back():
    rules = Counter()
    for seed in range(1500):
        random = Random(seed)
        formula = dlmsat.read(sparse_cover(random, random.randint(3, 9), blemishes=seed % 3))
        if not (before := models_of(formula)):
            continue
        known = random.choice(list(before.values()))
        reduction = Reduction(formula, Budget(), known)
        after = models_of(reduction.formula)
        assert reduction.paid <= min(after.values()) == min(before.values())
        assert all(before[reduction.restore(values)] == cost for values, cost in after.items())
        within = ((values, cost) for values, cost in before.items() if cost <= known)
        assert all(after[reduction.project(values)] <= cost for values, cost in within)
        rules.update(rule for rule, count in reduction.statistics.items() if count)
    assert min(rules[rule] for rule in ("hardened", "dominated", "folded", "components")) > 10


@pytest.mark.parametrize("seed", range(30))
def test_larger_covers_keep_their_least_cost(seed):
    formula = dlmsat.read(sparse_cover(Random(seed), 90, blemishes=0))
    reduction = Reduction(formula, Budget())
    assert reduction.formula.variables < formula.variables
    assert least_cost(reduction.formula) == least_cost(formula)


def test_folding_alone_solves_a_cycle():
    formula = path(1001)
    formula.add_clause([1, 1001])
    reduction = Reduction(formula, Budget())
    assert (reduction.formula.variables, reduction.paid) == (0, 501)
    assert reduction.statistics["folded"] > 450


def test_the_work_is_linear_on_a_chain_of_consequences():
    short, long = (Reduction(path(n), Budget()).statistics["work"] for n in (5000, 50_000))
    assert long < 11 * short


def test_a_formula_without_sets_is_left_as_it_is():
    formula = dlmsat.read(random_wcnf(Random(1), 30, 200, 50, 9))
    assert Reduction(formula, Budget()).formula is formula


def test_it_heeds_its_budget():
    budget = Budget()
    budget.stop()
    with pytest.raises(Stopped):
        Reduction(path(50_000), budget)


def test_the_simplifier_gets_the_credit_for_what_it_solves():
    result = dlmsat.solve(path(100_001), algorithm="dlm", time_limit=60)
    assert (result.status, result.cost, result.proved_by) == ("OPTIMUM FOUND", 50_000, "simplifier")


def test_clauses_may_follow_a_call_that_has_reduced_the_formula():
    with MaxSAT(path(60_001), time_limit=60) as solver:
        assert 2 in solver.compute()
        assert solver.cost == 30_000
        solver.add_clause([-2])
        solver.add_clause([-3])
        assert solver.compute() is None and solver.proved
