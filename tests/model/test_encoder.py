"""The clause view has exactly the solutions that trying every value gives, at the same costs."""

from copy import copy
from fractions import Fraction
from itertools import islice, product
from random import Random

import pytest

import dlmsat
from dlmsat import Formula, InputError
from dlmsat._core import (
    append_linear,
    extent_of,
    hard_constraints,
    numbers_in,
    values_from,
    values_of,
    weight_of,
)
from dlmsat.common._base import Budget
from dlmsat.model.encoding.encoder import Encoder
from dlmsat.solvers import Solver


@pytest.fixture(params=["as chosen", "binary", "order"])
def encodings(request, monkeypatch):
    if request.param == "binary":
        monkeypatch.setattr(
            "dlmsat.model.encoding.choosing.LARGEST_DOMAIN", {"direct": 0, "order": 2}
        )
        monkeypatch.setattr("dlmsat.model.encoding.integers.SMALL_DOMAIN", 1)
    elif request.param == "order":
        monkeypatch.setattr(
            "dlmsat.model.encoding.choosing.LARGEST_DOMAIN", {"direct": 0, "order": 99}
        )


class Maker:
    def __init__(self, seed):
        self.random, self.model, self.booleans, self.integers = Random(seed), Formula(), [], []

    def grow(self, booleans, integers, constraints):
        r, model = self.random, self.model
        self.booleans += [model.variable() for _ in range(booleans)]
        for least in r.choices(range(-3, 3), k=integers):
            self.integers.append(model.integer(least, least + r.choice([0, 1, 2, 4, 9])))
        kinds = [self.comparison] * 3 + [self.definition, self.clause, self.row, self.inexact]
        for add in r.choices(kinds, k=constraints):
            add()

    def literal(self):
        return self.random.choice([1, -1]) * self.random.choice(self.booleans)

    def conditions(self):
        return [self.literal() for _ in range(self.random.choice([0, 1, 1, 2]))]

    def terms(self, coefficients=(-3, -2, -1, -1, 1, 1, 2)):
        r = self.random
        variables = r.choices([*self.integers * 2, self.literal()], k=r.choice([1, 1, 2, 2, 3]))
        return [(r.choice(coefficients), x) for x in variables]

    def comparison(self):
        a, b = sorted(self.random.choices(range(-5, 6), k=2))
        lower, upper = self.random.choice([(a, a), (b, b), (a, b), (a, None), (None, b)])
        demand = self.random.choice(["within", "differs"])
        append_linear(self.model, self.terms(), lower, upper, self.conditions(), demand)

    def definition(self):
        """Of a Boolean, by a comparison with a constant."""
        r, own = self.random, self.literal()
        terms, value = [(1, r.choice(self.integers))], r.randint(-1, 3)
        if r.random() < 0.5:
            append_linear(self.model, terms, value, value, [own])
            append_linear(self.model, terms, value, value, [-own], "differs")
        else:
            append_linear(self.model, terms, value, None, [own])
            append_linear(self.model, terms, None, value - 1, [-own])

    def clause(self):
        weight = self.random.choice([None, 2, 0.5])
        self.model.add_clause([self.literal() for _ in range(self.random.randint(1, 3))], weight)

    def row(self):
        self.model.add_linear([(a, self.literal()) for a in (1, 2, 3)], 1, 4)

    def inexact(self):
        terms, limit = self.terms([1 / 3, -2 / 3, 100 / 60, 1]), self.random.randint(-3, 6) / 3
        limits = self.random.choice([(limit, limit), (limit, None), (None, limit)])
        append_linear(self.model, terms, *limits, self.conditions())

    def objective(self):
        terms = self.terms([-2, 0.25, 3]) + self.terms([1, -1.5])
        self.model.set_objective(terms, maximize=self.random.random() < 0.5, constant=7)


def cost_of(formula, numbers):
    weight = formula.evaluate(numbers)
    return None if weight is None else Fraction(weight) + Fraction(formula.offset or 0)


def solutions_of(model):
    columns = [model.columns().get(x, ("", 0, 1)) for x in range(1, model.variables + 1)]
    points = product([0], *(range(least, most + 1) for _, least, most in columns))
    return {point: cost for point in points if (cost := cost_of(model, point)) is not None}


