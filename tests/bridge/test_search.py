"""The flip state and the rules, one step at a time."""

import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plain_formulas import literals, pigeons, random_clauses, satisfies, small_formulas

from dlmsat._core import Formula, Index, Search, model_of, values_of
from dlmsat.common._base import Budget
from dlmsat.task.settings import Settings

RULES = ["a1", "a2", "a3", "greedy", "dlm"]
THESIS_EXAMPLE = [
    [1, 3, 4], [1, -2, -3], [-1, -2, 4], [-1, -3, -4], [2, 3, -4], [2, -3, 4], [-2, 3, -4],
]  # fmt: skip
CONTRADICTION = [[1], [-1]]


def search_on(formula, algorithm, start=None, max_flips=None, max_iterations=None, **options):
    formula = formula if isinstance(formula, Formula) else Formula(formula)
    values = start and values_of(start, formula.variables)
    search = Search(Index(formula, Budget()), {"algorithm": algorithm, **options}, 0, values)
    search.limit(max_flips, max_iterations)
    search.catch_up(Budget())
    return search


def steps(search, count):
    """Yields a sample after each iteration."""
    for _ in range(count):
        if search.finished:
            return
        before = search.iterations
        search.run(Budget(), 1)
        assert search.iterations == before + 1
        yield search.sample()


def moves(search, count):
    """One letter for each iteration: a flip, or an ascent."""
    flips = [search.flips, *(search.flips for _ in steps(search, count))]
    return "".join("F" if b > a else "A" for a, b in itertools.pairwise(flips))


@pytest.mark.parametrize("algorithm", RULES)
@settings(max_examples=60)
@given(small_formulas, st.sampled_from(["uniform", "long", "short"]), st.integers(0, 9))
def test_state_matches_a_recount_after_every_step(algorithm, clauses, objective, seed):
    options = {"objective": objective, "scale_interval": 7, "theta": 2, "step": 0.75, "seed": seed}
    search = search_on(clauses, algorithm, **options)
    assert search.is_consistent()
    assert all(search.is_consistent() for _ in steps(search, 80))


@pytest.mark.parametrize(
    "clauses", [random_clauses(500, 2500, 3), random_clauses(20, 1500, 6), pigeons(6)]
)
@pytest.mark.parametrize("assumptions", [[], [1, -2, -3]])
def test_state_matches_a_recount_under_every_tactic(clauses, assumptions):
    search = search_on(clauses, "dlm")
    search.assume(assumptions)
    for _ in range(100):
        assert not search.run(Budget(), 50_000)
        assert search.is_consistent()
    assert set(assumptions) <= set(model_of(search.best))


@pytest.mark.parametrize("soft_units", [0, 30])
def test_no_tactic_shows_a_negative_multiplier(soft_units):
    """Transfer takes weights below their base, and so does scaling down the objective."""
    formula = Formula(pigeons(5))
    for variable in range(1, soft_units + 1):
        formula.add_clause([variable], variable)
    search = search_on(formula, "dlm")
    means = []
    for _ in range(100):
        search.run(Budget(), 30_000)
        sample = search.sample()
        assert 0 <= sample["multiplier_min"] <= sample["multiplier_mean"]
        means.append(sample["multiplier_mean"])
    assert max(means) > 0


def test_parts_can_be_left_out_by_their_names():
    def run(**options):
        search = search_on(pigeons(5), **Settings(algorithm="dlm", **options).options)
        search.run(Budget(), 3_000_000)
        return search.flips, search.iterations

    names = ["additive-decay", "fast-smoothing", "slow-smoothing", "adaptive-period"]
    runs = [run(without=name) for name in names]
    others = ["transfer", "walksat", "fastest-smoothing", "own-assignments"]
    assert len({run(), *runs, *(run(without=name) for name in others)}) == 9


def test_worked_example_of_the_thesis():
    """Section 6.3: L is 1 at (1,1,1,1), a local minimum; 2 after the ascent; 1 after a flip."""
    search = search_on(THESIS_EXAMPLE, "a2", start=[1, 2, 3, 4])
    assert search.sample()["lagrangian"] == 1
    ascended, flipped = steps(search, 2)
    assert (ascended["lagrangian"], ascended["multiplier_max"]) == (2, 1)
    assert (flipped["lagrangian"], search.flips) == (1, 1)
    # The predefined order takes x1, which is also the thesis's choice, and then x2.
    search = search_on(THESIS_EXAMPLE, "a2", start=[1, 2, 3, 4], kappa=100)
    assert moves(search, 10) == "AFF"
    assert model_of(search.best) == [-1, -2, 3, 4]


