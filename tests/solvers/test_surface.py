"""PySAT's public attributes and keywords beside ours, and a library that is built on them."""

import inspect
import pickle
from pathlib import Path

import pysat.examples.rc2
import pysat.solvers
import pytest
from cnf_cases import pigeons
from pysat.formula import WCNF, IDPool

import dlmsat.maxsat
import dlmsat.solvers

MANUAL = (Path(__file__).parents[2] / "docs" / "pysat.md").read_text()
SOLVERS = ["Solver", *(name for name in dlmsat.solvers.__all__[4:] if name != "CryptoMinisat")]
PAIRS = [
    *((getattr(pysat.solvers, name), getattr(dlmsat.solvers, name)) for name in SOLVERS),
    (pysat.examples.rc2.RC2, dlmsat.maxsat.MaxSAT),
    (pysat.examples.rc2.RC2, dlmsat.maxsat.RC2),
    (pysat.examples.rc2.RC2Stratified, dlmsat.maxsat.RC2Stratified),
]


def defaults(function):
    parameters = inspect.signature(function).parameters.values()
    return {each.name: each.default for each in parameters if each.default is not each.empty}


def solved(kind, positional):
    formula = WCNF()
    formula.extend([[1, 2], [-1], [-2]], weights=[3, 1, 2])
    if hasattr(kind, "compute"):
        (solver := kind(formula, *positional)).compute()
    else:
        (solver := kind(*positional)).add_clause([1])
        solver.solve()
    return solver


@pytest.mark.parametrize(("theirs", "ours"), PAIRS, ids=lambda kind: kind.__name__)
def test_each_attribute_works_or_is_refused_and_in_the_manual(theirs, ours):
    keywords = defaults(theirs)
    original, stand_in = solved(theirs, keywords.values()), solved(ours, keywords.values())
    ours(*[WCNF()] * hasattr(ours, "compute"), **keywords).delete()
    for name in (name for name in dir(original) if not name.startswith("_")):
        try:
            counterpart = getattr(stand_in, name)
        except NotImplementedError:
            assert f"`{name}`" in MANUAL
            continue
        if inspect.ismethod(method := getattr(original, name)):
            parameters = [*inspect.signature(method).parameters.keys() - {"kwargs"}]
            inspect.signature(counterpart).bind(**dict.fromkeys(parameters))
            inspect.signature(counterpart).bind(*parameters)


def test_a_back_ends_own_methods_reach_it_and_its_copies():
    def conflicts(solver):
        return solver.solve(), solver.status, solver.accum_stats()["conflicts"]

    random = dlmsat.solvers.Glucose42(pigeons(6))
    random.set_rnd_freq(0.5)
    twin = pickle.loads(pickle.dumps(random))
    assert conflicts(random) == conflicts(twin) != conflicts(dlmsat.solvers.Glucose42(pigeons(6)))


@pytest.mark.parametrize("later", [False, True])
def test_a_pool_hands_out_no_variable_of_the_clauses(later):
    pool = IDPool()
    with dlmsat.solvers.Cadical300([[1], [2, 3]], sync_with=None if later else pool) as solver:
        if later:
            solver.attach_vpool(pool)
        solver.add_clause([-pool.id("fresh")])
        assert (pool.id("fresh"), solver.solve(), solver.get_model()[3]) == (4, True, -4)


def test_attach_vpool_is_a_method_of_the_class():
    pool = IDPool()
    with dlmsat.solvers.Cadical300() as solver:
        dlmsat.solvers.Solver.attach_vpool(solver, vpool=pool)
        assert solver.sync_with is pool


def test_variables_in_an_at_most_constraint_alone_are_not_cleared():
    with dlmsat.solvers.Minicard([[9]]) as solver:
        solver.add_atmost([-1, -2, -3], 1)
        assert solver.solve() and sum(literal > 0 for literal in solver.get_model()[:3]) >= 2


@pytest.mark.unsanitized
@pytest.mark.parametrize("time_limit", [None, 60])
def test_cpmpy_runs_on_ours(monkeypatch, time_limit):
    cpmpy = pytest.importorskip("cpmpy")
    monkeypatch.setattr(pysat.solvers, "Solver", dlmsat.solvers.Solver)
    monkeypatch.setattr(pysat.examples.rc2, "RC2Stratified", dlmsat.maxsat.RC2Stratified)
    x = cpmpy.boolvar(shape=6)
    model = cpmpy.Model(cpmpy.sum(x) == 3, x[0] | x[1])
    solver = cpmpy.SolverLookup.get("pysat", model)
    assert isinstance(solver.pysat_solver, dlmsat.solvers.Solver)
    assert solver.solveAll(time_limit=time_limit) == 16
    model.minimize(7 * x[0] + 5 * x[1] + x[2])
    assert model.solve(solver="rc2", time_limit=time_limit) and model.objective_value() == 5
