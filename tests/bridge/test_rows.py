"""Linear constraints in a formula, from Python."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from linear_cases import problems, sum_under
from scipy import sparse

from dlmsat import Formula, InputError
from dlmsat._core import values_of
from dlmsat.model.costs import as_given


@settings(max_examples=100)
@given(problems())
def test_a_formula_and_its_copies_mean_what_was_given(problem):
    formula = problem.formula()
    for each in formula, copy.copy(formula), pickle.loads(pickle.dumps(formula)):
        for model in problem.assignments():
            cost = each.evaluate(values_of(model, problem.variables))
            assert (cost is not None) == problem.allows(model)
            if cost is not None and problem.objective is not None:
                assert as_given(cost, each) == sum_under(problem.objective, model)


def test_counting_with_and_without_weights():
    formula = Formula()
    formula.add_atmost([1, 2, 3], 1)
    formula.add_atleast(np.array([1, -4]), 4, weights=[3, 2])
    formula.add_linear({5: 2**62, 6: 2**62, 7: 2**62}, 2**63, 2**63)
    assert formula.linear_constraints() == [
        ([(1, -1), (1, -2), (1, -3)], 2, 3),
        ([(3, 1), (2, -4)], 4, 5),
        ([(1, 5), (1, 6), (1, 7)], 2, 2),
    ]
    assert (formula.rows, len(formula), formula.variables, formula.literals) == (3, 0, 7, 8)


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.csc_matrix, sparse.lil_array, np.array])
@pytest.mark.parametrize("dtype", [np.int8, np.float32])
def test_a_matrix_adds_what_its_rows_would(kind, dtype):
    dense = np.array([[2, 0, -3, 0], [0, 0, 0, 0], [1, 1, 5, 0]], dtype)
    lower, upper = np.array([-1, -np.inf, 1]), 5
    bulk, single = Formula(), Formula(variables=4)
    bulk.add_linear(kind(dense), lower, upper)
    for row, least in zip(dense.tolist(), lower, strict=True):
        single.add_linear(zip(row, range(1, 5), strict=True), least, upper)
    assert (bulk.linear_constraints(), bulk.variables) == (single.linear_constraints(), 4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda f: f.add_atmost([1, 0], 1), "linear constraint 2: 0 is not a literal"),
        (lambda f: f.add_atmost([1, 9], np.nan), "bound nan"),
        (lambda f: f.add_atleast([1, 9], 1, [2]), "2 literals but 1 weights"),
        (lambda f: f.add_linear([(1, 2), 9], 1), "no pair"),
        (lambda f: f.add_linear([(1, 9)]), "needs a lower bound"),
        (lambda f: f.add_linear([(2**63, 9), (1, 8)], 1), "more than the limit"),
        (lambda f: f.add_linear([(2**62 + 1, 8), (2**62, 9)], 2**62 + 1), "add up to more"),
        (
            lambda f: f.add_linear(np.array([[1, 1], [1, np.inf]]), 1),
            "row at index 1: the coefficient inf",
        ),
        (lambda f: f.add_linear(np.ones((2, 9)), [1, 2, 3]), "2 rows"),
        (lambda f: f.add_linear(np.ones((2, 9)), [1, "2"]), "row at index 1"),
        (lambda f: f.add_linear({8: 1e-30, 9: 1}, 1, 1), "never rounded"),
        (lambda f: f.add_atmost([8, 9], 1, weight=-1), "the weight -1"),
        (lambda f: f.add_atmost([8, 9], 1, only_if=0), "0 is not a literal"),
        (lambda f: f.set_objective({9: 2**63, 8: float("nan")}), "not a finite number"),
    ],
)
def test_bad_input_names_its_cause_and_changes_nothing(change, cause):
    formula = Formula([[1]])
    formula.add_atmost([1, 2], 1)
    before = repr(formula), formula.linear_constraints()
    with pytest.raises(InputError, match=cause):
        change(formula)
    assert (repr(formula), formula.linear_constraints()) == before


def test_there_is_one_objective():
    formula = Formula()
    formula.set_objective({1: -2})
    with pytest.raises(InputError, match="already"):
        formula.set_objective({1: 2}, maximize=True)
