"""Each engine that sees rows, and each front, against brute force."""

import pickle
import random
import warnings

import pytest
from engine_runs import solved
from hypothesis import given, settings
from hypothesis import strategies as st
from linear_cases import problems, sum_under
from pysat.formula import CNFPlus, WCNFPlus

from dlmsat import Formula, UsageError, solve
from dlmsat._core import RowSearch, model_of
from dlmsat.common._base import Budget
from dlmsat.engines.backends import encoding
from dlmsat.engines.backends.oracle import Oracle
from dlmsat.engines.branching import Branching
from dlmsat.engines.cdcl import Cdcl
from dlmsat.engines.cores import Cores
from dlmsat.maxsat import MaxSAT
from dlmsat.portfolio.incremental import Incremental
from dlmsat.solvers import Solver
from dlmsat.task.settings import Settings


def require_exact(problem, result):
    if not problem.models():
        assert result.status == "UNSATISFIABLE"
        return
    assert problem.allows(result.model)
    if problem.objective is not None:
        assert (result.status, result.cost) == ("OPTIMUM FOUND", problem.optimum())
        assert result.cost == sum_under(problem.objective, result.model)


def cover(elements=60, sets=200):
    chance = random.Random(1)
    return [chance.sample(range(1, elements + 1), 4) for _ in range(sets)]


@settings(max_examples=60)
@given(problems())
def test_local_search_keeps_its_scores_and_finds_the_optimum(problem):
    search = RowSearch(problem.formula(), {"seed": 1})
    for _ in range(8):
        search.run(Budget(), 5000)
        assert search.is_consistent()
    assert not (search.refuted and problem.models())
    result = solve(problem.formula(), algorithm="dlm", max_flips=3000)
    assert (result.model is not None) == bool(problem.models())
    if result.model and problem.objective is not None:
        assert result.cost == problem.optimum()


def test_scores_hold_with_long_rows_soft_clauses_and_restarts():
    formula, chance = Formula(cover(200, 900)), random.Random(2)
    formula.add_atmost(range(1, 201), 3000, [chance.randint(1, 99) for _ in range(200)])
    formula.add_linear([(1, x) for x in range(1, 150)], 70, 70)
    for clause in cover(200, 300):
        formula.add_clause([-x for x in clause[: chance.randint(1, 3)]], chance.randint(1, 2**50))
    whole, sliced = (RowSearch(formula, {"seed": 3}) for _ in range(2))
    for search, work in (whole, None), (sliced, 300_000):
        search.limit(flips=15_000)
        while not search.finished:
            search.run(Budget(), work)
            assert search.is_consistent()
    assert (whole.flips, whole.best, whole.work) == (15_000, sliced.best, sliced.work)


@settings(max_examples=60)
@given(problems())
def test_the_conflict_driven_engines_are_exact(problem):
    formula = problem.formula()
    solver = Incremental(formula, Settings(), kinds=[Cores if formula.weighted else Cdcl])
    require_exact(problem, solved(solver))


@settings(max_examples=150)
@given(problems())
def test_branching_is_exact(problem):
    solver = Incremental(problem.formula(), Settings(), kinds=[Branching])
    require_exact(problem, solved(solver))


def test_rows_too_large_to_encode_are_still_decided(monkeypatch):
    monkeypatch.setattr(encoding, "MOST_LITERALS", 0)
    formula = Formula(variables=200)
    formula.add_linear({1: 3, 2: 5, 3: 7}, 11, 11)
    assert solve(formula, simplify=False, exact=True).engine == "branching"


@pytest.mark.parametrize(("algorithm", "cause"), [("auto", "too large"), ("dlm", "seldom prove")])
def test_a_run_that_nothing_will_end_says_so(monkeypatch, algorithm, cause):
    monkeypatch.setattr(encoding, "MOST_LITERALS", 0)
    formula = Formula(cover(200, 900))
    formula.add_atmost(range(1, 201), 150)
    formula.set_objective([(1, x) for x in range(1, 201)])
    with warnings.catch_warnings(action="error"):
        assert solve(formula, algorithm=algorithm, max_flips=50_000).status == "SATISFIABLE"
        with pytest.raises(RuntimeWarning, match=f"there is no limit, and .*{cause}"):
            solve(formula, algorithm=algorithm)


@pytest.mark.parametrize(
    ("size", "largest"), [(12, 1), (40, 1), (12, 5), (30, 2**56), (7, 2**60), (30, 2**58)]
)
def test_each_encoding_allows_just_the_sums_within_bounds(size, largest):
    chance, oracle = random.Random(size), Oracle("minisat22")
    terms = [(chance.randint(1, largest), chance.choice([v, -v])) for v in range(1, size + 1)]
    total = sum(coefficient for coefficient, _ in terms)
    least, most = 2 * total // 5, total // 2
    for clause in encoding.encode(terms, least, most, size)[0]:
        oracle.add(clause)
    for _ in range(60):
        model = [chance.choice([v, -v]) for v in range(1, size + 1)]
        assert oracle.solve(model, 10**9) == (least <= sum_under(terms, model) <= most)


def test_engines_stay_out_where_the_encoding_is_too_large(monkeypatch):
    formula = Formula(weighted=True)
    formula.add_atmost(range(1, 41), 20)
    assert Cdcl.suits(formula) and Cores.suits(formula)
    monkeypatch.setattr(encoding, "MOST_LITERALS", 100)
    assert not Cdcl.suits(formula) and not Cores.suits(formula)


