"""``stay_near`` and ``alternatives``."""

import json
from itertools import combinations, product

import pytest
from plain_formulas import pigeons, random_clauses, satisfies

import dlmsat
from dlmsat import Formula


@pytest.fixture(autouse=True)
def short_rounds(monkeypatch):
    monkeypatch.setattr("dlmsat.portfolio.alternatives.SHORTEST_ROUND", 0.2)


def roster(people=range(6)):
    formula = Formula()
    works = {key: formula.variable(key) for key in product(people, "abcdefghij")}
    for person in people:
        formula.add_atmost([x for key, x in works.items() if key[0] == person], 6)
    for day in "abcdefghij":
        formula.add_atleast([works[person, day] for person in people], 4, unit_weight=100)
    return formula


def changes(one, other, keys):
    return sum(one.value(key) != other.value(key) for key in keys)


def test_a_sick_day_changes_two_cells_also_in_a_formula_that_is_built_anew():
    plan, formula = dlmsat.solve(roster()), roster(range(5, -1, -1))
    formula.add_clause([-next(x for key, x in formula.names.items() if plan.value(key))])
    formula.variable("a variable that the plan lacks")
    formula.stay_near(plan)
    repaired = dlmsat.solve(formula, start=plan, time_limit=20, target=404)
    assert repaired.cost - 400 == changes(plan, repaired, roster().names) <= 4


def test_a_number_that_differs_costs_once_and_lowers_a_maximum():
    def loading(room):
        formula = Formula()
        crates, tonnes = formula.integer(0, 9, "crates"), formula.real(0, 9, "tonnes")
        formula.add_linear({crates: 1, tonnes: 1}, upper=room)
        formula.set_objective({crates: 3, tonnes: 2}, maximize=True)
        return formula

    plan, formula, partly = dlmsat.solve(loading(10.5)), loading(6.5), loading(6.5)
    formula.stay_near(plan, weight=4)
    partly.stay_near(plan, weight=0.25, variables=["tonnes"])
    assert (dlmsat.solve(formula).cost, dlmsat.solve(partly).cost) == pytest.approx((14, 18.75))


@pytest.mark.parametrize(
    "arguments, words",
    [
        ({"result": [1]}, "expected a Result"),
        ({"result": dlmsat.solve([[1], [-1]])}, "no solution"),
        ({"weight": -1}, "weight"),
        ({"variables": [1, 3]}, "no variable 3"),
    ],
)
def test_a_refused_call_changes_nothing(arguments, words):
    formula = Formula([[1, 2]])
    with pytest.raises(dlmsat.InputError, match=words):
        formula.stay_near(**{"result": dlmsat.solve(formula), **arguments})
    assert len(formula) == 1 and not formula.weighted


def test_rosters_of_equal_cost_are_far_apart():
    formula = roster()
    plans = dlmsat.alternatives(formula, 4, gap=0, time_limit=20)
    assert [(plan.status, plan.cost) for plan in plans] == [("OPTIMUM FOUND", 400)] * 4
    assert min(changes(*pair, formula.names) for pair in combinations(plans, 2)) >= 10
    assert len(plans[-1].model) == formula.variables == 60 and plans[-1].given_up


def test_plain_clauses_have_alternatives_without_costs():
    clauses = random_clauses(60, 150)
    results = dlmsat.alternatives(clauses, 3)
    assert [result.cost for result in results if satisfies(result.model, clauses)] == [None] * 3
    assert min(changes(*pair, range(1, 61)) for pair in combinations(results, 2)) >= 15
    assert dlmsat.alternatives(pigeons(3), 3) == []


@pytest.mark.parametrize("gap, costs", [(0, [100]), (0.025, [100, 99, 98]), (1, [100, 99, 98, 97])])
def test_all_solutions_within_the_gap_of_a_tiny_maximum_are_found(gap, costs):
    formula = Formula()
    formula.set_objective({formula.integer(97, 100): 1}, maximize=True)
    results = dlmsat.alternatives(formula, 9, gap=gap)
    assert [result.cost for result in results] == costs
    assert [result.status == "OPTIMUM FOUND" for result in results] == [x == 100 for x in costs]


def test_only_the_named_variables_count():
    results = dlmsat.alternatives(Formula(variables=5), 9, variables=[2, 4])
    assert len(results) == len({(result.value(2), result.value(4)) for result in results}) == 4


def test_the_command_prints_each_as_an_answer(command, instances):
    path = instances / "set-cover-40.wcnf"
    done = command(path, "--alternatives", 2, "--gap", 0.1, "--json")
    best, second = map(json.loads, done.stdout.splitlines())
    assert done.returncode == 30 and best["cost"] == 332 < second["cost"] <= 365
    done = command(instances / "unsatisfiable-50.cnf", "--alternatives", 2, "-q")
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")
    assert command(path, "--alternatives", 2, "--explain").returncode == 2
