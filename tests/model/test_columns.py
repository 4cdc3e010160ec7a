"""Integer and real variables in a formula: what they mean, and where they are refused."""

import pickle
from copy import copy
from fractions import Fraction
from math import inf, nan

import pytest

from dlmsat import Formula, InputError, solve
from dlmsat._core import append_linear, values_from
from dlmsat.model.matrix import Matrix
from dlmsat.model.rays import is_ray
from dlmsat.solvers import Solver


def one_of_each():
    formula = Formula()
    return formula, formula.integer(0, 5, "n"), formula.real(0, 2.5, "t"), formula.variable("b")


def test_bounds_are_kept_and_those_of_an_integer_become_whole():
    formula = Formula()
    formula.integer(None, inf), formula.integer(0.5, 0.3 / 0.1), formula.real(-inf, 41.5)
    assert list(formula.columns().values()) == [
        ("integer", None, None),
        ("integer", 1, 3),
        ("real", None, 41.5),
    ]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda f, n, t, b: f.add_clause([b, n]), "'n' is integer"),
        (lambda f, n, t, b: f.add_clause([n, -n], weight=2), "'n' is integer"),
        (lambda f, n, t, b: f.extend([[b], [t]]), "'t' is real"),
        (lambda f, n, t, b: f.add_linear([(1, -n)], 1), "no negation"),
        (lambda f, n, t, b: f.set_objective([(1, -t)]), "no negation"),
        (lambda f, n, t, b: f.add_linear([(1, (b, t))], 1), "a product may have only"),
        (lambda f, n, t, b: f.set_objective([(1, (n, b))]), "a product may have only"),
        (lambda f, n, t, b: f.add_linear({b: 1}, 1, only_if=n), "true or false"),
        (lambda f, n, t, b: f.add_linear({n: 1}, 1, weight=1, unit_weight=1), "not both"),
        (lambda f, n, t, b: f.integer(0, 2**63), "passes the limit"),
        (lambda f, n, t, b: f.real(nan), "not a finite number"),
        (lambda f, n, t, b: f.extend(Formula([[1]])), "different kinds or bounds"),
        (lambda f, n, t, b: solve(f, assumptions=[n]), "'n' is integer"),
        (lambda f, n, t, b: f.evaluate([0, 1, 1.0, 2]), "variable 3 cannot have the value 2"),
        (lambda f, n, t, b: f.evaluate([0, 1.5, 1.0, 1]), "variable 1 cannot have the value 1.5"),
        (lambda f, n, t, b: f.evaluate([0, nan, 1.0, 1]), "variable 1 cannot have the value"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(change, cause):
    formula, *variables = one_of_each()
    before = pickle.dumps(formula)
    with pytest.raises(InputError, match=cause):
        change(formula, *variables)
    assert pickle.dumps(formula) == before


def test_the_solver_for_clauses_refuses_integers():
    formula, *_ = one_of_each()
    with pytest.raises(InputError):
        Solver(bootstrap_with=formula)


@pytest.mark.parametrize(
    ("third", "holds"), [(Fraction(1, 3), True), (0.333333333333, True), (0.3333333, False)]
)
def test_only_a_plainly_rounded_number_has_a_tolerance(third, holds):
    formula = Formula()
    formula.add_linear({formula.integer(): third}, lower=1)
    assert (formula.evaluate([0, 3]) == 0) == holds


@pytest.mark.parametrize(
    ("constant", "lower"), [(Fraction(11, 2), Fraction(45, 7)), (0.1 + 0.2 - 0.3, 123456)]
)
def test_a_constant_beside_a_rounded_number_needs_no_more_digits(constant, lower):
    formula = Formula()
    formula.add_linear([(1, formula.real()), (constant, ())], lower)
    assert formula.general_constraints()[0].lower == pytest.approx(float(lower - constant), 1e-14)


@pytest.mark.parametrize("again", [copy, Formula, lambda f: pickle.loads(pickle.dumps(f))])
def test_a_copy_costs_the_same(again):
    formula, n, t, b = one_of_each()
    formula.add_linear({n: 1, t: 1}, lower=6, unit_weight=10, only_if=b)
    formula.add_linear({n: Fraction(1, 3)}, upper=1, weight=0.5)
    formula.set_objective({n: 2, t: -1})
    points = [0, 4, 0.5, 1], [0, 3, 0.5, 0], [0, 6, 0.5, 0]
    assert list(map(again(formula).evaluate, points)) == [23, 5.5, None]


def test_soft_constraints_in_other_units_are_joined_though_variable_1_is_an_integer():
    one, other = one_of_each()[0], one_of_each()[0]
    one.add_linear({"n": 1}, lower=2, weight=3)
    other.add_linear({"n": 1}, lower=3, weight=0.25)
    one.extend(other)
    assert one.evaluate([0, 1, 0.0, 0]) == 3.25


def test_huge_terms_that_cancel_rule_out_no_solution():
    formula = Formula()
    n = formula.integer()
    formula.add_linear([(2**60 + 1, n), (-(2**60), n)], lower=4)
    assert Matrix(formula).implied_bounds()[0][0] <= 4


def test_a_ray_is_checked_against_every_kind_of_constraint():
    def falls(add, **steps):
        formula = Formula()
        x, y = formula.real(name="x"), formula.real(name="y")
        formula.set_objective({x: -2})
        add(formula, x, y)
        direction = {formula.names[name]: Fraction(step) for name, step in steps.items()}
        return is_ray(formula, values_from(formula, ()), direction)

    def nearly_equal(formula, x, y):
        formula.add_linear({x: 10**13 + 1, y: -(10**13)}, upper=0)

    def only_one(formula, x, y):
        append_linear(formula, [(1, x), (1, y)], None, None, demand="one nonzero")

    assert falls(nearly_equal, x=1, y=2) and not falls(nearly_equal, x=1, y=1)
    assert falls(only_one, x=1) and not falls(only_one, x=1, y=1)
    assert not falls(only_one, x=-1) and not falls(only_one, y=1)
    assert falls(lambda f, x, y: f.add_linear({x: 1}, upper=1, unit_weight=1.5), x=1)
    assert not falls(lambda f, x, y: f.add_linear({x: 1}, upper=1, unit_weight=2), x=1)
