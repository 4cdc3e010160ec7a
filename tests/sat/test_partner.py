import doctest
import os
import shutil
import signal
import subprocess
import threading

import pytest
from cnf_cases import pigeons, satisfies, uniform
from drat import accepts
from pysat.solvers import Glucose3
from worker_services import has_ended

from dlmsat._base import Budget
from dlmsat.sat import partner as partner_module
from dlmsat.sat._core import Formula, model_of
from dlmsat.sat.partner import Partner

ENDLESS = uniform(600, 4.6, seed=1)


def decide(partner, conflicts=50, phases=lambda turn: None):
    turn = 0
    while (answer := partner.turn(conflicts, phases(turn))) is None:
        assert partner.failure is None
        turn += 1
    return answer


def process_of(partner):
    partner.turn(1)
    return partner._worker._process.pid


def test_the_example_runs():
    results = doctest.testmod(partner_module)
    assert results.attempted and not results.failed


@pytest.mark.parametrize("seed", range(8))
def test_answers_agree_with_glucose(seed):
    clauses = uniform(110, 4.26, seed)
    with Partner(Formula(clauses), Budget(), seed=seed) as partner, Glucose3(clauses) as glucose:
        answer = decide(partner, phases=lambda turn: bytes([turn % 2]) * 111)
        assert answer == glucose.solve() == partner.turn(1)
        assert not answer or satisfies(model_of(partner.values), clauses)


@pytest.mark.parametrize(("clauses", "variables"), [([], 0), ([], 3), ([[2]], 9)])
def test_values_cover_the_declared_variables(clauses, variables):
    with Partner(Formula(clauses, variables), Budget()) as partner:
        assert partner.turn(10) is True
        assert len(partner.values) == variables + 1


@pytest.mark.parametrize("scouted", [False, True])
def test_values_leave_out_the_variables_that_cadical_adds(scouted, tmp_path):
    moved = [[literal + (200 if literal > 0 else -200) for literal in c] for c in pigeons(8)[1:]]
    clauses = uniform(200, 4.3, seed=1, planted=True) + moved
    planted = bytes(variable % 2 for variable in range(273))
    with Partner(Formula(clauses), Budget(), proof_path=tmp_path / "proof") as partner:
        assert decide(partner, 400, lambda _: planted if scouted else None)
        assert len(partner.values) == 273 and satisfies(model_of(partner.values), clauses)
    assert "274" in (tmp_path / "proof").read_text().split()


def test_a_formula_of_many_batches_arrives_whole():
    chain = [[1], *([-variable, variable + 1] for variable in range(1, 60_000))]
    with Partner(Formula(chain), Budget()) as partner:
        assert partner.turn(10) and all(partner.values[1:])


def test_phases_lead_to_a_model_near_them():
    formula = Formula(uniform(2000, 4.3, seed=1, planted=True))
    near = bytearray(variable % 2 for variable in range(2001))
    near[1:4] = 0, 1, 0
    with Partner(formula, Budget()) as partner:
        assert partner.turn(800) is None
        assert partner.turn(800, bytes(near)) is True
        assert formula.evaluate(partner.values) == 0


def test_phases_leave_no_trace_in_the_proof(tmp_path):
    formula = Formula(uniform(130, 5, seed=2))
    with Partner(formula, Budget(), proof_path=tmp_path / "with") as partner:
        assert decide(partner, 80, lambda turn: bytes([turn % 2]) * 131) is False
        assert partner.conflicts > 160
    with Partner(formula, Budget(), proof_path=tmp_path / "without") as partner:
        assert decide(partner, 70) is False
    assert (tmp_path / "with").read_bytes() == (tmp_path / "without").read_bytes()


def test_the_same_turns_cost_the_same():
    def costs():
        with Partner(Formula(ENDLESS), Budget(), seed=2**40) as partner:
            return [(partner.turn(300, bytes(601)), partner.conflicts, partner.work) for _ in "ab"]

    first, second = costs()
    assert costs() == [first, second]
    assert 300 <= first[1] < second[1] < 700 and first[2] < second[2]


REFUTED = [[[]], [[1], [-1]], [[1], [-1, 2], [-2], [3, 4]], pigeons(5), uniform(60, 5.5, seed=1)]


@pytest.mark.parametrize("clauses", REFUTED)
def test_the_proof_is_complete_as_soon_as_the_answer_is(clauses, tmp_path):
    with Partner(Formula(clauses), Budget(), proof_path=tmp_path / "proof") as partner:
        assert decide(partner, 16) is False
        assert accepts(clauses, (tmp_path / "proof").read_text())


@pytest.mark.skipif(not shutil.which("drat-trim"), reason="needs drat-trim")
@pytest.mark.parametrize("clauses", [*REFUTED[1:], pigeons(9), uniform(170, 4.6, seed=1)])
def test_drat_trim_accepts_the_proof(clauses, tmp_path):
    formula = Formula(clauses)
    header = f"p cnf {formula.variables} {len(formula)}\n".encode()
    (tmp_path / "cnf").write_bytes(header + formula.to_dimacs())
    with Partner(formula, Budget(), proof_path=tmp_path / "proof") as partner:
        assert decide(partner, 1000) is False
    checked = subprocess.run(["drat-trim", "cnf", "proof"], cwd=tmp_path, capture_output=True)
    assert b"s VERIFIED" in checked.stdout


def test_a_proof_that_cannot_be_written_is_no_answer(tmp_path):
    with pytest.raises(FileNotFoundError):
        Partner(Formula([[1]]), Budget(), proof_path=tmp_path / "missing" / "proof")
    with (
        Partner(Formula(pigeons(4)), Budget(), proof_path="/dev/full") as partner,
        pytest.warns(RuntimeWarning, match="No space left"),
    ):
        assert partner.turn(10_000) is None


def test_a_turn_can_run_in_the_background():
    with Partner(Formula(ENDLESS), Budget()) as partner:
        partner.start(200)
        while partner.busy:
            assert partner.wait(0.001) is None
        assert partner.conflicts >= 200
        partner.start(10**12)
        assert partner.wait(0.01) is None and partner.busy


def test_a_turn_ends_with_the_deadline():
    with Partner(Formula(ENDLESS), Budget(0.1)) as partner:
        assert partner.turn(10**12) is None


@pytest.fixture
def signal_soon():
    """Calls a signal handler in the main thread a moment from now."""
    former = signal.getsignal(signal.SIGUSR1)

    def arrange(handler):
        signal.signal(signal.SIGUSR1, handler)
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGUSR1)).start()

    yield arrange
    signal.signal(signal.SIGUSR1, former)


def test_a_signal_handler_can_stop_a_turn(signal_soon):
    budget = Budget()
    with Partner(Formula(ENDLESS), budget) as partner:
        signal_soon(lambda *_: budget.stop())
        assert partner.turn(10**12) is None


def test_keyboard_interrupt_gets_out_and_ends_the_process(signal_soon):
    with pytest.raises(KeyboardInterrupt), Partner(Formula(ENDLESS), Budget()) as partner:
        process = process_of(partner)
        signal_soon(signal.default_int_handler)
        partner.turn(10**12)
    assert has_ended(process)


def test_a_killed_partner_warns_once_and_yields_its_turns():
    with Partner(Formula(ENDLESS), Budget()) as partner:
        os.kill(process_of(partner), signal.SIGKILL)
        with pytest.warns(RuntimeWarning, match="was killed") as caught:
            assert partner.turn(10**6) is None
            work = partner.work
            assert partner.turn(10**6) is None
        assert len(caught) == 1 and "killed" in partner.failure
        assert partner.work > work and partner.conflicts < 100
