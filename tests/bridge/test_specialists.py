"""The searches for covers and for quadratic objectives, and the combining of assignments."""

from random import Random

import pytest
from weighted_cases import (
    random_cover,
    random_wcnf,
    require_the_same_run_in_slices,
    sparse_cover,
    wcnf_of,
)

import dlmsat
from dlmsat._core import Index, Saddle, Search, specialist_for
from dlmsat.common._base import Budget


def search_on(formula, work, start=None, **options):
    rule = specialist_for(formula) or "dlm"
    search = Search(Index(formula, Budget()), {"algorithm": rule, **options}, 0, start)
    search.catch_up(Budget())
    search.run(Budget(), work)
    return search


def spin_glass(side):
    random, soft = Random(1), []
    for row in range(side):
        for column in range(side):
            for other in (row + 1) % side * side + column, row * side + (column + 1) % side:
                a, b = row * side + column + 1, (other + 1) * random.choice((1, -1))
                soft += [([a, b], 1), ([-a, -b], 1)]
    return dlmsat.read(wcnf_of(side * side, [], soft))


def spin_glass_with_hubs(spins):
    random, ends, soft = Random(1), [1, 2, 3], []
    for a in range(4, spins + 1):
        for other in sorted(set(random.choices(ends, k=6))):
            b = other * random.choice((1, -1))
            soft += [([a, b], 1), ([-a, -b], 1)]
            ends += [a, other]
    return dlmsat.read(wcnf_of(spins, [], soft))


PROBLEMS = {
    "cover": lambda: dlmsat.read(sparse_cover(Random(1), 300, blemishes=0)),
    "long clauses": lambda: random_cover(Random(1), 300, 200),
    "cut": lambda: spin_glass(12),
    "uneven weights": lambda: dlmsat.read(random_wcnf(Random(1), 60, 0, 400, 2**50)),
}


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_run_is_exact_and_does_not_depend_on_its_slices(name):
    formula = PROBLEMS[name]()
    whole, sliced = search_on(formula, 0), search_on(formula, 0)
    require_the_same_run_in_slices(formula, whole, sliced)


@pytest.mark.parametrize(
    ("other", "formula"),
    [
        ({"algorithm": "dlm"}, lambda: dlmsat.read(sparse_cover(Random(1), 10_000, blemishes=0))),
        ({"algorithm": "dlm"}, lambda: spin_glass(50)),
        ({"without": "slack"}, lambda: spin_glass_with_hubs(3000)),
    ],
)
def test_a_specialist_beats_the_search_without_it(other, formula):
    costs = [search_on(formula(), 40_000_000, **options).best_cost for options in ({}, other)]
    assert costs[0] < costs[1]


def test_the_population_finds_a_planted_optimum_with_linear_terms():
    random = Random(1)
    planted = [v * random.choice((1, -1)) for v in range(1, 301)]
    pairs = (random.sample(planted, 2) for _ in range(900))
    soft = [([a, -b], random.randint(1, 99)) for a, b in pairs] + [([x], 5) for x in planted]
    search = search_on(dlmsat.read(wcnf_of(300, [], soft)), 1_000_000)
    assert search.best_cost == 0


def test_combining_takes_the_better_side_of_each_region():
    formula = dlmsat.Formula([[1, 2], [3, 4], [5, 6]])
    formula.set_objective({1: 1, 2: 5, 3: 5, 4: 1, 5: 1, 6: 5})
    search = Search(Index(formula, Budget()), {"algorithm": "dlm"}, 0, bytes([0, 1, 0, 1, 0, 0, 1]))
    search.catch_up(Budget())
    search.combine(bytes([0, 0, 1, 0, 1, 0, 0]))  # its last region leaves a clause false
    assert (list(search.best), search.best_cost) == ([0, 1, 0, 0, 1, 0, 1], 7)
    assert search.is_consistent()


def test_a_search_stays_exact_when_it_is_given_assignments_as_it_runs():
    formula = PROBLEMS["cover"]()
    one, other = search_on(formula, 10_000, seed=1), search_on(formula, 10_000, seed=2)
    for _ in range(50):
        least = min(one.best_cost, other.best_cost) if not one.fewest_false else None
        one.combine(other.best)
        assert least is None or other.fewest_false or one.best_cost <= least
        one.run(Budget(), 20_000)
        assert one.is_consistent()
        one, other = other, one
    assert formula.evaluate(one.best) == one.best_cost


def test_prices_make_the_steps_on_long_clauses_quicker():
    random = Random(1)
    formula = dlmsat.Formula(random.sample(range(1, 3001), 300) for _ in range(100))
    formula.set_objective({x: random.randint(10, 30) for x in range(1, 3001)})
    saddle = Saddle(formula)
    saddle.run(Budget(), 20_000_000)
    plain, priced = search_on(formula, 0), search_on(formula, 0)
    priced.price(saddle.solution()[1], saddle.value)
    for search in plain, priced:
        search.run(Budget(), 5_000_000)
    assert priced.flips > 3 * plain.flips
    assert formula.evaluate(priced.best) == priced.best_cost
