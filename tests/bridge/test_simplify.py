import random
from collections import Counter
from functools import partial
from itertools import combinations, permutations, product

import pytest
from drat import accepts
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver
from structured_formulas import FAMILIES, conjunction, if_then_else, literals, parity

from dlmsat._core import Formula, Simplification, values_of
from dlmsat.common._base import Budget, Stopped
from dlmsat.common.errors import UsageError
from dlmsat.formats.reading import read

LEVELS = (1, 2, 3)


def simplify(clauses, level, variables=0):
    return Simplification(Formula(clauses, variables), Budget(), level, proof=True)


def satisfies(values, clauses):
    return all(any(values[abs(each)] == (each > 0) for each in clause) for clause in clauses)


def all_models(clauses, variables):
    assignments = (bytes([0, *bits]) for bits in product((0, 1), repeat=variables))
    return [values for values in assignments if satisfies(values, clauses)]


def some_models(clauses, variables, rng):
    """Up to four different models, spread out by random phases."""
    found = []
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        while len(found) < 4:
            solver.set_phases([v * rng.choice((1, -1)) for v in range(1, variables + 1)])
            if not solver.solve():
                break
            found.append(values_of(solver.get_model(), variables))
            solver.add_clause([-each for each in solver.get_model()])
    return found


def check(clauses, variables, level, models, find_models):
    """Checks one simplification against `models` of the original, and returns it."""
    simplified = simplify(clauses, level, variables)
    if simplified.unsatisfiable:
        assert not models
        assert list(simplified.formula) == [[]]
        assert accepts(clauses, simplified.proof)
        return simplified
    remaining = list(simplified.formula)
    assert len(remaining) <= len(clauses)
    reduced_models = find_models(remaining, simplified.formula.variables)
    assert bool(reduced_models) == bool(models)
    for values in reduced_models:
        restored = simplified.restore(values)
        assert satisfies(restored, clauses)
        assert simplified.project(restored) == values
    for values in models:
        assert satisfies(simplified.project(values), remaining)
    return simplified


LITERALS = st.integers(-6, 6).filter(bool)


@given(st.lists(st.lists(LITERALS, min_size=2, max_size=4), max_size=30), st.lists(LITERALS))
def test_every_model_is_restored(clauses, last):
    clauses = [*clauses, last]
    for level in LEVELS:
        check(clauses, 7, level, all_models(clauses, 7), all_models)


@pytest.mark.parametrize("family", FAMILIES)
def test_seeded_formulas_agree_with_an_independent_solver(family):
    rng = random.Random(family.__name__)
    outcomes = Counter()
    for _ in range(400):
        variables = rng.randint(5, 40)
        clauses = family(rng, variables)
        rng.shuffle(clauses)
        models = some_models(clauses, variables, rng)
        for level in LEVELS:
            result = check(clauses, variables, level, models, partial(some_models, rng=rng))
            outcomes.update(result.statistics, refuted=result.unsatisfiable, models=len(models))
    assert all(outcomes[name] for name in ("refuted", "models", "eliminated", "equivalent"))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("level", LEVELS)
def test_the_output_is_a_compact_fixed_point(family, level):
    rng = random.Random(level)
    for _ in range(60):
        original = Formula(family(rng, 60))
        first = Simplification(original, Budget(), level)
        if first.unsatisfiable or first.formula is original:
            continue
        used = {abs(each) for clause in first.formula for each in clause}
        assert used == set(range(1, first.formula.variables + 1))
        assert Simplification(first.formula, Budget(), level).formula is first.formula


def test_no_clause_subsumes_or_strengthens_another_afterwards():
    rng = random.Random(1)
    for family, level, _ in product(FAMILIES, (2, 3), range(10)):
        remaining = map(set, simplify(family(rng, 25), level).formula)
        for small, large in permutations(remaining, 2):
            extra = small - large
            assert len(extra) > 1 or (extra and -min(extra) not in large)


def anchored(clauses):
    """Adds long random clauses, which no rule touches, so that variables 1 to 8 stay in use."""
    rng = random.Random(0)
    owners = [*range(-8, 0), *range(1, 9)] * 20
    return clauses + [[own, *(10 * each for each in literals(rng, 60, 6))] for own in owners]


@pytest.mark.parametrize(
    ("rule", "clauses"),
    [
        ("units", [[1]]),
        ("tautologies", [[1, -1]]),
        ("pure", [[9, 1, 2]]),
        ("equivalent", [[-1, 2], [-2, 1]]),
        ("failed", [[-1, 2], [-1, 3], [-2, -3, 4], [-2, -3, 5], [-4, -5]]),
        ("lifted", [[1, 2], [1, 3], [-2, -3, 6], [-1, 4], [-1, 5], [-4, -5, 6]]),
        ("subsumed", [[1, 2, 3], [3, 2, 1]]),
        ("subsumed", [[1, 2, 3], [1, 2]]),
        ("strengthened", [[1, 2, 3, 4], [-1, 2, 3]]),
    ],
)
def test_each_rule_applies(rule, clauses):
    assert simplify(anchored(clauses), 2).statistics[rule] == 1


