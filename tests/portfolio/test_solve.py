"""``dlmsat.solve`` on plain formulas."""

import gc
import random
import signal
import subprocess
import sys

import drat
import numpy as np
import pytest
import structured_formulas
from hypothesis import given, settings
from plain_formulas import has_model, pigeons, random_clauses, satisfies, small_formulas
from pysat.formula import CNF
from pysat.solvers import Minisat22

import dlmsat
from dlmsat.common.profile import Profile
from dlmsat.engines.cdcl import Cdcl
from dlmsat.engines.satisfy import Satisfy

LOCAL = ["a1", "a2", "a3", "greedy", "dlm"]
FAMILIES = ["uniform", "mixed", "circuit", "parities", "equivalences"]


@pytest.fixture
def impatient(monkeypatch):
    """Brings in the deeper simplifications and the partner at once."""
    monkeypatch.setattr(Satisfy, "PATIENCE", 0)
    monkeypatch.setattr(Satisfy, "PATIENCE_PER_LITERAL", 1)
    monkeypatch.setattr(Cdcl, "backlog", lambda self: 0)


@pytest.mark.parametrize("algorithm", LOCAL)
@settings(max_examples=100)
@given(small_formulas)
def test_agrees_with_brute_force(algorithm, clauses):
    result = dlmsat.solve(clauses, algorithm=algorithm, max_iterations=3000)
    if has_model(clauses):
        assert result.status == "SATISFIABLE"
        assert satisfies(result.model, clauses)
    else:
        assert result.status in ("UNKNOWN", "UNSATISFIABLE")
        assert result.model is None


def oracle(clauses):
    with Minisat22(bootstrap_with=clauses) as solver:
        return solver.solve()


@pytest.mark.parametrize("simplify", [True, False])
@pytest.mark.parametrize("family", FAMILIES)
def test_dlm_agrees_with_an_independent_solver(impatient, family, simplify):
    for seed in range(300):
        rng = random.Random(seed)
        clauses = getattr(structured_formulas, family)(rng, rng.randint(8, 24))
        satisfiable = oracle(clauses)
        flips = 10**7 if satisfiable else 300
        result = dlmsat.solve(
            clauses, algorithm="dlm", simplify=simplify, seed=seed, max_flips=flips
        )
        assert (result.status == "SATISFIABLE") == satisfiable
        assert not satisfiable or satisfies(result.model, clauses)


@pytest.mark.unsanitized
@pytest.mark.parametrize("family", FAMILIES)
def test_auto_agrees_with_an_independent_solver(impatient, family):
    for seed in range(12):
        clauses = getattr(structured_formulas, family)(random.Random(seed), 40)
        result = dlmsat.solve(clauses, simplify=seed % 2 == 0, threads=1 + (seed % 3 == 0))
        assert result.status == ("SATISFIABLE" if oracle(clauses) else "UNSATISFIABLE")
        assert result.model is None or satisfies(result.model, clauses)


@pytest.mark.parametrize("algorithm", LOCAL)
def test_local_search_never_calls_the_unknown_unsatisfiable(algorithm):
    result = dlmsat.solve(pigeons(6), algorithm=algorithm, max_flips=40_000)
    assert (result.status, result.engine, result.flips) == ("UNKNOWN", None, 40_000)


def test_each_engine_gets_its_own_credit(impatient):
    easy = random_clauses(100, 380)
    assert dlmsat.solve(easy, algorithm="dlm", simplify=False).engine == "dlm"
    assert dlmsat.solve(easy, simplify=False).engine.startswith("cadical")
    assert dlmsat.solve([[1], [-1, 2]], algorithm="dlm").engine == "simplifier"