@pytest.mark.parametrize("objective, expected", [("uniform", 2), ("long", 1 + 2), ("short", 3 + 2)])
def test_objectives(objective, expected):
    search = search_on([[1], [2, 3], [-1, -2, -3]], "a1", start=[-1, -2, -3], objective=objective)
    assert search.sample()["objective"] == expected


@pytest.mark.parametrize("step", [1, 1 / 16, 0.3, 5])
def test_an_ascent_adds_the_step(step):
    (sample,) = steps(search_on(CONTRADICTION, "a2", step=step), 1)
    assert sample["multiplier_max"] == pytest.approx(step)


def test_flat_moves_obey_their_limit_and_the_tabu_list():
    assert moves(search_on(CONTRADICTION, "a3", tabu_length=0, flat_limit=3), 4) == "FFFA"
    assert moves(search_on(CONTRADICTION, "a3", tabu_length=0, flat_limit=0), 1) == "A"
    # The third move improves, so it is made although its variable is tabu.
    assert moves(search_on(CONTRADICTION, "a3", tabu_length=5), 3) == "FAF"


def test_scaling_divides_the_multipliers():
    options = {"scale_interval": 40, "scale_ratio": 4}
    scaled = list(steps(search_on(CONTRADICTION, "a2", **options), 40))
    unscaled = list(steps(search_on(CONTRADICTION, "a2"), 40))
    assert scaled[:-1] == unscaled[:-1]
    assert scaled[-1]["multiplier_max"] == unscaled[-1]["multiplier_max"] // 4 > 0


def test_greedy_takes_the_steepest_flip_and_ascends_every_time():
    search = search_on([[1, 2], [2, 3], [4]], "greedy", start=[-1, -2, -3, -4])
    (sample,) = steps(search, 1)
    assert model_of(search.best) == [-1, 2, -3, -4]
    assert (sample["false_clauses"], sample["multiplier_max"]) == (1, 1)


def test_multipliers_never_overflow():
    """Each ascent adds nearly 2^20 to a weight, so the limit is met within a few thousand."""
    search = search_on(CONTRADICTION, "a2", step=1023.999, max_iterations=100_000)
    search.run(Budget())
    assert search.is_consistent()
    assert search.flips > 20_000
    assert 2**18 < search.sample()["multiplier_max"] < 2**21


@pytest.mark.parametrize("algorithm", RULES)
def test_slicing_does_not_change_a_run(algorithm):
    whole, sliced = (search_on(pigeons(5), algorithm, max_flips=30_000, seed=3) for _ in range(2))
    whole.run(Budget())
    while not sliced.finished:
        sliced.run(Budget(), 7777)
    assert (whole.sample(), whole.best, whole.work) == (sliced.sample(), sliced.best, sliced.work)


@pytest.mark.unsanitized
@pytest.mark.parametrize("algorithm", ["a1", "a2", "a3", "dlm"])
def test_work_per_flip_does_not_grow_with_the_formula(algorithm):
    def work_per_flip(variables):
        clauses = random_clauses(variables, 5 * variables)
        search = search_on(clauses, algorithm, max_flips=100_000)
        search.run(Budget())
        return search.work / search.flips

    assert work_per_flip(8_000) < 2 * work_per_flip(600)


@pytest.mark.parametrize("algorithm", RULES)
@settings(max_examples=40)
@given(st.lists(st.tuples(small_formulas, st.lists(literals, max_size=3)), max_size=4))
def test_clauses_and_assumptions_can_change_between_runs(algorithm, rounds):
    formula = Formula(variables=7)
    search = search_on(formula, algorithm)
    for clauses, assumptions in rounds:
        formula.extend(clauses[:8])
        search.catch_up(Budget())
        search.assume(assumptions)
        if search.run(Budget(), 5000):
            assert satisfies(model_of(search.best), [*formula, *([a] for a in assumptions)])
        assert search.is_consistent()


def test_a_search_refuses_a_formula_that_has_changed_under_it():
    formula = Formula(CONTRADICTION)
    search = search_on(formula, "dlm")
    formula.add_clause([2])
    with pytest.raises(RuntimeError, match="does not match"):
        search.run(Budget(), 10)
