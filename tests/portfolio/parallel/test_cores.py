"""Engines share workers, are copied for further cores, and have their late results merged."""

import os
import signal
from random import Random

import pytest
from engine_runs import opened
from plain_formulas import pigeons
from weighted_cases import random_wcnf

import dlmsat
from dlmsat import Formula
from dlmsat._core import values_from
from dlmsat.common._base import Budget
from dlmsat.engines.neighbourhood import Lns
from dlmsat.portfolio import policy
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings


def hard_maxsat():
    return dlmsat.read(random_wcnf(Random(1), 300, 600, 3000, 9))


def run_for(work, formula, **options):
    settings = Settings(**options)
    settings.once, settings.max_work = True, work
    (solver := Incremental(formula, settings)).solve(Budget(60))
    return solver


def turns_of(solver, part):
    (record,) = (each for each in solver.scheduler.records if each.entry.part == part)
    return [each.recent_work > 0 for each in record.team]


def test_on_one_core_the_complete_engines_share_one_worker(in_workers):
    solver = run_for(400_000_000, hard_maxsat(), without="highs")
    (proxy,) = solver.scheduler.proxies.values()
    assert len(proxy.engines) >= 3


def test_further_cores_have_workers_and_copies_of_the_searches(monkeypatch):
    monkeypatch.setattr(policy, "usable_cores", lambda: 3)
    solver = run_for(600_000_000, hard_maxsat(), threads=3, without="highs")
    assert solver.workers >= 2 and turns_of(solver, "minimise")[:2] == [True, True]
    assert turns_of(solver, "rc2") == [True]


def test_an_easy_problem_starts_no_worker_on_many_cores(monkeypatch):
    monkeypatch.setattr(policy, "usable_cores", lambda: 64)
    solver = run_for(10**9, dlmsat.read([[1], [-1], [1, 2]], maxsat=True), threads=64)
    assert solver.incumbent.proved and solver.workers == 0


def test_a_lost_worker_costs_only_its_turn(in_workers, monkeypatch):
    monkeypatch.setattr(policy, "usable_cores", lambda: 3)  # this process and two workers
    solver, killed = Incremental(hard_maxsat(), Settings(threads=3)), []
    book = solver.scheduler._look_at_limits

    def kill_once(work):
        book(work)
        busy = [proxy for proxy in solver.scheduler.proxies.values() if proxy.occupant]
        if busy and not killed and solver.incumbent.values:
            killed.append(solver.task.limits.work)
            os.kill(busy[0].worker.process, signal.SIGKILL)
        if killed and solver.task.limits.work > killed[0] + 400_000_000:
            solver.task.limits.give_up()

    solver.scheduler._look_at_limits = kill_once
    with pytest.warns(RuntimeWarning, match="was killed.*starts again"):
        assert solver.solve(Budget(60)).values
    assert solver.workers >= 2
    assert all(proxy.engines for proxy in solver.scheduler.proxies.values())  # the lost one too


@pytest.mark.parametrize("threads, searches, solvers", [(2, 1, 1), (3, 2, 1), (6, 3, 3)])
def test_on_plain_clauses_the_threads_alternate(monkeypatch, threads, searches, solvers):
    monkeypatch.setattr(policy, "usable_cores", lambda: 8)
    solver = run_for(10**12, Formula(pigeons(7)), threads=threads)
    assert solver.incumbent.refuted
    assert (solver.task.settings.searches, len(turns_of(solver, "cdcl"))) == (searches, solvers)


def test_no_threads_means_every_core():
    assert Settings(threads=0).threads == len(os.sched_getaffinity(0))


def test_a_late_result_is_merged_with_the_best():
    """Each of two searches has improved another half of what they both began with."""
    formula = Formula()
    counts = [formula.integer(0, 999) for _ in range(4)]
    for pair in counts[:2], counts[2:]:
        formula.add_linear(dict.fromkeys(pair, 1), lower=500)
    formula.set_objective([1, 2, 1, 2])
    engine, incumbent = opened(Lns, formula, without="vertex,support,price,tight")
    task = engine.task
    incumbent.offer(values_from(formula, [0, 0, 500, 0, 500]), "start")
    known = incumbent.values
    assert task.consider_late(values_from(formula, [0, 500, 0, 0, 500]), "one", known)
    assert not task.hints.rivals
    assert task.consider_late(values_from(formula, [0, 0, 500, 400, 100]), "other", known)
    assert incumbent.cost == 1500 and len(task.hints.rivals) == 1
    engine.run(10**8)
    assert (incumbent.cost, incumbent.finder, task.hints.rivals) == (1100, "lns", [])
