"""What is claimed of programs with integer and real variables."""

import warnings
from itertools import combinations, permutations

import pytest
from engine_runs import alone, solved

from dlmsat import Formula, InputError, explain, solve
from dlmsat._core import append_linear
from dlmsat.common._base import Budget
from dlmsat.engines.backends.verdicts import is_well_scaled
from dlmsat.engines.mip import Mip
from dlmsat.maxsat import MaxSAT
from dlmsat.model.lowering import Lowering
from dlmsat.model.matrix import Matrix


def by_highs(formula, **options):
    return solved(alone(Mip, Lowering(formula, Budget()).formula, **options))


def depots(big_m, unit_cost=1):
    """One tonne has to come from one of two depots, and opening a depot has its price."""
    formula, costs = Formula(), {}
    for name, price in ("north", 60000), ("south", 1234.56):
        tonnes, is_open = formula.real(name=name), formula.variable()
        formula.add_linear({tonnes: 1, is_open: -big_m}, upper=0)
        costs |= {tonnes: unit_cost, is_open: price}
    formula.add_linear({"north": 1, "south": 1}, lower=1)
    formula.set_objective(costs)
    return formula


def test_each_kind_of_variable_has_its_value():
    formula = Formula()
    n, t, b = formula.integer(name="crates"), formula.real(0, 41.5, "tonnes"), formula.variable()
    formula.add_linear({n: 2.5, t: 1}, upper=50)
    formula.add_linear({t: 1}, upper=4, only_if=-b)
    formula.add_linear({n: 1}, lower=5, unit_weight=0.2, label="five crates")
    formula.set_objective({n: -2, t: -1.5, b: 3})
    result = solve(formula)
    assert (result.status, result.cost, result.model) == ("OPTIMUM FOUND", -64.85, [b])
    assert (result.value("crates"), result.value(t)) == (3, 41.5)
    assert result.given_up_labels == ["five crates"]


@pytest.mark.parametrize("big_m", [10**5, 10**6, 10**7])
@pytest.mark.parametrize("unit_cost", [0, 1])
def test_a_big_m_that_leaks_still_ends_as_optimal(big_m, unit_cost):
    result = by_highs(depots(big_m, unit_cost))
    assert (result.status, result.exact) == ("OPTIMUM FOUND", False)
    assert float(result.cost) == pytest.approx(1234.56 + unit_cost)


def test_the_best_cost_cuts_a_big_m_that_could_not_be_trusted():
    assert by_highs(depots(10**9, unit_cost=1)).status == "OPTIMUM FOUND"
    assert by_highs(depots(10**9, unit_cost=0)).status != "OPTIMUM FOUND"


def test_jobs_with_big_ms_get_their_best_order():
    formula, lengths, weights = Formula(), [3, 1, 4, 2], [2, 5, 3, 1]
    starts = [formula.real() for _ in lengths]
    for (one, first), (other, second) in combinations(zip(starts, lengths, strict=True), 2):
        order = formula.variable()
        formula.add_linear({one: 1, other: -1, order: 1e6}, upper=1e6 - first)
        formula.add_linear({other: 1, one: -1, order: -1e6}, upper=-second)
    formula.set_objective(dict(zip(starts, weights, strict=True)))
    least = min(
        sum(weights[job] * sum(lengths[x] for x in jobs[:at]) for at, job in enumerate(jobs))
        for jobs in permutations(range(4))
    )
    result = by_highs(formula)
    assert (result.status, result.cost) == ("OPTIMUM FOUND", least)


@pytest.mark.parametrize(
    ("terms", "counts"),
    [
        ({"n": 10**4, "b": 9999}, True),
        ({"n": 10**4 + 1, "b": 1}, False),
        ({"t": 1, "b": -(10**7)}, True),
        ({"t": 1, "b": -(10**7) - 1}, False),
        ({"n": 1, "b": -(10**5)}, False),
        ({"b": 10**5, "c": 10**5 + 1, "n": 1}, False),
        ({"t": 0.001, "n": 10}, True),
        ({"t": 0.001, "n": 11}, False),
    ],
)
def test_the_numbers_on_which_a_verdict_counts(terms, counts):
    formula = Formula()
    formula.integer(name="n"), formula.real(name="t"), formula.variable("b"), formula.variable("c")
    formula.add_linear(terms, upper=1)
    matrix = Matrix(formula)
    assert is_well_scaled(matrix.program, matrix.is_switch, None) == counts


