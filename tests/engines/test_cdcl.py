import errno
import shutil
import subprocess

import pytest
from cnf_cases import pigeons, satisfies, uniform
from drat import accepts
from engine_runs import alone, opened, solved
from pysat.solvers import Glucose3

import dlmsat
from dlmsat._core import Formula
from dlmsat.engines.backends.oracle import CADICAL
from dlmsat.engines.cdcl import Cdcl
from dlmsat.portfolio import policy
from dlmsat.portfolio.parallel.placement import Placed
from dlmsat.portfolio.registry import ENGINES, entry_of

ENDLESS = uniform(600, 4.6, seed=1)


@pytest.fixture
def cdcl_alone(monkeypatch):
    monkeypatch.setattr(
        "dlmsat.portfolio.registry.ENGINES", [x for x in ENGINES if x.part == "cdcl"]
    )


@pytest.mark.parametrize("seed", range(8))
def test_answers_agree_with_glucose(seed):
    clauses = uniform(110, 4.26, seed)
    result = solved(alone(Cdcl, clauses, seed=seed))
    with Glucose3(clauses) as glucose:
        assert (result.model is not None, result.engine) == (glucose.solve(), CADICAL)
    assert result.model is None or satisfies(result.model, clauses)


@pytest.mark.parametrize(("clauses", "model"), [([], []), ([], [-1, -2]), ([[2]], [-1, 2, -3])])
def test_a_model_covers_the_declared_variables(clauses, model):
    assert solved(alone(Cdcl, Formula(clauses, len(model)))).model == model


def test_a_model_leaves_out_the_variables_that_cadical_adds():
    moved = [[literal + (200 if literal > 0 else -200) for literal in c] for c in pigeons(8)[1:]]
    clauses = uniform(200, 4.3, seed=1, planted=True) + moved
    model = solved(alone(Cdcl, clauses)).model
    assert len(model) == 272 and satisfies(model, clauses)


def test_a_formula_of_many_messages_arrives_whole(monkeypatch):
    monkeypatch.setattr("dlmsat.portfolio.parallel.proxy.LITERALS_PER_MESSAGE", 70_000)
    chain = [[1], *([-variable, variable + 1] for variable in range(1, 60_000))]
    assert solved(alone(Cdcl, chain)).model == list(range(1, 60_001))


def test_phases_lead_to_a_model_near_them(in_workers):
    engine, incumbent = opened(Cdcl, uniform(2000, 4.3, seed=1, planted=True))
    placed, near = Placed(engine, {}), bytearray(variable % 2 for variable in range(2001))
    near[1:4] = 0, 1, 0
    placed.run(10**7)
    assert incumbent.values is None
    engine.task.hints.closest = bytes(near)
    placed.run(10**7)
    placed.reset()
    assert incumbent.finder == CADICAL


def test_the_same_phases_are_tried_again_only_in_a_much_longer_turn(monkeypatch):
    engine, _ = opened(Cdcl, ENDLESS, isolated=True)
    engine.task.hints.closest, forks = bytes(engine.task.formula.variables + 1), []
    monkeypatch.setattr("dlmsat.common.workers.channel.in_fork", forks.append)
    counts = [engine.run(work) and len(forks) for work in (10**5, 2 * 10**5, 4 * 10**5)]
    assert counts == [1, 1, 2]


@pytest.mark.parametrize(("odds", "doubles"), [(1 / 9, True), (1, False)])
def test_turns_double_only_if_local_search_has_little_claim(odds, doubles, monkeypatch):
    engine, _ = opened(Cdcl, ENDLESS)
    monkeypatch.setattr(policy, "odds_on_local_search", lambda task: odds)
    record = policy.Record(Placed(engine, {}), entry_of(Cdcl))
    record.work = 10**9
    assert (policy.turn_length(record, False) >= record.work) == doubles


def test_the_same_turns_cost_the_same():
    def costs():
        engine, _ = opened(Cdcl, ENDLESS, seed=2**40)
        return [engine.run(10**6) for _ in range(3)]

    assert costs() == costs()


REFUTED = [[[]], [[1], [-1]], [[1], [-1, 2], [-2], [3, 4]], pigeons(5), uniform(60, 5.5, seed=1)]


@pytest.mark.parametrize("clauses", REFUTED)
def test_the_proof_is_complete_as_soon_as_the_answer_is(cdcl_alone, clauses, tmp_path):
    assert dlmsat.solve(clauses, proof=tmp_path / "proof").status == "UNSATISFIABLE"
    assert accepts(clauses, (tmp_path / "proof").read_text())


@pytest.mark.parametrize("holes", [2, 5])
def test_a_proof_has_the_given_numbers_however_sparse(holes, tmp_path):
    clauses = [[literal * 1000 for literal in clause] for clause in pigeons(holes)]
    assert dlmsat.solve(clauses, proof=tmp_path / "proof").status == "UNSATISFIABLE"
    assert accepts(clauses, (tmp_path / "proof").read_text())


@pytest.mark.skipif(not shutil.which("drat-trim"), reason="needs drat-trim")
@pytest.mark.parametrize("clauses", [*REFUTED[1:], pigeons(8), uniform(170, 4.6, seed=1)])
def test_drat_trim_accepts_the_proof(clauses, tmp_path):
    formula = Formula(clauses)
    header = f"p cnf {formula.variables} {len(formula)}\n".encode()
    (tmp_path / "cnf").write_bytes(header + formula.to_dimacs())
    assert dlmsat.solve(formula, proof=tmp_path / "proof").status == "UNSATISFIABLE"
    checked = subprocess.run(["drat-trim", "cnf", "proof"], cwd=tmp_path, capture_output=True)
    assert b"s VERIFIED" in checked.stdout


def test_a_proof_that_cannot_be_written_ends_the_run():
    with pytest.raises(OSError) as caught:
        dlmsat.solve(ENDLESS, proof="/dev/full")
    assert (caught.value.errno, caught.value.filename) == (errno.ENOSPC, "/dev/full")
