"""The incumbent, the scheduler and the numbering, which every front shares."""

import os
import signal
import subprocess
import sys
from itertools import pairwise
from random import Random

import pytest
from cnf_cases import pigeons, satisfies, uniform
from engine_runs import alone, set_share, solved, worker_of
from hypothesis import given, settings
from hypothesis import strategies as st
from plain_formulas import has_model, small_formulas
from weighted_cases import cost_of, random_wcnf, wcnf_of
from worker_services import has_ended

import dlmsat
from dlmsat._core import Formula
from dlmsat.common._base import Budget
from dlmsat.common.workers.worker import Worker
from dlmsat.engines.backends.oracle import CADICAL
from dlmsat.engines.bases.engine import Engine
from dlmsat.engines.cdcl import Cdcl
from dlmsat.maxsat import MaxSAT
from dlmsat.portfolio.incremental import Incremental
from dlmsat.solvers import Solver
from dlmsat.task.settings import Settings

ENDLESS = uniform(600, 4.6, seed=1)


def spread(clauses, factor):
    return [[factor * literal for literal in clause] for clause in clauses]


def by_solver(name):
    def model(clauses):
        with Solver(name, clauses) as solver:
            return solver.get_model() if solver.solve() else None

    return model


FRONTS = [
    lambda clauses: dlmsat.solve(clauses).model,
    lambda clauses: solved(alone(Cdcl, clauses)).model,
    lambda clauses: MaxSAT(
        wcnf_of(Formula(clauses).variables, clauses, [(c[:1], 1) for c in clauses])
    ).compute(),
    by_solver("dlm"),
    by_solver(CADICAL),
]


@settings(max_examples=150)
@given(small_formulas, st.sampled_from([3, 5000]), st.sampled_from(FRONTS))
def test_a_variable_in_no_clause_is_false(clauses, factor, front):
    model = front(spread(clauses, factor))
    assert (model is not None) == has_model(clauses)
    if model is not None:
        assert satisfies(model, spread(clauses, factor))
        assert all(literal % factor == 0 for literal in model if literal > 0)


@pytest.mark.parametrize("algorithm", ["a1", "a2", "a3", "greedy", "dlm"])
def test_no_rule_and_no_start_makes_an_unused_variable_true(algorithm):
    clauses = spread(uniform(30, 3, seed=1), 4)
    for start in None, range(1, 100):
        model = dlmsat.solve(clauses, algorithm=algorithm, simplify=False, start=start).model
        assert all(literal % 4 == 0 for literal in model if literal > 0)


@pytest.mark.parametrize("far", [9, 90_000])
def test_an_assumption_holds_only_in_its_call_and_cores_keep_the_given_numbers(far):
    with Solver(bootstrap_with=[[1, 2], [-2, -far]]) as solver:
        assert solver.solve([5, far]) and {5, far, 1} <= set(solver.get_model())
        assert solver.solve() and -5 in solver.get_model()
        assert not solver.solve([far, 7, 2]) and sorted(solver.get_core()) == [2, far]
        assert solver.propagate([far]) == (True, [far, -2, 1])
        assert not solver.solve([far, -1]) and sorted(solver.get_core()) == [-1, far]


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    "program",
    [
        "assert dlmsat.solve(clauses).status == 'UNSATISFIABLE'",
        "assert dlmsat.solve(clauses, maxsat=True).cost == 1",
        "assert dlmsat.solvers.Solver(bootstrap_with=clauses).solve() is False",
        "s = MaxSAT(); [s.add_clause(c, 1) for c in clauses]; assert len(s.compute()) == 30",
    ],
)
def test_memory_follows_the_variables_that_are_used(program):
    script = f"""if True:
        import resource, dlmsat.solvers; from dlmsat.maxsat import MaxSAT
        resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
        clauses = {spread(pigeons(5), 2_000_000)}
        {program}
    """
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("algorithm", ["dlm", "auto"])
def test_one_limit_on_flips_covers_every_phase(algorithm, threads):
    wcnf = wcnf_of(300, uniform(300, 4.25, seed=2, planted=True), [([v], 1) for v in range(1, 301)])
    result = dlmsat.solve(wcnf, algorithm=algorithm, threads=threads, max_flips=250_000)
    assert result.flips == 250_000 or result.proved_by


def test_a_formula_without_hard_clauses_always_has_an_answer():
    random = Random(1)
    covered = [(random.sample(range(1, 201), 3), 5) for _ in range(600)]
    wcnf = wcnf_of(200, [], [*(([-v], 1) for v in range(1, 201)), *covered])
    for limit in {"max_flips": 0}, {"max_flips": 10}, {"max_iterations": 3}:
        result = dlmsat.solve(wcnf, **limit)
        assert cost_of(wcnf, result.model) == result.cost


