"""What our solver does beyond PySAT's."""

import copy
import ctypes
import doctest
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import weakref

import numpy as np
import pysolvers
import pytest
from cnf_cases import pigeons, satisfies, uniform
from drat import accepts
from pysat.engines import Propagator

import dlmsat.solvers
from dlmsat.common.errors import InputError, UsageError
from dlmsat.solvers import Solver

EASY_FOR_LOCAL_SEARCH = uniform(2000, 3.9, seed=1)
GUARD = 1000  # the formula below is hopelessly hard until this variable is true
ENDLESS = [[*clause, GUARD] for clause in uniform(700, 4.6, seed=1)]
STOPPABLE = ["dlm", "g3", "cd19"]


@pytest.mark.parametrize("module", ["", ".solver", ".registration"])
def test_the_docstrings_run(module):
    results = doctest.testmod(sys.modules[f"dlmsat.solvers{module}"])
    assert results.attempted and not results.failed


@pytest.mark.parametrize("threads", [1, 2])
def test_local_search_answers_and_carries_its_state_over(threads):
    with Solver(bootstrap_with=EASY_FOR_LOCAL_SEARCH, threads=threads) as solver:
        assert solver.solve() and solver.engine == "dlm"
        model, flips = solver.get_model(), solver.flips
        solver.add_clause([-model[0], 2001])
        assert solver.solve([model[0]]) and solver.engine == "dlm"
        assert satisfies(solver.get_model(), [*EASY_FOR_LOCAL_SEARCH, [model[0]], [2001]])
        assert threads > 1 or solver.flips - flips < flips / 10


def test_a_seed_fixes_the_run():
    def model(seed):
        with Solver(bootstrap_with=EASY_FOR_LOCAL_SEARCH, seed=seed) as solver:
            return solver.solve(), solver.get_model(), solver.flips, solver.accum_stats()

    assert model(1) == model(1) != model(2)


def test_local_search_starts_from_the_phases():
    formula = uniform(2000, 3, seed=1, planted=True)
    planted = [variable if variable % 2 else -variable for variable in range(1, 2001)]
    with Solver(bootstrap_with=formula) as solver:
        assert solver.solve() and solver.get_model() != planted
        solver.set_phases(planted)
        assert solver.solve() and solver.engine == "dlm" and solver.get_model() == planted


def test_effort_leaves_the_engine_that_does_not_answer_and_comes_back(monkeypatch):
    hard = [[*clause, 3000] for clause in EASY_FOR_LOCAL_SEARCH]
    with Solver(bootstrap_with=[*hard, [-3001, 3002], [-3001, -3002]]) as solver:
        local, turns = solver._session.scheduler.records[0].engine, []
        turn = local.run
        monkeypatch.setattr(local, "run", lambda *given: turns.append(1) or turn(*given))
        assert not any(solver.solve([3001]) for _ in range(2000))
        assert len(turns) < 40
        assert solver.solve([-3000]) and solver.engine == "dlm"


def test_arrays_and_their_integers_are_taken():
    clauses = np.array([[1, 2], [-1, 2], [-2, 3]], dtype=np.int16)
    with Solver(bootstrap_with=clauses) as solver:
        solver.add_clause(np.array([-3, 4]))
        assert solver.solve(np.array([1])) and solver.get_model() == [1, 2, 3, 4]
        assert not solver.solve(np.array([-4])) and type(solver.get_core()[0]) is int


def test_nothing_of_the_caller_is_changed_or_kept():
    clauses, assumed = [[2, 1, 1], [-1]], [-2]
    with Solver("cd19", clauses) as solver:
        assert not solver.solve(assumed)
        assert (clauses, assumed) == ([[2, 1, 1], [-1]], [-2])
        clauses[1][0] = assumed[0] = 1
        assert solver.get_core() == [-2] and solver.solve()
        solver.get_model().clear()
        solver.add_clause([3], no_return=False)
        assert solver.get_model() == [-1, 2]


@pytest.mark.parametrize("bad", [[0], [1.5], ["1"], [2**40], None])
def test_a_bad_literal_changes_nothing(bad):
    with Solver("cd19", [[1]]) as solver:
        for method in solver.add_clause, solver.solve, solver.set_phases, solver.propagate:
            with pytest.raises((InputError, TypeError)):
                method(bad and [-1, 5, *bad])
        with pytest.raises(InputError, match="clause 3"):
            solver.append_formula([[-1], bad])
        assert solver.solve() and solver.get_model() == [1]


@pytest.mark.parametrize("option", ["seed", "threads", "time_limit"])
def test_a_bad_option_is_named(option):
    with pytest.raises(UsageError, match=option.replace("_", " ")):
        Solver(**{option: -1})


def test_use_after_delete_raises_until_new():
    solver = Solver(bootstrap_with=[[1]])
    solver.delete()
    solver.delete()
    for method in "solve", "get_model", "nof_vars", "nof_clauses", "time", "interrupt", "apply_jw":
        with pytest.raises(RuntimeError, match="deleted"):
            getattr(solver, method)()
    solver.new(bootstrap_with=[[-1]])
    assert solver.solve() and solver.get_model() == [-1]


