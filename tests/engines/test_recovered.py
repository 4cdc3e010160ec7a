"""Finding cardinality constraints in the clauses that encode them."""

import random
from itertools import combinations, product

import pytest
from engine_runs import opened
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.card import CardEnc, EncType, ITotalizer

from dlmsat import Formula, solve
from dlmsat._core import Recovery, Simplification, values_of
from dlmsat.common._base import Budget
from dlmsat.engines.backends.oracle import Oracle
from dlmsat.engines.recovered import Recovered
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings

COUNTERS = [EncType.seqcounter, EncType.totalizer]


def shuffled(clauses, seed):
    """The clauses in other numbers, signs and orders, and what each variable has become."""
    chance, count = random.Random(seed), Formula(clauses).variables
    image = [0, *(chance.choice([v, -v]) for v in chance.sample(range(1, count + 1), count))]
    renamed = [[image[x] if x > 0 else -image[-x] for x in clause] for clause in clauses]
    return [chance.sample(c, len(c)) for c in chance.sample(renamed, len(renamed))], image


@pytest.mark.parametrize("encoding", [*COUNTERS, EncType.pairwise])
def test_every_size_and_bound_is_found_however_shuffled(encoding):
    for size in [*range(4, 12), 37]:
        for bound in [1] if encoding == EncType.pairwise else range(1, size - 1):
            clauses = CardEnc.atmost(list(range(1, size + 1)), bound, encoding=encoding).clauses
            clauses, image = shuffled(clauses, bound)
            formula = Recovery(Formula(clauses), Budget()).formula
            ((terms, least, _),) = formula.linear_constraints()
            assert {-literal for _, literal in terms} == set(image[1 : size + 1])
            assert (size - least, len(formula)) == (bound, 0)


@pytest.mark.parametrize("encoding", COUNTERS)
def test_counters_may_share_their_inputs(encoding):
    inputs = list(range(1, 17))
    equal = CardEnc.equals(inputs, 6, encoding=encoding)
    again = CardEnc.atmost(inputs, 9, top_id=equal.nv, encoding=encoding)
    sparse = [[x, x + 1] for x in inputs[:-1]]
    recovery = Recovery(Formula(shuffled(equal.clauses + again.clauses + sparse, 1)[0]), Budget())
    assert sorted(least for _, least, _ in recovery.formula.linear_constraints()) == [6, 7, 10]
    assert len(recovery.formula) == len(sparse)


def test_a_weighted_formula_is_recovered_as_it_was_before_simplification():
    formula = Formula(CardEnc.atmost(list(range(1, 61)), 20).clauses)
    for variable in range(1, 61):
        formula.add_clause([variable], variable)
    settings = Settings(algorithm="dlm", max_flips=20_000)
    solver = Incremental(formula, settings, kinds=[])
    incumbent = solver.solve(Budget())
    solver.task.reduce(Simplification(formula, Budget(), 3), "simplifier")
    Recovered(solver.task).run(10**7)
    assert len(solver.task.formula) < len(formula) and incumbent.cost == sum(range(1, 41))


def test_an_assumption_bounds_an_incremental_totalizer():
    with ITotalizer(list(range(1, 14)), ubound=5) as totalizer:
        recovery = Recovery(Formula(totalizer.cnf.clauses), Budget(), [-totalizer.rhs[4]])
    assert recovery.formula.linear_constraints() == [([(1, -x) for x in range(1, 14)], 9, 13)]


def test_a_clause_over_a_group_makes_it_an_equality():
    clauses = [[1, 2, 3, 4], *([-a, -b] for a, b in combinations(range(1, 5), 2))]
    formula = Recovery(Formula(clauses), Budget()).formula
    assert (len(formula), formula.linear_constraints()[0][1:]) == (0, (1, 1))


@settings(max_examples=150)
@given(st.sampled_from(COUNTERS), st.integers(3, 5), st.data())
def test_a_damaged_encoding_is_never_misread(encoding, size, data):
    """Each model of what is recovered completes to one of the clauses, and none is lost."""
    bound = data.draw(st.integers(1, size - 2))
    cnf = CardEnc.atmost(list(range(1, size + 1)), bound, encoding=encoding)
    literals = st.sampled_from([*range(1, cnf.nv + 1), *range(-cnf.nv, 0)])
    clauses = data.draw(st.permutations(cnf.clauses))[data.draw(st.integers(0, 1)) :]
    clauses += data.draw(st.lists(st.lists(literals, min_size=1, max_size=3), max_size=2))
    given, oracle = Formula(clauses), Oracle("minisat22")
    recovery = Recovery(given, Budget())
    for clause in clauses:
        oracle.add(clause)
    rows = [[x for _, x in terms] for terms, *_ in recovery.formula.linear_constraints()]
    kept = sorted({abs(x) for part in [*rows, *recovery.formula.clauses()] for x in part})
    for model in product(*([v, -v] for v in kept)) if rows and len(kept) < 9 else ():
        values = values_of(model, given.variables)
        holds = recovery.formula.evaluate(values) is not None
        assert holds == oracle.solve(list(model), 10**9)
        assert holds == (given.evaluate(recovery.complete(values)) is not None)


@pytest.mark.parametrize("encoding", COUNTERS)
def test_local_search_finds_a_tight_cover_through_an_encoding(encoding):
    chance = random.Random(1)
    sets = [chance.sample(range(1, 201), 4) for _ in range(1200)]
    clauses, _ = shuffled(
        sets + CardEnc.atmost(list(range(1, 201)), 97, encoding=encoding).clauses, 2
    )
    result = solve(clauses, algorithm="dlm", max_flips=2_000_000)
    assert result.model and all(map(set(result.model).intersection, clauses))


@pytest.mark.parametrize("encoding", [EncType.seqcounter, EncType.totalizer])
def test_a_counter_among_longer_clauses_is_looked_for_at_once(encoding):
    chance = random.Random(1)
    sets = [chance.sample(range(1, 101), 6) for _ in range(600)]
    counter = CardEnc.atmost(list(range(1, 101)), 40, encoding=encoding).clauses
    assert opened(Recovered, sets + counter)[0].is_promising()
    assert not opened(Recovered, [clause[:3] for clause in sets])[0].is_promising()