def test_credit_goes_only_to_what_has_run():
    assert dlmsat.solve([[]], algorithm="a3").engine == "trivial"
    assert dlmsat.solve([[1], []], algorithm="dlm", simplify=False).engine == "trivial"
    assert dlmsat.solve(wcnf_of(1, [[]], [([1], 1)]), algorithm="dlm").engine == "trivial"
    assert dlmsat.solve([[1, 2]], start=[1]).engine == "start"


@pytest.mark.parametrize(
    "options",
    [
        {"target": 0},
        {"callback": print},
        {"algorithm": "a2", "base_weight": 2},
        {"maxsat": True, "algorithm": "a2", "objective": "long"},
    ],
)
def test_an_option_without_effect_warns_at_the_caller(options):
    with pytest.warns(dlmsat.InputWarning, match=f"{list(options)[-1]} has no effect") as caught:
        dlmsat.solve([[1]], **options)
    assert caught[0].filename == __file__


class Liar(Engine):
    name = "liar"

    def run(self, work):
        self.incumbent.offer(bytes([0, 1, 0]), self.name)
        return work


@pytest.mark.parametrize(("clauses", "assumptions"), [([[-1, 2]], []), ([[1, 2]], [2])])
def test_a_wrong_model_is_never_an_answer(clauses, assumptions):
    with pytest.raises(RuntimeError, match="model from liar"):
        alone(Liar, clauses).solve(Budget(), assumptions)


def test_work_is_divided_by_the_shares(monkeypatch):
    done = {1: 0, 4: 0}

    def asking(share):
        def run(self, work):
            done[share] += work
            if sum(done.values()) > 10**12:
                self.task.limits.give_up()
            return work

        return type("Asking", (Engine,), {"share": share, "run": run})

    set_share(monkeypatch, "", lambda task, record: record.engine.share)
    Incremental(Formula([[1]]), Settings(), kinds=[asking(1), asking(4)]).solve(Budget())
    assert 3.4 < done[4] / done[1] < 4.6


def test_small_problems_start_no_process(monkeypatch):
    monkeypatch.setattr(os, "posix_spawnp", None)
    assert dlmsat.solve(pigeons(5), simplify=False).engine == CADICAL
    with MaxSAT(random_wcnf(Random(1), 8, 10, 12, 5)) as solver:
        costs = [solver.cost for _ in solver.enumerate()]
    assert len(costs) > 20 and all(a <= b for a, b in pairwise(costs))


@pytest.fixture
def killing(monkeypatch, in_workers):
    """Has the next so many workers killed as they start."""
    begin, victims = Worker.__init__, []

    def start(worker, *arguments):
        begin(worker, *arguments)
        if victims and victims.pop():
            os.kill(worker.process, signal.SIGKILL)

    monkeypatch.setattr(Worker, "__init__", start)
    return lambda count: victims.extend([True] * count)


def test_a_lost_engine_starts_again(killing):
    killing(1)
    with pytest.warns(RuntimeWarning, match="was killed.*starts again"):
        assert dlmsat.solve(pigeons(6)).status == "UNSATISFIABLE"


@pytest.mark.parametrize("threads", [1, 2])
def test_a_prover_that_is_lost_twice_raises_unless_a_limit_ends_the_run(killing, threads):
    killing(99)
    with (
        pytest.warns(RuntimeWarning),
        pytest.raises(RuntimeError, match="rc2 was kill") as caught,
    ):
        dlmsat.solve(
            [[1], [-1]], maxsat=True, start=[1], threads=threads, without="relaxation,simplifier"
        )
    assert caught.value.result.cost == 1
    with pytest.warns(RuntimeWarning, match="starts again|goes on without it"):
        assert dlmsat.solve(pigeons(6), max_flips=200_000, threads=threads).status == "UNKNOWN"


def test_a_worker_ends_with_the_deadline_and_with_its_solver(in_workers):
    solver = alone(Cdcl, [[*clause, 601] for clause in ENDLESS], once=False)
    assert not solver.solve(Budget(0.2), [-601]).proved
    process = worker_of(solver, Cdcl).process
    assert solver.solve(Budget(), [601]).values and worker_of(solver, Cdcl).process == process
    del solver
    assert has_ended(process)


def test_ctrl_c_between_two_simplifications_leaves_the_solver_usable(monkeypatch):
    clauses = [*uniform(200, 4.2, seed=1, planted=True), *([-v, 200 + v] for v in range(1, 99))]
    solver = Incremental(Formula(clauses), Settings(algorithm="dlm", simplify=False))
    solver.solve(Budget())
    engine = solver.scheduler.records[0].engine
    engine._levels, engine._deepen_at = [engine.ELIMINATION], 0

    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(engine, "_form_team", interrupt)
        solver.solve(Budget())
    assert satisfies(solved(solver).model, clauses)


def test_a_solver_that_was_never_finished_is_freed_quietly(monkeypatch):
    monkeypatch.setattr("sys.unraisablehook", (complaints := []).append)
    Incremental.__new__(Incremental)
    assert not complaints
