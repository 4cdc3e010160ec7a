"""Every way in or out, by every kind of constraint: the problem stays whole, or is refused."""

import copy
import io
import json
import pickle
from itertools import product

import pytest
from pysat.formula import CNFPlus, WCNFPlus

import dlmsat
from dlmsat import Formula, InputError
from dlmsat._core import Index, Simplification, hard_part, values_of
from dlmsat.cli import main
from dlmsat.common._base import Budget
from dlmsat.maxsat import MaxSAT
from dlmsat.model.costs import as_objective
from dlmsat.solvers import Solver

pytestmark = pytest.mark.filterwarnings("error::dlmsat.InputWarning")

ASSIGNMENTS = list(product(*((v, -v) for v in range(1, 5))))
CLAUSES = [[1, 2], [3, 4]]

# Each kind is a text, and the cost of an assignment beside CLAUSES; None where it is no model.
KINDS = {
    "clause": ("p cnf 4 3\n1 2 0\n3 4 0\n-1 -3 0\n", lambda a, b, c, d: None if a and c else 0),
    "count": (
        "p cnf+ 4 3\n1 2 0\n3 4 0\n1 2 3 4 <= 2\n",
        lambda *x: 0 if sum(x) <= 2 else None,
    ),
    "infeasible count": ("p knf 4 3\n1 2 0\n3 4 0\nk 3 -1 -2 -3 -4 0\n", lambda *x: None),
    "budget": (
        "x1 + x2 >= 1; x3 + x4 >= 1; 5 x1 + 3 x2 + 4 x3 + 2 x4 <= 7;",
        lambda a, b, c, d: 0 if 5 * a + 3 * b + 4 * c + 2 * d <= 7 else None,
    ),
    "equality": (
        "a + b >= 1; c + d >= 1; 5 a + 3 b + 4 c - 2 d = 5;",
        lambda a, b, c, d: 0 if 5 * a + 3 * b + 4 * c - 2 * d == 5 else None,
    ),
    "soft clause": ("h 1 2 0\nh 3 4 0\n3 -1 0\n5 -2 0\n", lambda a, b, c, d: 3 * a + 5 * b),
    "decimal weight": (
        "h 1 2 0\nh 3 4 0\n0.25 -1 0\n0.5 -2 0\nh 1 3 4 <= 1\n",
        lambda a, b, c, d: a / 4 + b / 2 if a + c + d <= 1 else None,
    ),
    "objective": (
        "min: -2 x1 - 3 x2 + x3 + 7; x1 + x2 >= 1; x3 + x4 >= 1; x1 + x2 + x4 <= 1;",
        lambda a, b, c, d: 7 - 2 * a - 3 * b + c if a + b + d <= 1 else None,
    ),
}
WITH_COSTS = {"soft clause", "decimal weight", "objective"}


def formula_of(kind):
    return dlmsat.read(io.StringIO(KINDS[kind][0]))


def expected(kind):
    """By model, its cost."""
    models = (m for m in ASSIGNMENTS if all(set(clause) & set(m) for clause in CLAUSES))
    costs = {model: KINDS[kind][1](*(x > 0 for x in model)) for model in models}
    return {model: cost for model, cost in costs.items() if cost is not None}


def extended(formula, start=()):
    other = Formula(start)
    other.extend(formula)
    return other