def solutions_by(encoder, hard=None):
    model, view, found = encoder.model, encoder.formula, {}
    with Solver() as solver:
        solver.append_formula(hard_constraints(view, Budget()) if hard is None else hard)
        while solver.solve():
            bits = values_of(solver.get_model(), view.variables)
            point = tuple(numbers_in(model, encoder.decoded(bits)))
            assert point not in found, "two encodings of an integer disagree"
            found[point] = cost_of(view, bits)
            literals = (encoder.literals_at(x, point[x]) for x in range(1, len(point)))
            solver.add_clause([-x for each in literals for x in each])
    return found


def finished(encoder):
    for _ in encoder.steps():
        pass
    return encoder


def assert_same_solutions(encoder):
    model, expected = encoder.model, solutions_of(encoder.model)
    assert solutions_by(finished(encoder)) == expected
    assert encoder.formula.maximizes == model.maximizes
    for point, cost in expected.items():
        bits = encoder.encoded(values := values_from(model, point))
        assert cost_of(encoder.formula, bits) == cost and encoder.decoded(bits) == values
    return len(expected)


def test_a_model_that_grows(encodings):
    counts = []
    for seed in range(60):
        maker = Maker(seed)
        encoder = Encoder(maker.model)
        for stage, sizes in enumerate([(2, 2, 3), (1, seed % 2, 2), (0, 0, 2)]):
            maker.grow(*sizes)
            if stage == seed % 4:
                maker.objective()
            counts.append(assert_same_solutions(encoder))
    assert counts.count(0) > 10 and sum(count > 0 for count in counts) > 90


def test_a_copy_goes_its_own_way():
    for seed in range(20):
        maker = Maker(seed)
        maker.grow(2, 2, 2)
        encoder = finished(Encoder(maker.model))
        extent, maker.model = extent_of(encoder.formula), copy(maker.model)
        maker.grow(1, 1, 3)
        maker.objective()
        assert_same_solutions(encoder.copy_for(maker.model))
        assert extent_of(encoder.formula) == extent
        assert_same_solutions(encoder)


@pytest.mark.parametrize("taken", range(1, 30, 4))
def test_steps_that_are_left_go_on_and_steps_that_are_broken_begin_again(taken):
    maker = Maker(taken)
    maker.grow(2, 2, 9)
    left, broken = Encoder(maker.model), Encoder(maker.model)
    for encoder in left, broken:
        assert len(list(islice(encoder.steps(), taken))) == taken
    views = left.formula, broken.formula
    with pytest.raises(KeyboardInterrupt):
        broken._work.throw(KeyboardInterrupt)
    maker.grow(1, 0, 1)
    assert assert_same_solutions(left) == assert_same_solutions(broken)
    assert left.formula is views[0] and broken.formula is not views[1]


def test_without_the_clauses_of_one_source_the_view_is_that_of_the_other_constraints(encodings):
    for seed in range(12):
        maker = Maker(seed)
        maker.grow(2, 2, 3)
        maker.definition()
        model, encoder = maker.model, Encoder(maker.model)
        encoder.sources = {}
        finished(encoder)
        for dropped in set(encoder.sources.values()):
            sources = encoder.sources
            kept = part_of(encoder.formula, {key for key in sources if sources[key] == dropped})
            assert (
                solutions_by(encoder, kept).keys() == solutions_of(part_of(model, {dropped})).keys()
            )


def part_of(formula, dropped):
    """Its hard constraints, except those."""
    part = dlmsat._core.with_same_variables(formula)
    for index, (clause, weight) in enumerate(
        zip(formula.clauses(), formula.weights(), strict=True)
    ):
        if weight is None and ("clause", index) not in dropped:
            part.add_clause(clause)
    for index, row in enumerate(formula.linear_constraints()):
        if ("row", index) not in dropped:
            part.add_linear(*row)
    for index, constraint in enumerate(formula.general_constraints()):
        if ("general", index) not in dropped:
            dlmsat._core.append_constraint(part, constraint)
    return part


def test_a_boolean_that_a_comparison_defines_is_a_literal_of_the_encoding():
    model = Formula()
    x, low = model.integer(0, 9), model.variable()
    model.add_linear({x: 1}, upper=3, only_if=low)
    model.add_linear({x: 1}, lower=4, only_if=-low)
    encoder = finished(Encoder(model))
    assert extent_of(encoder.formula) == (9, 8, 0, 0) and encoder.literal(low) == -4


