"""At-most constraints that the partner gets as clauses."""

import os
import signal

import pytest
from pysat.examples.fm import FM
from pysat.examples.lbx import LBX
from pysat.examples.mcsls import MCSls
from pysat.examples.musx import MUSX
from pysat.examples.optux import OptUx
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNFPlus
from worker_services import has_ended

from dlmsat import solvers
from dlmsat.engines.backends.oracle import Oracle
from dlmsat.solvers import Solver, partner, register

WEIGHTS = [3, 5, 7, 11, 13]


def activated():
    solver = solvers.Cadical195()
    solver.activate_atmost()
    return solver


@pytest.mark.parametrize("new", [Solver, activated, lambda: Solver("gc3")])
def test_the_variables_of_an_encoding_stay_out_of_sight(new):
    with new() as solver:
        solver.add_atmost(range(1, 6), 18, WEIGHTS)
        assert solver.solve([5, 4]) is False
        solver.append_formula([[-6, 5], [-7, 4], *([-v, v + 1] for v in range(8, 40))])
        solver._session.partner.alone = True
        assert solver.solve([6, 8]) and len(solver.get_model()) == solver.nof_vars() == 40
        assert not solver.solve([9, 6, 7]) and sorted(solver.get_core()) == [6, 7]
        consistent, implied = solver.propagate([6, 39])
        assert consistent and {5, 40} <= set(implied) <= {6, 5, -4, -3, -7, 39, 40}
        solver.set_phases([40])
        solver.add_atmost([40, 41, 6], 4, [2, 3, 4])
        assert solver.solve([6]) and solver.get_model()[39:] == [-40, -41]


def test_no_propagator_is_attached_and_none_can_be():
    with activated() as solver:
        solver.add_atmost(range(1, 6), 18, WEIGHTS)
        solver.disable_propagator()
        assert not (solver.pengine or solver.propagator_active() or solver.solve([4, 5]))
        with pytest.raises(NotImplementedError, match="observe does not go with at-most"):
            solver.observe(1)


def test_ctrl_c_while_a_row_is_encoded_loses_no_clause(monkeypatch):
    begin, added = Oracle.__init__, []

    def fragile(oracle, *arguments):
        begin(oracle, *arguments)
        add = oracle.add

        def interrupted(clause):
            added.append(clause)
            if len(added) == 3:
                raise KeyboardInterrupt
            return add(clause)

        oracle.add = interrupted

    monkeypatch.setattr(Oracle, "__init__", fragile)
    with Solver() as solver:
        with pytest.raises(KeyboardInterrupt):
            solver.add_atmost(range(1, 6), 18, WEIGHTS, no_return=False)
        solver._session.partner.alone = True
        assert len(list(solver.enum_models())) == 15


@pytest.fixture
def encoding_elsewhere(monkeypatch):
    """A solver whose time limit has come while a worker had its constraint, and that worker."""
    monkeypatch.setattr(partner, "QUICKLY_ENCODED", 0)

    def too_late(encoder, budget):
        os.kill(encoder.worker.process, signal.SIGSTOP)
        budget.stop()

    with Solver() as solver:
        solver.add_atmost(range(1, 6), 18, WEIGHTS)
        solver._session.partner.alone = True
        with monkeypatch.context() as patch:
            patch.setattr(partner.Encoder, "result", too_late)
            assert solver.solve_limited() is None
        yield solver, solver._session.partner._encoder.worker.process


def test_an_encoding_that_a_limit_has_interrupted_is_taken_up_again(encoding_elsewhere):
    solver, worker = encoding_elsewhere
    os.kill(worker, signal.SIGCONT)
    solver.append_formula([[-6, 1], [6, -1], [7]])
    solver.add_atmost([7, 8, 6], 4, [2, 3, 1])
    assert len(list(solver.enum_models())) == 15 and has_ended(worker)


def test_an_encoder_ends_with_its_solver(encoding_elsewhere):
    solver, worker = encoding_elsewhere
    solver.delete()
    assert has_ended(worker)


def test_a_lost_encoder_is_reported_and_loses_no_constraint(encoding_elsewhere):
    solver, worker = encoding_elsewhere
    os.kill(worker, signal.SIGKILL)
    with pytest.raises(RuntimeError, match="encoder of an at-most constraint was killed"):
        solver.solve()
    assert len(list(solver.enum_models())) == 15


def cost_by(tool):
    return lambda formula, name: (found := tool(formula, solver=name), found.compute(), found.cost)[
        2
    ]


@pytest.mark.parametrize(
    "answer",
    [
        *map(cost_by, [RC2, RC2Stratified]),
        cost_by(lambda formula, solver: FM(formula, solver=solver, verbose=0)),
        lambda formula, name: len(LBX(formula, solver_name=name).compute()),
        lambda formula, name: len(MCSls(formula, solver_name=name).compute()),
        lambda formula, name: len(MUSX(formula, solver=name, verbosity=0).compute()),
        lambda formula, name: len(OptUx(formula, solver=name).compute()),
    ],
)
def test_pysats_tools_take_at_most_constraints(answer):
    register()
    formula = WCNFPlus()
    formula.append([list(range(1, 7)), 2], is_atmost=True)
    formula.extend([[variable] for variable in range(1, 7)], weights=[1, 2, 3, 4, 5, 6])
    assert answer(formula.copy(), "dlm") == answer(formula.copy(), "minicard")
