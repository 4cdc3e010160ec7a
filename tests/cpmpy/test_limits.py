"""The encoding heeds the time limit and Ctrl-C, and a small model does not become a huge one."""

import itertools
import sys

import pytest

from dlmsat.common._base import Budget
from dlmsat.model.encoding import encoder
from dlmsat.portfolio.solving import run

cp = pytest.importorskip("cpmpy")
NotSupportedError = cp.exceptions.NotSupportedError


class Countdown:
    """A budget that ends after it has been asked a number of times."""

    elapsed = 0

    def __init__(self, looks):
        self.looks = looks

    @property
    def ended(self):
        self.looks -= 1
        return self.looks < 0

    @property
    def remaining(self):
        return 60 if self.looks > 0 else 0


def model():
    x = cp.intvar(0, 3, shape=4)
    return cp.Model(cp.Circuit(x), x[0] * x[1] != 2, maximize=6 // x[2] + x[3]), x


def test_calls_that_each_run_out_of_time_add_up_to_the_same_formula(monkeypatch):
    problem, x = model()
    whole, solver = (cp.SolverLookup.get("dlmsat", problem) for _ in range(2))
    assert whole.solve() and whole.objective_value() == 8
    monkeypatch.setattr("dlmsat.cpmpy.solver.budget_of", lambda time_limit: Countdown(30))
    monkeypatch.setattr(
        "dlmsat.cpmpy.searching.run", lambda *given, **more: run(*given[:2], Budget(), **more)
    )
    calls = 0
    while not solver.solve():
        assert solver.status().exitstatus.name == "UNKNOWN" and x[0].value() is None
        assert solver.solveAll() == 0 or solver.status().exitstatus.name != "UNKNOWN"
        assert (calls := calls + 1) < 100
    assert calls > 5 and solver.objective_value() == 8
    general = whole.native_model.general_constraints()
    assert solver.native_model.general_constraints(0, len(general)) == general


def test_each_constraint_is_encoded_once_whatever_the_calls_are(monkeypatch):
    taken, original, budgets = [], encoder.comparison_of, []

    def spy(constraint, *more):
        taken.append(constraint)
        if len(taken) % 10 == 0 and len(taken) <= 30:
            budgets[-1].stop()
        return original(constraint, *more)

    def budget_of(time_limit):
        budgets.append(Budget())
        return budgets[-1]

    monkeypatch.setattr(encoder, "comparison_of", spy)
    monkeypatch.setattr("dlmsat.cpmpy.solver.budget_of", budget_of)
    problem, x = model()
    solver = cp.SolverLookup.get("dlmsat", problem, exact=True)
    for stopped_at in 10, 20, 30:
        solver.solve()
        assert len(taken) == stopped_at
    solver.solution_hint(x, [1, 2, 3, 0])
    assert solver.solve() and solver.objective_value() == 8
    solver += x[2] * x[3] > 2
    assert solver.solve() and solver.objective_value() == 3
    assert taken == solver.native_model.general_constraints()


def interrupt(action, lines):
    """Raise KeyboardInterrupt at this line of the package's. Returns whether there were as many."""
    counter, packages = itertools.count(), ("dlmsat.cpmpy", "dlmsat.model.encoding")

    def trace(frame, event, argument):
        if event == "line" and next(counter) == lines:
            raise KeyboardInterrupt
        return trace if frame.f_globals["__name__"].startswith(packages) else None

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        action()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(previous)
    return False


@pytest.mark.parametrize("lines", range(1, 14_000, 700))
def test_ctrl_c_during_the_encoding_loses_nothing(lines):
    problem, x = model()
    solver = cp.SolverLookup.get("dlmsat", problem)
    assert interrupt(solver.solve, lines)
    assert solver.solve() and solver.objective_value() == 8
    assert interrupt(lambda: solver.add([cp.max(x[2:]) > 1, x[2] * x[3] > 2]), lines // 30)
    assert solver.solve() and solver.objective_value() == 8
    solver += x[2] * x[3] > 2
    assert solver.solve() and solver.objective_value() == 3


def test_the_clock_is_read_often_inside_one_large_constraint():
    x = cp.intvar(0, 29, shape=30)
    rows = [[(i * j) % 29 for j in range(30)] for i in range(25)]
    long = cp.sum(cp.boolvar(shape=2000) * range(2000))
    timing = cp.Cumulative(1000 * x, [5000] * 30, demand=1, capacity=3)
    calls = []  # between two readings

    def count(frame, event, argument):
        if event == "call" and frame.f_code.co_name == "ended":
            calls.append(0)
        calls[-1] += event == "call"

    for constraint in cp.Circuit(x), cp.AllDifferent(x), cp.Table(x, rows), timing, long == 9999:
        solver, calls[:] = cp.SolverLookup.get("dlmsat", cp.Model(constraint)), [0]
        sys.setprofile(count)
        try:
            assert solver._catch_up(budget := Countdown(10**9))
            assert not any(budget.ended for _ in encoder.Encoder(solver.native_model).steps())
        finally:
            sys.setprofile(None)
        assert max(calls) < 1000 and sum(calls) > 50_000


def test_a_refused_model_is_refused_at_each_use():
    x = cp.intvar(0, 5)
    solver = cp.SolverLookup.get("dlmsat", cp.Model(x > 1, cp.DirectConstraint("AddBoolOr", [x])))
    for use in solver.solve, solver.solveAll, solver.solve, lambda: solver.add(x < 4):
        with pytest.raises(NotSupportedError, match="cannot take"):
            use()


def test_later_changes_to_the_model_do_not_reach_a_solver_that_has_not_begun():
    x = cp.intvar(0, 5)
    rules = [x > 1, x < 5]
    problem = cp.Model()
    problem += rules
    solver = cp.SolverLookup.get("dlmsat", problem)
    rules.append(x != 2)
    problem += x != 3
    problem.minimize(x)
    assert solver.solveAll() == 3


def test_wide_domains_and_shared_expressions_stay_small():
    (x, y, z), (a, b, c) = cp.intvar(0, 10**9, shape=3), cp.boolvar(shape=3)
    doubling = a
    for _ in range(60):
        doubling = (doubling & b) | (~doubling & c)
    for constraint in (
        x * y == 391,
        x // y + x % y == 7,
        a**10**9 == 1,
        ~cp.InDomain(x, [0, 10**9]),
        cp.NValue([x, y, z]) == 2,
        ~cp.MDD([x, y], [(0, 0, 1), (1, 0, 2)]),
        cp.Cumulative([x, y, z], [10**8] * 3, demand=1, capacity=1),
        doubling,
    ):
        view = encoder.Encoder(cp.SolverLookup.get("dlmsat", cp.Model(constraint)).native_model)
        assert list(view.steps()) and 0 < view.formula.variables < 5000


def test_a_constraint_that_would_be_huge_is_refused():
    x = cp.intvar(0, 2000, shape=2001)
    for constraint in (
        cp.Circuit(x),
        ~cp.Circuit(x),
        cp.AllDifferent(x),
        cp.NoOverlap(x, x),
        cp.Cumulative(x, x, demand=1, capacity=5),
        x[0] ** 10**9 > 5,
        cp.intvar(0, 2**70) > 5,
        cp.intvar(2**63, 2**63 + 9) != 2**63,
        cp.sum(cp.intvar(0, 2**62, shape=3)) == 2**62 + 1,
        cp.sum([2**61 + 1, 2**62, 2**62 + 3] * cp.boolvar(shape=3)) == 2**62,
        2**61 * cp.intvar(2**62, 2**62 + 1) + x[0] <= 2**123 + 7,
    ):
        with pytest.raises(NotSupportedError, match="limit"):
            cp.Model(constraint).solve(solver="dlmsat")


@pytest.mark.parametrize("least", [-(2**63) + 1, 2**53, 2**63 - 10])
def test_integers_near_the_ends_of_64_bits(least):
    x, y = cp.intvar(least, least + 9, shape=2)
    solver = cp.SolverLookup.get("dlmsat", cp.Model(x != least + 6, 3 * x - 3 * y == 9))
    assert solver.solveAll() == 6
    solver.maximize(y - 2**70 * x)
    assert solver.solve() and (x.value(), y.value()) == (least + 3, least)
    solver.maximize(x)
    assert solver.solve() and solver.objective_value() == least + 9


def test_an_integer_with_all_63_bits():
    x, b = cp.intvar(0, 2**63 - 1), cp.boolvar()
    problem = cp.Model(x != 5, x >= 5, b.implies(x == 2**63 - 2), minimize=x)
    assert problem.solve(solver="dlmsat") and x.value() == 6
    assert problem.solve(solver="dlmsat", assumptions=[b]) and x.value() == 2**63 - 2