def test_integers_that_differ_need_no_rows_even_if_they_are_too_large_for_values():
    model = Formula()
    x, y = model.integer(0, 999), model.integer(0, 999)
    append_linear(model, [(1, x), (-1, y)], 0, 0, demand="differs")
    encoder = finished(Encoder(model))
    assert encoder.formula.rows == 0
    for point, cost in ((0, 5, 6), 0), ((0, 6, 5), 0), ((0, 5, 5), None):
        assert cost_of(encoder.formula, encoder.encoded(values_from(model, point))) == cost


def test_a_large_coefficient_on_an_integer_with_a_literal_for_each_value():
    model = Formula()
    x, y, z = (model.integer(0, 99) for _ in range(3))
    append_linear(model, [(1, x), (-1, y)], 0, 0, demand="differs")
    model.add_linear({x: 2**55, y: 1, z: 1}, 2**55 + 198, 2**55 + 198)
    assert list(solutions_by(finished(Encoder(model)))) == [(0, 1, 99, 99)]


def test_a_real_that_is_fixed_and_ranges_that_replace_bounds():
    model = Formula()
    x, t = model.integer(0, None), model.real(0, 9)
    model.add_linear({x: 1, t: 2}, upper=5)
    model.set_objective({x: -1, t: 0.1})
    found = solutions_by(finished(Encoder(model, {x: (1, 7), t: (1.5, 1.5)})))
    assert found == {(0, value, 1.5): Fraction("0.15") - value for value in (1, 2)}
    for ranges in {x: (1, 7)}, {t: (1.5, 1.5)}:
        with pytest.raises(InputError, match="too many values"):
            finished(Encoder(model, ranges))


def test_a_formula_that_is_not_lowered_is_refused():
    model = Formula()
    model.add_linear({model.integer(0, 3): 1}, upper=1, weight=2)
    with pytest.raises(InputError, match="lowered"):
        finished(Encoder(model))


def test_the_engines_of_the_view_prove_the_optimum():
    for seed in range(60):
        maker = Maker(seed)
        maker.grow(3, 3, 4)
        maker.objective()
        costs, sign = solutions_of(maker.model).values(), -1 if maker.model.maximizes else 1
        result = dlmsat.solve(maker.model, without="highs,lns", seed=seed, time_limit=20)
        assert result.status == ("OPTIMUM FOUND" if costs else "UNSATISFIABLE")
        assert not costs or sign * Fraction(result.cost) == min(costs)


@pytest.mark.parametrize("most", [9, 10**9 + 1])
def test_an_integer_without_bounds_takes_them_from_the_rows(most):
    model = Formula()
    x, y = model.integer(None, None), model.integer(most - 5, most)
    model.add_linear({x: 1, y: -1}, 0, 2)
    model.set_objective({x: 1}, maximize=True)
    result = dlmsat.solve(model, without="highs,lns", time_limit=20)
    assert (result.status, result.value(x)) == ("OPTIMUM FOUND", most + 2)


def test_an_integer_without_a_bound_takes_it_from_the_first_solution():
    model = Formula()
    x, y = model.integer(0, None), model.integer(0, None)
    model.add_linear({x: 3, y: 5}, lower=31)
    model.set_objective({x: 4, y: 7})
    result = dlmsat.solve(model, without="highs,lns", start={x: 11}, time_limit=20)
    assert (result.status, result.cost) == ("OPTIMUM FOUND", 42)


@pytest.mark.parametrize("is_final", [False, True])
def test_a_pair_of_slacks_becomes_two_inequalities_only_if_nothing_can_follow(is_final):
    model = Formula(variables=4)
    under, over = model.integer(0, 3), model.integer(0, 1)
    model.add_linear({1: 1, 2: 1, 3: 1, 4: 1, under: 1, over: -1}, 2, 2)
    model.set_objective({under: 10, over: 1})
    encoder = Encoder(model, is_final=is_final)
    list(encoder.steps())
    view, found = encoder.formula, set()
    for bits in (bytes([0, *each]) for each in product([0, 1], repeat=view.variables)):
        if (cost := view.evaluate(bits)) is not None:
            assert weight_of(model, encoder.decoded(bits)) <= cost
            found.add((sum(numbers_in(model, encoder.decoded(bits))[1:5]), cost))
    assert [min(cost for own, cost in found if own == count) for count in range(4)] == [
        20,
        10,
        0,
        1,
    ]
    assert view.rows == 1 + is_final and all(count < 4 for count, _ in found)
