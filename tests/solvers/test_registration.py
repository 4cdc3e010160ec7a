import random
import subprocess
import sys

import pysat.solvers
import pytest
from cnf_cases import uniform
from pysat.examples.fm import FM
from pysat.examples.hitman import Hitman
from pysat.examples.lbx import LBX
from pysat.examples.lsu import LSU
from pysat.examples.musx import MUSX
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

import dlmsat.solvers

SEEDS = range(3)


@pytest.fixture(autouse=True)
def registered():
    dlmsat.solvers.register()


def weighted(seed, most_weight=1):
    generator = random.Random(seed)
    formula = WCNF()
    formula.extend(uniform(200, 3, seed))
    for clause in uniform(10, 3, seed):
        formula.append(clause[:2], weight=generator.randint(1, most_weight))
    return formula


def test_importing_patches_nothing():
    script = "import dlmsat.solvers, pysat.solvers; pysat.solvers.Solver('dlm')"
    finished = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "NoSuchSolverError: dlm" in finished.stderr


def test_only_our_name_is_taken_and_only_once():
    wrapped = pysat.solvers.Solver.new
    dlmsat.solvers.register()
    assert pysat.solvers.Solver.new is wrapped
    assert type(pysat.solvers.Solver("DLM", seed=1).solver) is dlmsat.solvers.Solver
    assert type(pysat.solvers.Solver().solver) is pysat.solvers.Minisat22


def cost_by_rc2(formula, solver, tool=RC2, **options):
    with tool(formula, solver=solver, **options) as rc2:
        return rc2.compute() and rc2.cost


def cost_by_tuned_rc2(formula, solver):
    return cost_by_rc2(formula, solver, RC2Stratified, adapt=True, exhaust=True, minz=True, trim=2)


def cost_by_fm(formula, solver):
    with FM(formula, solver=solver, verbose=0) as fm:
        return fm.compute() and fm.cost


def cost_by_lsu(formula, solver):
    with LSU(formula, solver=solver) as lsu:
        return lsu.solve() and lsu.found_optimum() and lsu.cost


def corrections_by_lbx(formula, solver):
    with LBX(formula, solver_name=solver, use_cld=True) as lbx:
        return sorted(lbx.block(mcs) or sorted(mcs) for mcs in lbx.enumerate())


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("tool", "most_weight"),
    [
        (cost_by_rc2, 9),
        (cost_by_tuned_rc2, 9),
        (cost_by_fm, 9),
        (cost_by_lsu, 1),
        (corrections_by_lbx, 1),
    ],
)
def test_a_tool_finds_what_it_finds_with_glucose(tool, most_weight, seed):
    ours, theirs = (tool(weighted(seed, most_weight), solver) for solver in ("dlm", "g3"))
    assert theirs and ours == theirs


@pytest.mark.parametrize("seed", SEEDS)
def test_musx_finds_a_minimal_unsatisfiable_subset(seed):
    formula = weighted(seed)
    with MUSX(formula, solver="dlm", verbosity=0) as musx:
        subset = [formula.soft[number - 1] for number in musx.compute()]

    def satisfiable(clauses):
        with pysat.solvers.Glucose3(formula.hard + clauses) as glucose:
            return glucose.solve()

    assert not satisfiable(subset)
    assert all(satisfiable(subset[:i] + subset[i + 1 :]) for i in range(len(subset)))


@pytest.mark.parametrize("kind", ["sorted", "lbx", "mcsls"])
def test_hitman_finds_the_same_hitting_sets(kind):
    sets = [list(map(abs, clause)) for clause in uniform(10, 1.5, seed=1)]

    def hitting_sets(solver):
        with Hitman(sets, solver=solver, htype=kind) as hitman:
            return sorted(map(sorted, hitman.enumerate()))

    assert hitting_sets("dlm") == hitting_sets("g3") != []
