"""A key has one reading wherever it is given, or is refused."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest

from dlmsat import Formula, InputError, solve
from dlmsat.maxsat import MaxSAT
from dlmsat.solvers import Solver

NAMES = [
    ["a", "b", "c"],
    [101, 102, 103],
    [("Ada", "Mon"), ("Ada", "Tue"), ("Ben", "Mon")],
    [(7, 8), (7, 9), (8, 9)],
    [frozenset("a"), frozenset("b"), 2.5],
]


def named(names):
    """Exactly one of the variables is true."""
    formula = Formula()
    variables = [formula.variable(name) for name in names]
    formula.add_linear([1] * len(names), 1, 1)
    return formula, variables


def after(change):
    def use(formula, key):
        change(formula, key)
        return solve(formula).model

    return use


def by_maxsat(formula, key):
    with MaxSAT(formula) as solver:
        solver.add_clause([key, key])
        solver.add_clause([key], weight=2)
        solver.add_atmost([key], 1)
        return solver.compute(assumptions=[key])


USES = {
    "clause": after(lambda f, key: f.add_clause([key])),
    "soft clause": after(lambda f, key: f.add_clause([key], 0.5)),
    "extend": after(lambda f, key: f.extend([[key]])),
    "count": after(lambda f, key: f.add_atleast([key], 2, {key: 2})),
    "mapping": after(lambda f, key: f.add_linear({key: 1}, 1)),
    "pairs": after(lambda f, key: f.add_linear([[0.5, key]], 0.5, weight=1)),
    "product": after(lambda f, key: f.add_linear({(key, key): 1}, 1)),
    "objective": after(lambda f, key: f.set_objective({key: -1})),
    "start": lambda f, key: solve(f, start=[key]).model,
    "assumptions": lambda f, key: solve(f, assumptions=[key]).model,
    "MaxSAT": by_maxsat,
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("names", NAMES)
def test_a_name_means_its_variable(names, use):
    assert USES[use](named(names)[0], names[1]) == [-1, 2, -3]


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("way", [lambda f: f, copy.copy, lambda f: pickle.loads(pickle.dumps(f))])
def test_what_variable_returned_means_that_variable_and_a_bare_number_is_refused(use, way):
    formula, variables = named(range(3))
    assert USES[use](way(formula), variables[1]) == [-1, 2, -3]
    other = way(named(range(3))[0])
    assert USES[use](other, other.names[1]) == [-1, 2, -3]
    ways = r"for the literal write formula.names\[1\]; for the name write formula.names\[2\]"
    with pytest.raises(InputError, match=ways):
        USES[use](way(named(range(3))[0]), 2)


@pytest.mark.parametrize("names", NAMES)
def test_conditions_values_and_cores(names):
    formula, variables = named(names)
    formula.add_atleast([], 1, only_if=names[0])
    formula.add_atleast([], 1, only_if=[names[2]])
    result = solve(formula)
    assert [*map(result.value, names)] == [*map(result.value, variables)] == [False, True, False]
    assert solve(formula, assumptions=[names[0]]).core == [names[0]]


def test_a_model_can_be_handed_back_where_numbers_are_names():
    formula, _ = named(range(3))
    model = solve(formula).model
    assert solve(formula, assumptions=model).model == model
    formula.add_clause([-literal for literal in model])
    assert len(list(MaxSAT(formula).enumerate())) == 2
    assert Solver(bootstrap_with=formula).solve([1, 2]) is False


def test_negated_names():
    formula, _ = named(["a", 101, "c"])
    assert solve(formula, assumptions=["-a", -101]).value("~c") is False


@pytest.mark.parametrize(
    ("names", "key", "cause"),
    [
        ([(1, 2), (2, 1)], (1, 2), r"for the product write \(formula.names\[\(1, 2\)\], "),
        (["a", "b", ("a", "b")], ("a", "b"), "more than one reading"),
        (["a", "-a"], "-a", r"negated name write -formula.names\['a'\]"),
        ([101, 102], 103, "no variable named 103"),
        (["a", "b"], "c", "no variable named 'c'"),
        ([("Ada", 1)], ("Ben", 1), "is no name, and in that product"),
    ],
)
def test_a_key_with_two_readings_or_none_changes_nothing(names, key, cause):
    formula, _ = named(names)
    before = pickle.dumps(formula)
    with pytest.raises(InputError, match=cause):
        formula.add_linear({key: 1}, 1)
    assert pickle.dumps(formula) == before


def test_a_product_of_returned_variables_is_a_product():
    formula = Formula()
    both = formula.variable((1, 2)), formula.variable((2, 1))
    formula.add_linear({both: 1}, 1)
    assert solve(formula).model == [1, 2]


def test_an_array_of_clauses_is_read_like_a_list():
    formula, _ = named([101, 102, 103])
    formula.extend(np.array([[102]]))
    assert (solve(formula).model, formula.variables) == ([-1, 2, -3], 3)


def test_a_mapping_of_assumptions_is_refused():
    with pytest.raises(InputError, match="list of the true literals"):
        solve(named("ab")[0], assumptions={"a": False})


TABLES = {
    "row": lambda f, keys: f.add_linear(pd.DataFrame([[1, 0]], columns=keys), 1),
    "soft row": lambda f, keys: f.add_linear(pd.DataFrame([[0.5, 0]], columns=keys), 0.5, weight=1),
    "series": lambda f, keys: f.set_objective(pd.Series([-1, 0], keys)),
    "form": lambda f, keys: f.set_objective(pd.DataFrame([[0, -5], [3, 0]], keys, keys[::-1])),
    "weights": lambda f, keys: f.add_atleast(keys[::-1], 1, pd.Series([1, 0], keys)),
}


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("names", NAMES[:4])
def test_the_labels_of_a_table_are_names(names, table):
    formula, _ = named(names)
    TABLES[table](formula, [names[1], names[0]])
    assert solve(formula).model == [-1, 2, -3]


def test_bounds_follow_the_labels_of_the_rows():
    formula, _ = named("abc")
    table = pd.DataFrame(np.eye(3), ["x", "y", "z"], ["a", "b", "c"])
    formula.add_linear(table, lower=pd.Series({"y": 1, "z": 0, "x": 0}))
    assert solve(formula).model == [-1, 2, -3]
    with pytest.raises(InputError, match="not those of the rows"):
        formula.add_linear(table, lower=pd.Series({"y": 1, "z": 0, "w": 0}))


@pytest.mark.parametrize(
    ("names", "labels", "cause"),
    [
        ("ab", [2, 5], "as a literal or a position"),
        ("ab", ["a", "z"], "no variable named 'z'"),
        ([None, None], ["a", "b"], "no variable named 'a'"),
        ([1, 0], [0, 1], "names or positions"),
        ([0, 1], [1, 0], "more than one reading"),
    ],
)
def test_labels_that_cannot_count_are_refused(names, labels, cause):
    for table in pd.Series([1, 2], labels), pd.DataFrame([[1, 2]], columns=labels):
        with pytest.raises(InputError, match=cause):
            named(names)[0].add_linear(table, 1)