@pytest.mark.parametrize(
    ("gate", "uses"),
    [
        (conjunction(9, [1, 2]), [[9, 3], [9, 4], [-9, 5], [-9, 6], [-9, 7]]),
        (conjunction(-9, [1, 2]), [[-9, 3], [-9, 4], [9, 5], [9, 6], [9, 7]]),
        (parity([9, 1, 2]), [[9, 3], [9, 4], [-9, 5], [-9, 6]]),
        (if_then_else(9, 1, 2, 7), [[9, 3], [9, 4], [-9, 5], [-9, 6]]),
    ],
)
def test_gates_allow_eliminations_that_plain_resolution_would_not(gate, uses):
    clauses = anchored(gate + uses)
    assert simplify(clauses, 2).statistics["eliminated"] == 0
    assert simplify(clauses, 3).statistics["eliminated"] == 1


def test_no_colour_is_eliminated_if_that_lengthens_its_conflicts():
    colours = [range(first, first + 5) for first in range(1, 60, 5)]
    pairs = (zip(one, other, strict=True) for one, other in combinations(colours, 2))
    clauses = [*map(list, colours), *([-a, -b] for edge in pairs for a, b in edge)]
    assert simplify(clauses, 3).statistics["eliminated"] == 0


@pytest.mark.parametrize("level", LEVELS)
def test_an_unchanged_formula_is_the_original(level):
    original = Formula(parity([1, 2, 3]) if level < 3 else [], variables=4)
    simplified = Simplification(original, Budget(), level)
    values = bytes([0, 1, 0, 1, 1])
    assert simplified.formula is original
    assert simplified.restore(values) == simplified.project(values) == values


def test_a_large_uniform_formula_is_only_surveyed():
    rng = random.Random(1)
    choices = [sign * variable for variable in range(1, 10_001) for sign in (1, -1)]
    original = Formula(rng.choices(choices, k=3) for _ in range(42_000))
    simplified = Simplification(original, Budget(), 3)
    assert simplified.formula is original
    assert simplified.statistics["work"] < 2 * original.literals
    original.add_clause([1])
    assert Simplification(original, Budget(), 3).formula is original
    assert Simplification(original, Budget(), 1).statistics["units"] == 1
    original.extend([[-variable, variable + 1] for variable in range(1, 2000)])
    assert Simplification(original, Budget(), 2).formula is not original


LENGTH = 100_000


@pytest.mark.parametrize(
    ("ends", "level"),
    [([[1]], 1), ([], 2), ([[-LENGTH, 1]], 2), ([[1], [*range(-1, -LENGTH - 1, -1), 1 << 17]], 1)],
    ids=["units", "pure", "cycle", "long clause"],
)
def test_long_chains_take_linear_work(ends, level):
    original = Formula([*([-v, v + 1] for v in range(1, LENGTH)), *ends])
    simplified = Simplification(original, Budget(), level)
    assert len(simplified.formula) == 0
    assert simplified.statistics["work"] < 40 * original.literals
    assert original.evaluate(simplified.restore(b"\0")) == 0


def test_a_proof_changes_nothing_else():
    clauses = FAMILIES[2](random.Random(3), 200)
    plain, proved = Simplification(Formula(clauses), Budget(), 3), simplify(clauses, 3)
    assert (list(plain.formula), plain.statistics) == (list(proved.formula), proved.statistics)
    assert proved.proof
    assert plain.proof == b""


@pytest.mark.parametrize("level", LEVELS)
def test_an_ended_budget_stops_it_and_frees_the_original(level):
    original = Formula([[1], [-1, 2]])
    stopped = Budget()
    stopped.stop()
    for budget in (stopped, Budget(0)):
        with pytest.raises(Stopped):
            Simplification(original, budget, level)
    original.add_clause([3])
    assert list(original) == [[1], [-1, 2], [3]]


def test_public_instances_shrink_and_keep_their_answers(shared):
    folder = shared / "benchmarks" / "sat"
    for name in ("parity/par8-1", "hanoi/hanoi4", "bmc/bmc-ibm-2", "ssa/ssa0432-003"):
        original = read(folder / f"{name}.cnf.xz")
        clauses = list(original)
        find_models = partial(some_models, rng=random.Random(name))
        models = find_models(clauses, original.variables)
        for level in (2, 3):
            simplified = check(clauses, original.variables, level, models, find_models)
            assert simplified.formula.variables < 0.7 * original.variables


def test_misuse_is_named():
    with pytest.raises(UsageError, match="1, 2 or 3"):
        simplify([[1]], 4)
    simplified = simplify([[1], [2, 3]], 1)
    with pytest.raises(UsageError, match="3 bytes, not 4"):
        simplified.restore(bytes(4))
    with pytest.raises(UsageError, match="4 bytes, not 3"):
        simplified.project(bytes(3))