def test_an_easy_formula_loads_neither_the_partner_nor_numpy(instances):
    program = (
        f"import dlmsat, sys; assert dlmsat.solve({str(instances / 'uniform-20.cnf')!r}).model;"
        "print(*{'numpy', 'pysat', 'pysolvers', 'dlmsat.common.workers.worker'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).strip() == b""


@pytest.mark.parametrize(
    "clauses, options",
    [
        ([[1, 2], [-1], [-2]], {}),
        ([[1], []], {"simplify": False}),
        (random_clauses(40, 240), {"simplify": False}),
        (random_clauses(40, 240), {"threads": 2, "simplify": False}),
    ],
)
def test_proofs_are_accepted(impatient, tmp_path, clauses, options):
    proof = tmp_path / "proof.drat"
    assert dlmsat.solve(clauses, proof=proof, **options).status == "UNSATISFIABLE"
    assert drat.accepts(clauses, proof.read_bytes())
    assert list(tmp_path.iterdir()) == [proof]


def test_without_a_refutation_the_proof_file_is_left_alone(impatient, tmp_path):
    proof = tmp_path / "proof.drat"
    proof.write_text("earlier")
    assert dlmsat.solve(random_clauses(100, 380), proof=proof).status == "SATISFIABLE"
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize("algorithm", [*LOCAL, "auto"])
def test_equal_seeds_give_equal_runs(algorithm):
    clauses = random_clauses(100, 380)

    def run(seed):
        result = dlmsat.solve(clauses, algorithm=algorithm, seed=seed, max_flips=50_000)
        return result.model, result.flips, result.iterations

    assert run(1) == run(1) != run(2)


@pytest.mark.unsanitized
def test_turns_with_the_partner_repeat_exactly():
    first, second = (dlmsat.solve(random_clauses(170, 800), seed=4) for _ in range(2))
    assert (first.status, first.flips) == ("UNSATISFIABLE", second.flips)


def test_threads_find_a_model_and_share_the_limit_on_flips():
    clauses = random_clauses(200, 800)
    assert satisfies(dlmsat.solve(clauses, algorithm="dlm", threads=3).model, clauses)
    assert dlmsat.solve(pigeons(6), algorithm="a3", threads=3, max_flips=10_001).flips == 10_001


def test_starts():
    clauses = [[-1, -2], [3, -4]]
    assert dlmsat.solve(clauses, algorithm="a3", start="origin").model == [-1, -2, -3, -4]
    given_start = dlmsat.solve(clauses, start=np.array([1, 3, 4]))
    assert (given_start.model, given_start.flips) == ([1, -2, 3, 4], 0)


@pytest.mark.parametrize(
    "make", [list, iter, np.array, lambda c: CNF(from_clauses=c), dlmsat.Formula]
)
def test_sources(make):
    assert dlmsat.solve(make([[1, 2], [-1, 2], [-1, -2]])).model == [-1, 2]


@pytest.mark.parametrize("literal", [0, 1.0, 2**40, "1"])
def test_bad_literals(literal):
    with pytest.raises(dlmsat.InputError, match="clause 2"):
        dlmsat.solve([[1], [2, literal]])


@pytest.mark.parametrize(
    "name, value",
    [("algorithm", "a4"), ("seed", -1), ("threads", -1), ("step", 0), ("tabu_length", 1.5)],
)
def test_bad_options_are_named(name, value):
    with pytest.raises(dlmsat.UsageError, match=name):
        dlmsat.solve([[1]], **{"algorithm": "a3", name: value})


def test_unknown_and_idle_parameters():
    with pytest.raises(TypeError, match="tabu"):
        dlmsat.solve([[1]], tabu=3)
    with pytest.warns(dlmsat.InputWarning, match="theta has no effect"):
        dlmsat.solve([[1]], algorithm="a3", theta=3)


@pytest.mark.parametrize("options", [{"algorithm": "a3"}, {"algorithm": "dlm", "threads": 2}, {}])
def test_a_time_limit_ends_the_run(options):
    result = dlmsat.solve(random_clauses(600, 3000), time_limit=0.3, **options)
    assert result.status == "UNKNOWN"
    assert result.seconds >= 0.3


@pytest.mark.parametrize("options", [{"algorithm": "a3"}, {"algorithm": "dlm", "threads": 2}, {}])
def test_ctrl_c_raises_and_leaves_the_formula_usable(options):
    formula = dlmsat.Formula(random_clauses(600, 3000))
    gc.collect()  # Python drops an exception that is raised within a finalizer
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    try:
        with pytest.raises(KeyboardInterrupt):
            dlmsat.solve(formula, time_limit=60, **options)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    formula.add_clause([])
    assert dlmsat.solve(formula).status == "UNSATISFIABLE"


@pytest.mark.parametrize("algorithm", ["a3", "dlm"])
def test_a_profile_covers_the_run_and_does_not_change_it(tmp_path, algorithm):
    options = {"algorithm": algorithm, "max_flips": 60_000}
    watched = dlmsat.solve(pigeons(7), profile=tmp_path / "run.json", **options)
    assert watched.iterations == dlmsat.solve(pigeons(7), **options).iterations
    profile = Profile.load(tmp_path / "run.json")
    assert profile["iteration"] == sorted(profile["iteration"])
    assert (profile["iteration"][0], profile["iteration"][-1]) == (0, watched.iterations)
    columns = (profile[f"multiplier_{name}"] for name in ("min", "mean", "max"))
    assert all(
        least <= mean + 1e-9 <= most + 2e-9 for least, mean, most in zip(*columns, strict=True)
    )