def test_a_solver_is_freed_without_the_cycle_collector():
    gc.disable()
    try:
        solver = Solver("g3", EASY_FOR_LOCAL_SEARCH)
        assert solver.solve() and not solver.solve([1, -1])
        parts = [weakref.ref(record.engine) for record in solver._session.scheduler.records]
        del solver
        assert [part() for part in parts] == [None, None, None]
    finally:
        gc.enable()


@pytest.mark.parametrize("name", ["dlm", "g3"])
def test_the_proof_holds(name):
    with Solver(name, pigeons(4), with_proof=True) as solver:
        assert solver.solve() is False
        assert accepts(pigeons(4), "\n".join(solver.get_proof()))


def test_the_timer_adds_up():
    with Solver(bootstrap_with=pigeons(6), use_timer=True) as solver:
        solver.solve()
        first = solver.time()
        solver.solve()
        assert first > 0 and solver.time_accum() == first + solver.time()


def test_solve_ignores_budgets_and_interrupts():
    with Solver(bootstrap_with=pigeons(6)) as solver:
        solver.prop_budget(50)
        assert solver.solve_limited() is None
        solver.interrupt()
        assert solver.solve() is False and solver.solve_limited() is None
        solver.clear_interrupt()
        assert solver.solve_limited() is False


@pytest.mark.parametrize("name", STOPPABLE)
def test_a_time_limit_never_reads_as_unsatisfiable(name):
    with Solver(name, ENDLESS, time_limit=0.05) as solver:
        assert solver.solve_limited([-GUARD]) is None
        with pytest.raises(TimeoutError):
            solver.solve([-GUARD])
        solver.time_limit = None
        assert solver.solve([GUARD])


@pytest.mark.parametrize("name", STOPPABLE)
def test_another_thread_can_interrupt_and_do_nothing_else(name):
    with Solver(name, ENDLESS) as solver:
        answers = []
        thread = threading.Thread(target=lambda: answers.append(solver.solve_limited([-GUARD])))
        thread.start()
        while solver._session.user is None:
            time.sleep(0.001)
        try:
            for misuse in solver.solve, solver.delete, solver.get_model, solver.nof_clauses:
                with pytest.raises(RuntimeError, match="in use"):
                    misuse()
            with pytest.raises(RuntimeError, match="in use"):
                solver.add_clause([1])
        finally:
            solver.interrupt()
            thread.join()
        assert answers == [None] and solver.solve([GUARD])


@pytest.mark.parametrize("name", STOPPABLE)
def test_ctrl_c_raises_and_leaves_the_solver_usable(name):
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with Solver(name, ENDLESS) as solver:
            for _ in range(2):
                # From another process, since some partners keep the GIL.
                with pytest.raises(KeyboardInterrupt):
                    sender = subprocess.Popen(["sh", "-c", f"sleep 0.3; kill -INT {os.getpid()}"])
                    solver.solve([-GUARD])
                sender.wait()
                assert solver.solve([GUARD]) and not solver.solve([GUARD, -GUARD])
    finally:
        signal.signal(signal.SIGINT, former)


def test_the_solver_and_the_signal_recover_from_the_jump_of_pysat(monkeypatch):
    """A real jump may leave malloc locked, so this one only leaves what every jump does."""

    def jump(*_):
        ctypes.pythonapi.PyOS_setsig(signal.SIGINT, ctypes.c_void_p(signal.SIG_IGN))
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        raise pysolvers.error("Caught keyboard interrupt")

    with Solver("lingeling", ENDLESS) as solver:
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(pysolvers, "lingeling_solve", jump)
            solver.solve([-GUARD])
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        assert solver.solve([GUARD]) and not solver.solve([GUARD, -GUARD])


def test_a_partner_that_cannot_stop_says_so():
    with pytest.raises(NotImplementedError, match="lingeling cannot be stopped"):
        Solver("lgl", time_limit=1)
    with pytest.raises(NotImplementedError, match="kissat404 cannot be stopped"):
        Solver("kissat").interrupt()


def test_a_copy_keeps_the_settings_and_the_class():
    with dlmsat.solvers.Glucose4(pigeons(7), True, seed=3, time_limit=60) as solver:
        solver.conf_budget(1)
        twin = pickle.loads(pickle.dumps(solver))
    assert type(twin) is dlmsat.solvers.Glucose4 and (twin.time_limit, twin.use_timer) == (60, True)
    assert twin.solve_limited() is None
    with pytest.raises(InputError, match="version 3"):
        Solver.__new__(Solver).__setstate__(twin.__getstate__() | {"version": 3})


class Forbidding(Propagator):
    """Rejects every model in which variable 1 is true."""

    def __init__(self):
        super().__init__()
        self.pending = []

    def check_model(self, model):
        self.pending = [-1] if 1 in model else []
        return not self.pending

    def add_clause(self):
        clause, self.pending = self.pending, []
        return clause

    def has_clause(self):
        return bool(self.pending)

    def ignore(self, *_, **__):
        return None

    on_assignment = on_new_level = on_backtrack = ignore

    def decide(self):
        return 0

    def propagate(self):
        return []


def test_a_propagator_binds_and_cannot_be_copied():
    with Solver("cd19", uniform(500, 2, seed=1)) as solver:
        solver.connect_propagator(Forbidding())
        solver.observe(1)
        assert solver.solve([1]) is False
        with pytest.raises(TypeError, match="propagator"):
            copy.copy(solver)
