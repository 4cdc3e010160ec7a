"""The same calls on our solver and on PySAT's."""

import copy
import pickle

import pysat.solvers
import pytest
from cnf_cases import pigeons, satisfies, uniform
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule
from pysat.formula import CNF, CNFPlus, IDPool

import dlmsat.solvers
from dlmsat.engines.backends.oracle import CADICAL
from dlmsat.solvers import Solver

literals = st.integers(1, 9).flatmap(lambda variable: st.sampled_from([variable, -variable]))
clauses = st.lists(literals, min_size=1, max_size=4)
assumptions = st.lists(literals, max_size=4)
CLASSES = [name for name in dlmsat.solvers.__all__[4:] if name != "CryptoMinisat"]


class SideBySide(RuleBasedStateMachine):
    @initialize(name=st.sampled_from(["m22", "g3", CADICAL]), threads=st.integers(1, 2))
    def create(self, name, threads):
        self.ours = Solver(name, threads=threads)
        self.theirs = pysat.solvers.Solver("g3")
        self.clauses = []

    def teardown(self):
        if hasattr(self, "ours"):
            self.ours.delete()
            self.theirs.delete()

    @rule(clause=clauses)
    def add_clause(self, clause):
        assert self.ours.add_clause(clause) is self.theirs.add_clause(clause) is None
        self.clauses.append(clause)

    @rule(formula=st.lists(clauses, max_size=6))
    def append_formula(self, formula):
        assert self.ours.append_formula(formula) is self.theirs.append_formula(formula) is None
        self.clauses += formula

    @rule(assumed=assumptions, limited=st.booleans(), local_first=st.booleans())
    def solve(self, assumed, limited, local_first):
        local, partner, *_ = self.ours._session.scheduler.records
        local.clock, partner.clock = (0, 1e5) if local_first else (1e6, 0)
        answer = (self.ours.solve_limited if limited else self.ours.solve)(assumptions=assumed)
        assert answer is self.theirs.solve(assumed) is self.ours.get_status()
        model, core = self.ours.get_model(), self.ours.get_core()
        if answer:
            assert core is None
            assert list(map(abs, model)) == list(map(abs, self.theirs.get_model()))
            assert satisfies(model, self.clauses) and set(assumed) <= set(model)
        else:
            assert model is None and core != []
            assert set(core or []) <= set(assumed) and not self.theirs.solve(core or [])

    @rule(phases=assumptions)
    def set_phases(self, phases):
        self.ours.set_phases(phases)
        self.theirs.set_phases(phases)

    @rule(assumed=st.lists(literals, min_size=2, max_size=4))
    def enumerate(self, assumed):
        ours, theirs = (list(solver.enum_models(assumed)) for solver in (self.ours, self.theirs))
        assert sorted(ours) == sorted(theirs)
        self.clauses += [[-literal for literal in model] for model in ours]

    @rule()
    def count_variables(self):
        assert self.ours.nof_vars() == max(0, self.theirs.nof_vars())

    @rule(clone=st.sampled_from([copy.copy, lambda solver: pickle.loads(pickle.dumps(solver))]))
    def go_on_with_a_copy(self, clone):
        with self.ours as original:
            self.ours = clone(original)
            assert self.ours.get_model() == original.get_model()
            original.add_clause([])


TestSideBySide = SideBySide.TestCase
TestSideBySide.settings = settings(max_examples=40, stateful_step_count=25)


@pytest.mark.parametrize("name", CLASSES)
def test_every_partner_decides(name):
    assert getattr(dlmsat.solvers, name)().solve()
    with getattr(dlmsat.solvers, name)(pigeons(6)[1:]) as solver:
        assert solver.solve() and satisfies(solver.get_model(), pigeons(6)[1:])
        assert solver.solve([7, 13]) is False and set(solver.get_core()) == {7, 13}
        solver.add_clause(pigeons(6)[0])
        assert solver.solve() is False and solver.get_core() is None
        assert solver.engine == name.lower()


def test_every_class_of_pysat_has_a_counterpart():
    theirs = {
        name
        for name, value in vars(pysat.solvers).items()
        if isinstance(value, type) and value.__module__ == "pysat.solvers" and name[0] != "_"
    }
    assert theirs == set(dlmsat.solvers.__all__) - {"register"}


