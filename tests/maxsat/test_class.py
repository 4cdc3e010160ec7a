from concurrent.futures import ThreadPoolExecutor, wait
from decimal import Decimal
from itertools import product
from random import Random
from threading import Timer

import pytest
from engine_runs import set_share, worker_of
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.examples.rc2 import RC2
from weighted_cases import cost_of, random_wcnf, wcnf_of
from worker_services import has_ended

import dlmsat.maxsat
from dlmsat import UsageError
from dlmsat.engines.cores import Cores
from dlmsat.maxsat import MaxSAT


@pytest.mark.parametrize("block", [0, 1, -1])
def test_enumeration_gives_the_costs_of_rc2(block):
    wcnf = wcnf_of(3, [[-1, -2], [-1, -3]], [([1], 2), ([2], 1), ([3], 1), ([2, 3], 1)])
    with MaxSAT(wcnf) as ours, RC2(wcnf.copy()) as theirs:
        costs = [(ours.cost, cost_of(wcnf, model)) for model in ours.enumerate(block)]
        assert costs == [(theirs.cost, theirs.cost) for _ in theirs.enumerate(block)]
        assert ours.proved and ours.model is None
    assert len(wcnf.hard) == 2


def test_clauses_may_bring_new_variables_and_finer_weights():
    solver = MaxSAT(wcnf_of(1, [], [([1], 2)]))
    assert (solver.compute(), solver.cost, solver.proved) == ([1], 0, True)
    solver.add_clause([-1, -2])
    solver.add_clause([2], weight=0.25)
    assert (solver.compute(), solver.cost, solver.proved) == ([1, -2], Decimal("0.25"), True)


def test_an_interrupt_or_a_time_limit_keeps_the_best_model():
    wcnf = random_wcnf(Random(2), 300, 0, 4000, 100)
    solver = MaxSAT(wcnf)
    while solver.model is None:
        Timer(0.2, solver.interrupt).start()
        solver.compute()
    assert (cost_of(wcnf, solver.model), solver.proved) == (solver.cost, False)
    limited = MaxSAT(wcnf, time_limit=0)
    assert (limited.compute(), limited.proved) == (None, False)


def test_use_after_delete_raises():
    with MaxSAT() as solver:
        assert solver.compute() == []
    with pytest.raises(UsageError, match="deleted"):
        solver.compute()


literals = st.sampled_from([sign * v for v in (1, 2, 3, 7, 900, 10**8) for sign in (1, -1)])
weights = st.sampled_from([None, 1, 1, 4, 0.5])
additions = st.lists(st.tuples(st.lists(literals, min_size=1, max_size=3), weights), max_size=5)


def optima(rounds):
    with MaxSAT() as solver:
        for added in rounds:
            for clause, weight in added:
                solver.add_clause(clause, weight)
            if (model := solver.compute()) is not None:
                yield solver.cost, list(map(abs, model))
            assert solver.proved


def by_brute_force(rounds):
    for count in range(1, len(rounds) + 1):
        added = [pair for each in rounds[:count] for pair in each]
        named = sorted({abs(literal) for clause, _ in added for literal in clause})
        wcnf = wcnf_of(0, [c for c, w in added if w is None], [(c, w) for c, w in added if w])
        costs = [cost_of(wcnf, model) for model in product(*((v, -v) for v in named))]
        if costs := [cost for cost in costs if cost is not None]:
            yield min(costs), named


@settings(max_examples=150)
@given(st.lists(additions, max_size=5))
def test_each_call_is_exact_as_clauses_are_added(rounds):
    assert list(optima(rounds)) == list(by_brute_force(rounds))


def test_the_worker_and_its_cores_last_across_calls(in_workers):
    wcnf = random_wcnf(Random(3), 20, 30, 60, 9)
    with MaxSAT(wcnf) as ours, RC2(wcnf.copy()) as theirs:
        ours.compute()
        process, first = worker_of(ours._session, Cores).process, ours._session.incumbent.bound
        for number in range(3):
            for solver in ours, theirs:
                solver.add_clause([-ours.model[number], 30 + number])
                solver.add_clause([-30 - number], weight=2)
            assert ours.compute() and theirs.compute() and ours.cost == theirs.cost >= first
        assert worker_of(ours._session, Cores).process == process
    assert has_ended(process)


def test_the_stand_in_for_rc2_gives_no_model_that_is_not_optimal():
    solver = dlmsat.maxsat.RC2Stratified(random_wcnf(Random(2), 300, 0, 4000, 100), time_limit=0.1)
    assert solver.compute() is None and solver.interrupted and solver.oracle_time() >= 0.1


def test_other_threads_wait_for_a_running_call():
    wcnf = random_wcnf(Random(2), 300, 0, 4000, 100)
    solver = MaxSAT(wcnf, time_limit=0.1)
    with ThreadPoolExecutor(2) as pool:
        calls = [pool.submit(solver.compute) for _ in range(2)]
        while not all(call.done() for call in calls):
            solver.add_clause([301 + len(solver._later)])
            wait(calls, timeout=0.01)
    assert all(call.result() for call in calls)


@pytest.mark.unsanitized
def test_idle_solvers_keep_only_a_few_workers_and_go_on_without(in_workers, monkeypatch):
    monkeypatch.setattr("dlmsat.maxsat.MOST_IDLE_WORKERS", 2)
    set_share(monkeypatch, "relaxation", lambda *_: 0)  # it would prove these without a worker
    solvers = [MaxSAT([[1, 2], [-1], [-2]]) for _ in range(5)]
    for solver in solvers * 2:
        solver.add_clause([-1], weight=1)
        solver.add_clause([1], weight=1)
        assert solver.compute() and solver.proved and solver._session.workers
    assert sum(solver._session.workers for solver in solvers) <= 2