@pytest.mark.parametrize("kind", [Cdcl, Cores])
def test_later_variables_do_not_clash_with_those_of_an_encoding(kind):
    formula = Formula([[1], [2]], weighted=kind is Cores)
    formula.add_atmost(range(1, 7), 2)
    solver = Incremental(formula, Settings(), kinds=[kind])
    assert solver.solve(Budget()).given
    formula.extend([-variable] for variable in range(7, 30))
    formula.add_atleast([3, 4, 30, 31], 2)
    assert model_of(solver.solve(Budget()).given)[-2:] == [30, 31]


@settings(max_examples=20)
@given(problems(), st.sampled_from([1, 10**6]))
def test_auto_is_complete_however_sparse_the_numbers(problem, stride):
    formula = Formula([[x * stride for x in clause] for clause in problem.clauses], 6 * stride)
    for terms, lower, upper in problem.rows:
        formula.add_linear([(a, x * stride) for a, x in terms], lower, upper)
    values = solve(formula)._values
    assert (values is not None) == bool(problem.models())
    assert values is None or problem.allows(model_of(values[::stride]))


@pytest.mark.parametrize(("maximize", "target"), [(False, -7), (True, 7)])
def test_a_target_is_a_value_of_the_objective(maximize, target):
    formula, seen = Formula(), []
    formula.add_atmost(range(1, 21), 12)
    formula.set_objective([(1 if maximize else -1, x) for x in range(1, 21)], maximize=maximize)
    result = solve(formula, algorithm="dlm", start="origin", target=target, callback=seen.append)
    assert 7 <= abs(result.cost) < 12 and seen[-1].cost == result.cost


@pytest.mark.parametrize("option", [{"algorithm": "a3"}, {"proof": "proof.drat"}])
def test_what_cannot_see_rows_is_refused(option, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    formula = Formula()
    formula.add_atmost([1, 2, 3], 1)
    with pytest.raises(UsageError, match="linear constraints"):
        solve(formula, **option)


@pytest.mark.parametrize("name", ["dlm", "minicard"])
def test_the_solver_keeps_local_search_under_a_budget(name):
    sets = cover(200, 1200)
    with Solver(name, sets, threads=2) as solver:
        assert solver.solve()
        solver.add_atmost(range(1, 201), 97)
        for each in solver, pickle.loads(pickle.dumps(solver)):
            assert each.solve([1, -2]) and each.engine == "dlm"
            chosen = {x for x in each.get_model() if x > 0}
            assert len(chosen) <= 97 and all(map(chosen.intersection, sets))
            assert chosen & {1, 2} == {1}
        assert not solver.solve(range(1, 99)) and set(solver.get_core()) <= set(range(1, 99))


@settings(max_examples=40)
@given(problems())
def test_the_default_solver_takes_any_weights_between_calls(problem):
    with Solver(
        bootstrap_with=[*problem.clauses, [problem.variables, -problem.variables]]
    ) as solver:
        for terms, lower, upper in problem.rows:
            solver.solve()
            literals = [literal for _, literal in terms]
            for sign, bound in (-1, lower), (1, upper):
                if bound is not None:
                    solver.add_atmost(literals, sign * bound, [sign * a for a, _ in terms])
        for model in problem.assignments():
            assert solver.solve(model) == problem.allows(model)


def test_pysats_formulas_keep_their_constraints_hard():
    cnf, wcnf = CNFPlus(), WCNFPlus()
    cnf.extend([[1], [2], [3]])
    wcnf.extend([[1], [2], [3]], weights=[2, 3, 4])
    for formula in cnf, wcnf:
        formula.append([[1, 2, 3], 2], is_atmost=True)
    assert (solve(cnf).status, solve(cnf, maxsat=True).cost) == ("UNSATISFIABLE", 1)
    with MaxSAT(wcnf) as solver:
        assert (solver.compute(), solver.cost) == ([-1, 2, 3], 2)


def test_maxsat_takes_a_first_row_between_calls():
    with MaxSAT([[1], [2], [3]]) as solver:
        assert solver.compute() == [1, 2, 3]
        solver.add_clause([[1, 2], 1])
        solver.add_clause([50])
        solver.add_atmost([1, 3, 50], 6, weights=[4, 1, 3])
        assert (solver.compute(), solver.cost, solver.proved) == ([-1, 2, 3, 50], 1, True)


def test_ejection_chains_move_between_models_that_no_pair_of_flips_joins():
    """Each of 30 choices is copied along a line of six variables."""
    formula, chance = Formula(), random.Random(4)
    for first in range(1, 181, 6):
        for variable in range(first, first + 5):
            formula.add_linear({variable: 1, variable + 1: -1}, 0, 0)
    costs = {variable: chance.randint(-50, 50) for variable in range(1, 181)}
    formula.set_objective(costs)
    lines = (sum(costs[first + i] for i in range(6)) for first in range(1, 181, 6))
    optimum = sum(min(0, cost) for cost in lines) - sum(min(0, x) for x in costs.values())
    search = RowSearch(formula, {"seed": 1}, 3, bytes(181))  # in this stream the chains are second
    in_chains = 0
    while in_chains < 5 and search.work < 10**9:
        flips, iterations = search.flips, search.iterations
        search.run(Budget(), 1_000_000)
        assert search.is_consistent()
        in_chains += search.flips - flips > 6 * (search.iterations - iterations)
    assert in_chains == 5 and search.best_cost == optimum
