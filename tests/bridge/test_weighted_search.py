from random import Random

import pytest
from hypothesis import given, settings
from weighted_cases import (
    all_costs,
    cost_of,
    formulas,
    random_wcnf,
    require_the_same_run_in_slices,
    wcnf_of,
)

import dlmsat
from dlmsat._core import Index, Search, hardened
from dlmsat.common._base import Budget


@settings(max_examples=100)
@given(formulas())
def test_dlm_reaches_the_optimum_of_brute_force(wcnf):
    costs = all_costs(wcnf)
    target = costs[0] if costs else None
    result = dlmsat.solve(wcnf, algorithm="dlm", target=target, max_iterations=200_000)
    assert result.cost == target
    if costs:
        assert cost_of(wcnf, result.model) == target
        assert sum(wcnf.wght[index] for index in result.given_up) == target


@settings(max_examples=200)
@given(formulas())
def test_hardening_keeps_the_least_cost(wcnf):
    formula = hardened(dlmsat.read(wcnf))
    pairs = list(zip(formula, formula.weights(), strict=True))
    hard = [clause for clause, weight in pairs if weight is None]
    after = wcnf_of(wcnf.nv, hard, [pair for pair in pairs if pair[1] is not None])
    assert all_costs(after)[:1] == all_costs(wcnf)[:1]


def test_hardening_finds_a_cover_written_without_hard_clauses():
    soft = [([1, 2], 3), ([1, 2], 2), ([-1], 3), ([-2], 4)]
    assert hardened(dlmsat.read(wcnf_of(2, [], soft))).weights() == [None, 2, 3, 4]


@pytest.mark.parametrize("algorithm", ["dlm", "a2"])
@pytest.mark.parametrize(("hard", "size", "heaviest"), [(0, 2, 9), (90, 2, 2**56), (90, 1, 50)])
def test_the_state_stays_exact_however_the_run_is_sliced(algorithm, hard, size, heaviest):
    formula = dlmsat.read(random_wcnf(Random(1), 40, hard, 150, heaviest, size))
    index = Index(formula, Budget())
    options = {"algorithm": algorithm, "seed": 3}
    whole, sliced = Search(index, options), Search(index, options)
    require_the_same_run_in_slices(formula, whole, sliced)


def test_a2_scales_weights_down_to_their_base():
    formula = dlmsat.read(wcnf_of(1, [], [([1], 800), ([-1], 800)]))
    options = {"algorithm": "a2", "scale_interval": 10, "base_weight": 150}
    objectives = []
    for iterations in (9, 10, 20, 30):
        search = Search(Index(formula, Budget()), options)
        search.limit(iterations=iterations)
        search.run(Budget())
        objectives.append(search.sample()["objective"])
    assert objectives == [800, 400, 200, 150]