@pytest.mark.parametrize(
    ("constant", "status"), [(10**6, "OPTIMUM FOUND"), (10**18, "SATISFIABLE")]
)
def test_no_verdict_counts_where_a_double_cannot_tell_two_costs_apart(constant, status):
    formula = Formula()
    x, y = formula.integer(), formula.integer()
    formula.add_linear({x: 3, y: 5}, lower=7)
    formula.set_objective({x: 2, y: 3}, constant=constant)
    assert by_highs(formula).status == status


def test_a_start_outside_a_branch_does_not_spoil_the_verdict():
    formula = Formula()
    n, t = formula.integer(None, 3), formula.real(None, 4)
    append_linear(formula, [(1, n)], 2, 4, demand="within or zero")
    formula.set_objective({n: 4, t: -5})
    result = by_highs(formula)
    assert (result.status, result.cost) == ("OPTIMUM FOUND", -20)


def test_a_linear_program_is_proved_by_its_multipliers():
    formula = Formula()
    x, y = formula.real(), formula.real()
    formula.add_linear({x: 1e-4, y: 3e4}, upper=6e4)
    formula.add_linear({x: 1, y: 1}, upper=10)
    formula.set_objective({x: 1, y: 2}, maximize=True)
    result = solve(formula, exact=True)
    assert (result.status, result.proved_by, result.exact) == ("OPTIMUM FOUND", "relaxation", True)
    assert result.cost == pytest.approx(12)


def test_a_linear_program_without_a_proof_ends_once_highs_has_finished():
    formula = Formula()
    x, y = formula.real(None), formula.real(None)
    formula.add_linear({x: 1, y: -3}, lower=1)
    formula.set_objective({x: 1, y: -3})
    with warnings.catch_warnings(action="error"):
        result = solve(formula, exact=True)
    assert (result.status, result.cost) == ("SATISFIABLE", 1)


def test_a_ray_is_found_exactly_though_it_is_no_simple_fraction():
    formula = Formula()
    x = [formula.real() for _ in range(4)]
    for one, other, a, b in zip(x, x[1:], (1.2347, 7.7771, 3.1013), (9.8761, 2.0003, 5.0021)):  # noqa: B905
        formula.add_linear({one: a, other: -b}, 0, 0)
    formula.set_objective({x[0]: 1}, maximize=True)
    assert solve(formula).status == "UNBOUNDED"
    with pytest.raises(InputError, match="unbounded"):
        MaxSAT(formula).compute()


def test_rows_that_are_nearly_parallel_have_no_ray():
    formula = Formula()
    x, y = formula.real(), formula.real()
    formula.add_linear({x: 10**13 + 1, y: -(10**13)}, upper=10**13)
    formula.add_linear({y: 1, x: -1}, upper=0)
    formula.set_objective({x: 1}, maximize=True)
    assert solve(formula).status != "UNBOUNDED"


def test_bounds_that_cross_are_refuted_and_named():
    formula = Formula()
    formula.add_linear({formula.real(3, 2, "tonnes"): 1, formula.real(): 1}, lower=1)
    assert solve(formula, exact=True).status == "UNSATISFIABLE"
    assert explain(formula) == ["the bounds of tonnes"]


def test_enumeration_lists_each_whole_point_once():
    formula = Formula()
    n, t = formula.integer(0, 2), formula.real()
    formula.add_linear({n: 1, t: 1}, lower=1.5)
    formula.set_objective({n: 1, t: 3})
    with MaxSAT(formula) as solver:
        found = [(solver.value(n), solver.value(t), solver.cost) for _ in solver.enumerate()]
    assert found == [(2, 0, 2), (1, 0.5, 2.5), (0, 1.5, 4.5)]


@pytest.mark.parametrize(
    ("big_m", "exact", "cause"), [(10**9, False, "cannot be trusted"), (10**3, True, "exact proof")]
)
def test_a_run_that_nothing_may_end_says_so(big_m, exact, cause):
    with warnings.catch_warnings(action="error"), pytest.raises(RuntimeWarning, match=cause):
        solve(depots(big_m, unit_cost=0), exact=exact)


def test_a_run_says_so_when_highs_has_ended_in_doubt(monkeypatch):
    monkeypatch.setattr("dlmsat.portfolio.parallel.placement.WORK_IN_PROCESS", 10**15)
    monkeypatch.setattr("dlmsat.portfolio.schedule.QUICK_CALL", 1)
    monkeypatch.setattr(
        "dlmsat.common.highs.Run._heed", lambda run, _: setattr(run, "warned", True)
    )
    with warnings.catch_warnings(action="error"), pytest.raises(RuntimeWarning, match="trusted"):
        solve(depots(10**3, unit_cost=0))
