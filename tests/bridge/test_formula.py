import copy
import doctest
import pickle

import numpy as np
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dlmsat import _core
from dlmsat._core import MAX_VARIABLES, Formula, format_model, model_of, values_of
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError

literals = st.integers(-12, 12).filter(bool)
weighted_clauses = st.lists(st.tuples(st.lists(literals), st.none() | st.integers(0, 2**40)))


def state(formula):
    return list(formula), formula.weights(), formula.variables, formula.weighted


def test_any_iterables_of_integers():
    clauses = [(1, -2), range(3, 5), iter([np.int8(-5)]), np.array([6, 7]), {8}, []]
    assert list(Formula(iter(clauses))) == [[1, -2], [3, 4], [-5], [6, 7], [8], []]


@pytest.mark.parametrize("dtype", ["i1", "i2", "i4", "i8", ">i2", ">i8", "u1", "u4", ">u8", "O"])
def test_arrays_of_every_type_and_stride(dtype):
    array = np.arange(1, 25).reshape(4, 6)
    array = (array if "u" in dtype else array * (-1) ** array).astype(dtype)
    for view in (array, array.T, array[::-1, ::2], array[:0], array[:, :0]):
        assert list(Formula(view)) == view.tolist()


@pytest.mark.parametrize(
    ("clauses", "cause"),
    [
        ([[9], [1, 0]], "0 is not a literal"),
        ([[9], [1.0]], "1.0 is a float"),
        ([[9], [True]], "True is a bool"),
        ([[9], ["1"]], "'1' is a str"),
        ([[9], b"12"], "iterable of literals"),
        ([[9], 4], "iterable of literals"),
        ([[9], [-MAX_VARIABLES - 1]], "passes the limit"),
        ([[9], [10**5000]], "passes the limit"),
        (np.array([[9], [0]]), "0 is not a literal"),
        (np.array([[9], [-(2**63)]]), "passes the limit"),
        (np.array([[9], [2**64 - 1]], dtype="u8"), "passes the limit"),
        ([[9], np.array([1.0])], "not an integer"),
        ([[9], np.array([True])], "not an integer"),
    ],
)
def test_a_bad_clause_is_named_and_changes_nothing(clauses, cause):
    formula = Formula([[1, 2]])
    with pytest.raises(InputError, match=f"clause 3: .*{cause}"):
        formula.extend(clauses)
    assert state(formula) == state(Formula([[1, 2]]))


@pytest.mark.parametrize("weight", [-1, -(2**63), -1.5, float("nan"), True])
def test_a_bad_weight_changes_nothing(weight):
    formula = Formula()
    with pytest.raises(InputError, match="clause 1: the weight"):
        formula.add_clause([1], weight)
    assert state(formula) == state(Formula())


def test_the_sum_of_weights_may_pass_64_bits():
    formula = Formula()
    for weight in (weights := [2**63 - 1, 2**63 - 1, 1, 10**30 + 7]):
        formula.add_clause([1], weight)
    assert formula.evaluate(bytes(2)) == formula.total_weight == sum(weights)
    assert formula.weights() == weights


@given(weighted_clauses, st.lists(st.booleans(), min_size=13, max_size=13).map(bytes))
def test_evaluation_and_copies_agree_with_the_clauses_as_given(pairs, values):
    formula = Formula(variables=12)
    for clause, weight in pairs:
        formula.add_clause(clause, weight)
    true = set(model_of(values))
    false = [index for index, (clause, _) in enumerate(pairs) if true.isdisjoint(clause)]
    lost = [pairs[index][1] for index in false]
    assert formula.false_clauses(values) == false
    assert formula.evaluate(values) == (None if None in lost else sum(lost))
    assert state(pickle.loads(pickle.dumps(formula))) == state(copy.copy(formula)) == state(formula)


@pytest.mark.parametrize("size", [9, 3000, 100_000])
def test_long_clauses_lose_their_repeats(size):
    clause = np.random.default_rng(size).integers(1, MAX_VARIABLES, size).tolist()
    distinct, last = list(dict.fromkeys(clause)), clause[-1]
    formula = Formula([clause + clause[::-1], [*clause, -last], [-each for each in clause]])
    assert list(formula) == [distinct, [last, -last], [-each for each in distinct]]


def test_memory_does_not_follow_the_largest_variable():
    before = psutil.Process().memory_info().rss
    formula = Formula([[*range(1, 20), MAX_VARIABLES], [MAX_VARIABLES] * 2])
    assert psutil.Process().memory_info().rss - before < MAX_VARIABLES // 10
    assert formula.literals == 21


@pytest.mark.parametrize("values", [b"", b"\0\1", b"\0\1\2"])
def test_bad_values_are_refused(values):
    with pytest.raises(InputError):
        Formula([[1, 2]]).evaluate(values)


def test_dimacs_text():
    formula = Formula([[1, -MAX_VARIABLES], []])
    assert formula.to_dimacs() == b"1 -268435455 0\n0\n"
    formula.add_clause([2], 7)
    assert formula.to_dimacs(1) == b"h 0\n7 2 0\n"
    assert formula.to_dimacs(1, 2, top=8) == b"8 0\n"
    with pytest.raises(InputError, match="top of 7 would make a soft clause hard"):
        formula.to_dimacs(top=7)
    formula.add_clause([-2], 0.25)
    assert formula.to_dimacs(1) == b"h 0\n7 2 0\n0.25 -2 0\n"
    assert formula.to_dimacs(1, 3, top=8) == b"8 0\n7 2 0\n"


@pytest.mark.parametrize("variables", [0, 1, 22, 23, 1000])
def test_model_lines(variables):
    model = [variable if variable % 3 else -variable for variable in range(1, variables + 1)]
    lines = format_model(values_of(model, variables)).decode().splitlines()
    assert all(line.startswith("v ") and len(line) <= 80 for line in lines)
    assert [int(word) for line in lines for word in line.split()[1:]] == [*model, 0]


def test_the_examples_in_the_extension():
    failed, attempted = doctest.testmod(_core, extraglobs={"Budget": Budget})
    assert attempted and not failed
