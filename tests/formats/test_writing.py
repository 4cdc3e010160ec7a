"""Writing formulas that have integers, reals and general constraints."""

from decimal import Decimal, localcontext
from itertools import product
from random import Random

import highspy
import pytest

import dlmsat
from dlmsat import Formula, InputError
from dlmsat._core import append_linear
from dlmsat.model.costs import as_objective

PROGRAMS = [".lp", ".mps"]
ODD_NAMES = [
    "end",
    "x[1]",
    "x(1)",
    "Ada on Monday",
    ("Ada", 1),
    7,
    "e1",
    "inflow",
    "RHS",
    "$",
    "nancy",
]


def random_formula(random, is_linear=False):
    """Three variables that are true or false, an integer and a real one."""
    formula = Formula()
    names = random.sample(ODD_NAMES, 5)
    for name in names[:3]:
        formula.variable(name)
    n = formula.integer(*random.choice([(-2, 3), (0, 3), (-2, -1), (0, 1)]), name=names[3])
    t = formula.real(*random.choice([(0, 2.5), (-1.5, 2.5), (-3, -1.5)]), name=names[4])
    booleans = [formula.names[name] for name in names[:3]]

    def literal():
        return -x if (x := random.choice(booleans)) and random.random() < 0.5 else x

    def terms(numbers, is_linear):
        kinds = [literal, literal, lambda: n, lambda: t, lambda: (literal(), literal())]
        return [(random.choice(numbers), random.choice(kinds[: 5 - is_linear])()) for _ in range(3)]

    for _ in range(3):
        limits = random.choice([(-1.5, None), (None, 2), (-2, 2.5), (None, 1), (0, 0), (-3, 1 / 3)])
        condition = literal() if not is_linear and random.random() < 0.4 else None
        row = terms([1, -1, 2, 0.5, -0.25, 2 / 3], is_linear or bool(condition))
        formula.add_linear(row, *limits, only_if=condition, label=random.choice([None, "a rule"]))
    formula.add_clause([literal(), literal()])
    if not is_linear and random.random() < 0.3:
        append_linear(formula, [(1, n), (1, t)], None, None, demand="one nonzero")
    if formula.columns()[t].lower == 0:
        append_linear(formula, [(1, t)], 1.5, 2.5, demand="within or zero")
    formula.set_objective(
        terms([3, -2, 0.1], is_linear), maximize=random.random() < 0.5, constant=4
    )
    formula.add_clause([literal() for _ in range(2 - is_linear)], weight=1.5)
    return formula


def value_at(formula, point):
    is_boolean = [variable not in formula.columns() for variable in range(1, len(point) + 1)]
    if any(x not in (0, 1) for x, check in zip(point, is_boolean, strict=True) if check):
        return None
    weight = formula.evaluate([0, *point])
    return None if weight is None else round(float(as_objective(weight, formula)), 9)


@pytest.mark.parametrize("suffix", PROGRAMS)
@pytest.mark.parametrize("seed", range(40))
def test_a_program_reads_back_as_the_same_problem(seed, suffix, tmp_path):
    formula = random_formula(Random(seed))
    with localcontext(prec=2):
        formula.write(path := tmp_path / f"f{suffix}")
    back = dlmsat.read(path)
    assert len(back.names) == back.variables == 5
    for point in product((0, 1), (0, 1), (0, 1), range(-3, 5), (-3, -1.5, 0, 1, 1.5, 2.5, 3)):
        assert value_at(back, point) == value_at(formula, point)


def optimum_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if is_solved else None


def optimum_by_scip(path):
    model = pytest.importorskip("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getObjVal() if model.getStatus() == "optimal" else None


@pytest.mark.parametrize("suffix", PROGRAMS)
@pytest.mark.parametrize("peer", [optimum_by_highs, optimum_by_scip])
def test_other_solvers_read_the_same_problem(peer, suffix, tmp_path):
    for seed in range(15):
        formula = random_formula(Random(seed), is_linear=peer is optimum_by_highs)
        formula.write(path := tmp_path / f"f{suffix}")
        cost = dlmsat.solve(formula).cost
        assert peer(path) == (cost if cost is None else pytest.approx(float(cost), abs=1e-4)), seed


@pytest.mark.parametrize("suffix", [*PROGRAMS, ".opb"])
@pytest.mark.parametrize("third", ["0.333333", "0.333333333333", "0.3333330000000000000000001"])
def test_a_row_stays_exact_or_inexact(third, suffix, tmp_path):
    formula = Formula()
    formula.add_linear([(Decimal(third), 1), (0.666666, 2), (1e-7, 3)], lower=1)
    formula.write(path := tmp_path / f"f{suffix}")
    for each in formula, dlmsat.read(path):
        assert (each.evaluate(bytes([0, 1, 1, 1])) is None) == (third == "0.333333")


def test_names_and_labels_change_only_where_they_must(tmp_path):
    formula = Formula()
    for name in "x[1]", "x(1)", "end", "größe", "a b":
        formula.add_linear({formula.integer(None, None, name): 1}, upper=2, label=name)
    formula.add_linear({"end": 1}, 0, 1, label="größe")
    expected = {
        ".lp": ["x(1)_2", "x(1)", "_end", "größe", "a_b"],
        ".mps": ["x[1]", "x(1)", "end", "größe", "a_b"],
    }
    for suffix, names in expected.items():
        formula.write(path := tmp_path / f"f{suffix}")
        back = dlmsat.read(path)
        assert list(back.names) == names and back.columns() == formula.columns()
        assert list(back.labels.values()) == [*names, "größe_2", "größe_3"] and not back.weighted


@pytest.mark.parametrize(
    ("change", "suffix", "words"),
    [
        (lambda f: f.integer(), ".opb", "integer or real variables; use .lp or .mps"),
        (lambda f: f.add_atleast([1, 2, 3], 2, weight=1), ".lp", "soft linear .* use .wbo"),
        (lambda f: f.add_atleast([1, 2, 3], 2, unit_weight=1), ".wbo", "each unit .* pickle"),
        (lambda f: f.add_clause([1, 2, 3], 1), ".mps", "more than two literals; use .wcnf or"),
        (lambda f: f.add_linear({1: 1 / 3}, 0.2), ".cnf+", "rounded number; use .opb"),
        (lambda f: f.add_linear({1: 1 / 3}, 0.2, only_if=[2, 3]), ".lp", "several conditions"),
        (lambda f: append_linear(f, [(1, 1), (1, 2)], 1, 1, (), "differs"), ".lp", "differs"),
        (lambda f: append_linear(f, [(1, f.real())], 1, 2, (), "within or zero"), ".lp", "semi"),
        (lambda f: f.real(0, 1e25), ".mps", r"as large as 1E\+25"),
    ],
)
def test_a_refusal_names_the_cause_and_leaves_the_file(change, suffix, words, tmp_path):
    (formula := Formula([[1, 2, 3]])).write(path := tmp_path / f"f{suffix}")
    before = path.read_bytes()
    change(formula)
    with pytest.raises(InputError, match=f"cannot state .*{words}"):
        formula.write(path)
    assert path.read_bytes() == before