def transcript(module, name):
    """What a program sees where there is only one right answer."""
    seen = []
    with module.Solver(name=name, bootstrap_with=CNF(from_clauses=[[-1, 2], [-2, 3]])) as solver:
        seen += solver.get_status(), solver.get_model(), solver.get_core(), solver.time()
        seen += solver.nof_vars(), solver.nof_clauses(), solver.propagate(assumptions=[1])
        seen += solver.solve(assumptions=[1, -5, 4]), solver.get_model(), solver.nof_vars()
        seen += solver.solve(assumptions=(4, 1, -3)), solver.get_model(), solver.get_status()
        seen += sorted(solver.accum_stats()), bool(solver.supports_atmost()), solver.time_accum()
        seen += sorted(solver.enum_models(assumptions=[4], projection=[3, 1]))
        seen += solver.add_clause([7, 8], no_return=False), solver.append_formula([[-7], [-8]])
        seen += solver.get_status(), solver.solve(), solver.get_core()
    with module.Solver(name=name) as solver:
        seen += solver.solve(), solver.get_model(), list(solver.enum_models())
    return seen


@pytest.mark.parametrize("name", ["m22", "Glucose3", "g4", "mc", "cadical195"])
def test_a_program_sees_the_same(name):
    assert transcript(dlmsat.solvers, name) == transcript(pysat.solvers, name)


@pytest.mark.parametrize("name", ["m22", "cd19"])
@pytest.mark.parametrize("module", [dlmsat.solvers, pysat.solvers])
def test_a_budget_lasts_as_long_as_in_pysat(module, name):
    with module.Solver(name, pigeons(6)) as solver:
        solver.conf_budget(20)
        assert solver.solve_limited() is None and solver.get_status() is None
        assert 20 <= solver.accum_stats()["conflicts"] < 40
        assert solver.solve_limited() is (None if name == "m22" else False)
        solver.conf_budget(-1)
        assert solver.solve_limited() is False


@pytest.mark.parametrize("module", [dlmsat.solvers, pysat.solvers])
def test_the_same_mistakes_raise(module):
    with pytest.raises(pysat.solvers.NoSuchSolverError):
        module.Solver("none")
    with pytest.raises(TypeError, match="colour"):
        module.Solver(colour=1)
    with pytest.raises(NotImplementedError):
        module.Solver("cd19").prop_budget(1)
    with pytest.raises(NotImplementedError):
        module.Solver("g3").add_atmost([1, 2], 1)
    with pytest.raises(ValueError, match=r"[Pp]rojection"):
        next(module.Solver().enum_models(projection=[1, 1]))


@pytest.mark.parametrize(("name", "options"), [("mc", {}), ("dlm", {"native_card": True})])
def test_at_most_constraints_hold_and_are_copied(name, options):
    formula = CNFPlus()
    formula.extend([[1, 2, 3, 4], *uniform(300, 3, seed=1, planted=True)])
    formula.append([list(range(301, 305)), 1], is_atmost=True)
    with Solver(name, formula, **options) as solver, copy.copy(solver) as twin:
        for each in solver, twin:
            assert each.solve([301]) and not each.solve([301, 303])
    with pytest.raises(NotImplementedError, match="at-most"):
        Solver("g3", formula)


def test_forced_phases_give_a_minimal_model():
    formula = [[a, a + 1] for a in range(1, 2000)]
    with Solver("cd19", formula) as solver:
        solver.set_phases(range(-2000, 0))
        assert solver.solve()
        true = set(solver.get_model())
        assert not any({a - 1, a, a + 1} <= true for a in range(2, 2000))


def test_a_pool_is_kept_in_step_with_the_variables_that_cadical_adds():
    pool = IDPool(start_from=73)
    with Solver(bootstrap_with=pigeons(8), sync_with=pool) as solver:
        assert solver.solve() is False and pool.top > 72


@pytest.mark.parametrize("module", [pysat.solvers, dlmsat.solvers])
def test_an_at_most_constraint_may_be_an_iterator(module):
    with module.Minicard() as solver:
        solver.add_atmost((-variable for variable in (1, 2, 3)), 1)
        assert solver.solve() and not solver.solve([-1, -2])