COPIES = {
    "Formula": Formula,
    "extend": extended,
    "extend beside clauses": lambda formula: extended(formula, CLAUSES),
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda formula: pickle.loads(pickle.dumps(formula)),
    "read": dlmsat.read,
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("way", COPIES)
def test_copies(way, kind):
    formula, costs = COPIES[way](formula_of(kind)), {}
    for model in ASSIGNMENTS:
        values = values_of(model, 4)
        if (weight := formula.evaluate(values)) is not None:
            costs[model] = as_objective(weight, formula)
    assert costs == expected(kind)
    assert formula.names == formula_of(kind).names


def appended(formula):
    solver = Solver()
    solver.append_formula(formula)
    return solver


SOLVERS = {
    "bootstrap": lambda formula: Solver(bootstrap_with=formula),
    "append_formula": appended,
    "gluecard": lambda formula: Solver("gc4", formula),
    "pickle": lambda formula: pickle.loads(pickle.dumps(appended(formula))),
    "copy": lambda formula: copy.copy(appended(formula)),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("way", SOLVERS)
def test_solvers(way, kind):
    if kind in WITH_COSTS:
        with pytest.raises(InputError, match="cannot take soft clauses"):
            SOLVERS[way](formula_of(kind))
    else:
        models = SOLVERS[way](formula_of(kind)).enum_models()
        assert set(map(tuple, models)) == set(expected(kind))


@pytest.mark.parametrize("kind", ["count", "budget"])
def test_a_partner_without_rows_refuses_them_and_adds_nothing(kind):
    with Solver("glucose3") as solver:
        with pytest.raises(NotImplementedError, match="at-most"):
            solver.append_formula(formula_of(kind))
        assert solver.nof_vars() == 0


@pytest.mark.parametrize("kind", KINDS)
def test_maxsat(kind):
    with MaxSAT(Formula(formula_of(kind), weighted=True)) as solver:
        assert {tuple(model): solver.cost for model in solver.enumerate()} == expected(kind)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("way", ["here", "threads", "workers", "command"])
def test_solving(way, kind, request, tmp_path, capsys):
    if way == "workers":
        request.getfixturevalue("in_workers")
    if way == "command":
        (tmp_path / "f").write_text(KINDS[kind][0])
        main([str(tmp_path / "f"), "--json"])
        answer = json.loads(capsys.readouterr().out)
    else:
        result = dlmsat.solve(formula_of(kind), threads=3 if way == "threads" else 1)
        answer = {"status": result.status, "model": result.model, "cost": result.cost}
    if costs := expected(kind):
        assert costs[tuple(answer["model"])] == (answer["cost"] or 0) == min(costs.values())
    else:
        assert answer["status"] == "UNSATISFIABLE"


@pytest.mark.parametrize("kind", KINDS)
def test_dimacs_and_iteration(kind):
    formula = formula_of(kind)
    if not formula.rows:
        assert len(formula.to_dimacs().splitlines()) == len(list(formula))
        return
    with pytest.raises(InputError, match="DIMACS cannot state"):
        formula.to_dimacs()
    with pytest.raises(InputError, match="leave out its linear constraints"):
        iter(formula)


@pytest.mark.parametrize("text", ["min: -x1;", "max: -x1;"])
def test_dimacs_refuses_a_constant_or_a_sense_that_it_would_lose(text):
    with pytest.raises(InputError, match="constant or sense"):
        dlmsat.read(io.StringIO(text)).to_dimacs()


@pytest.mark.parametrize(
    "part", [Index, hard_part, lambda formula, budget: Simplification(formula, budget, 1, True)]
)
def test_the_parts_for_clauses_refuse_rows(part):
    with pytest.raises(RuntimeError, match="linear constraints"):
        part(formula_of("count"), Budget())


def test_hard_clauses_turn_soft_only_on_request():
    plus = CNFPlus()
    plus.extend([[1], [[1, 2], 0]])
    for source in Formula([[1], [-1]]), plus, io.StringIO(KINDS["infeasible count"][0]):
        assert MaxSAT(source).compute() is None
    assert MaxSAT([[1], [-1]]).compute() is not None
    assert MaxSAT(dlmsat.read(Formula([[1], [-1]]), maxsat=True)).compute() is not None
    assert MaxSAT(Formula([[1], [-1]], weighted=True)).compute() is None


def test_pysats_formulas_are_taken_whole_or_refused():
    cnf, wcnf = CNFPlus(), WCNFPlus()
    for formula in cnf, wcnf:
        formula.extend([[1], [2]])
        formula.append([[1, 2], 4, [2, 3]], is_atmost=True)
        assert dlmsat.solve(formula).status == "UNSATISFIABLE"
        with pytest.raises(InputError):
            Formula(formula)
    assert not appended(cnf).solve() and not appended(iter(cnf)).solve()


def test_costs_add_up_when_formulas_are_joined():
    formula = formula_of("objective")
    formula.extend(formula)
    assert dlmsat.solve(formula).cost == 2 * min(expected("objective").values())


@pytest.mark.parametrize(
    "kinds", [("soft clause", "decimal weight"), ("decimal weight", "soft clause")]
)
def test_weights_keep_their_meaning_when_formulas_are_joined(kinds):
    (one, other), (first, second) = map(formula_of, kinds), map(expected, kinds)
    one.extend(other)
    with MaxSAT(one) as solver:
        costs = {tuple(model): solver.cost for model in solver.enumerate()}
    assert costs == {model: first[model] + second[model] for model in first.keys() & second}


@pytest.mark.parametrize(
    ("one", "other", "cause"),
    [
        ("min: x1;", "max: x1;", "maximises"),
        ("a + b >= 1;", "b + a >= 1;", "different names"),
    ],
)
def test_formulas_that_do_not_go_together_stay_as_they_were(one, other, cause):
    formula = dlmsat.read(io.StringIO(one))
    before = pickle.dumps(formula)
    with pytest.raises(InputError, match=cause):
        formula.extend(dlmsat.read(io.StringIO(other)))
    assert pickle.dumps(formula) == before
