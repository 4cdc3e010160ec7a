from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dlmsat._core import Formula, append_linear
from dlmsat.cli import main
from dlmsat.formats.answer import Answer
from dlmsat.formats.check import WrongAnswer, check
from dlmsat.formats.values import words_of

CNF = "p cnf 4 4\n-1 0\n1 2 0\n-2 3 0\n4 -4 0\n"
WCNF = "h 1 2 0\n3 -1 0\n5 -2 0\n1 3 0\n"
DECIMALS = "h 1 0\n0.1 -1 0\n0.2 -1 0\n"
LARGE = f"h 1 0\n{2**63 - 2} -1 0\n"


@pytest.fixture
def checked(tmp_path, capsys):
    def run(formula, output, *options, encoding="utf-8"):
        (tmp_path / "formula").write_text(formula)
        (tmp_path / "output").write_text(output, encoding=encoding)
        status = main(["check", str(tmp_path / "formula"), str(tmp_path / "output"), *options])
        return status, "".join(capsys.readouterr())

    return run


@pytest.mark.parametrize(
    ("formula", "output", "status", "message"),
    [
        (CNF, "c hello\ns SATISFIABLE\nv -1 2\nc between\nv 3 4 0\n", 0, "VERIFIED"),
        (CNF, "solving...\r\nv -1 2 3\r\ns SATISFIABLE\r\n", 0, "VERIFIED"),
        (CNF, "s SATISFIABLE\nv 0110\n", 0, "VERIFIED"),
        ("p cnf 0 0\n", "s SATISFIABLE\nv 0\n", 0, "VERIFIED"),
        (CNF, "s SATISFIABLE\nv -1 2 -3 0\n", 1, "clause 3 (-2 3) is false"),
        (CNF, "s SATISFIABLE\nv -1 2 0\n", 1, "variable 3 has no value"),
        (CNF, "s SATISFIABLE\nv -1 1 2 3 0\n", 1, "both true and false"),
        (CNF, "s SATISFIABLE\nv -1 2 3 5 0\n", 1, "sets variable 5"),
        (CNF, "s SATISFIABLE\nv -1 2 x3 0\n", 1, "'x3'"),
        (CNF, "s SATISFIABLE\nv -1 2 0 3\n", 1, "after their closing 0"),
        (CNF, "s SATISFIABLE\n", 1, "no v line"),
        (CNF, "s UNSATISFIABLE\ns SATISFIABLE\nv -1 2 3 0\n", 1, "says both"),
        (CNF, "o 1\ns OPTIMUM FOUND\nv 1110\n", 1, "--maxsat"),
        (CNF, "", 1, "not a solver's output"),
        (CNF, "s UNSATISFIABLE\n", 3, "NOT CHECKED: the output says UNSATISFIABLE"),
        (CNF, "s UNKNOWN\nv 1 2 3 4 0\n", 3, "claims no model"),
        (WCNF, "o 5\nv 011\no 3\nv 101\ns SATISFIABLE\n", 0, "costs 3"),
        (WCNF, "o 4\ns UNKNOWN\nv 1 -2 -3\n", 0, "costs 4"),
        (WCNF, "o 3\ns OPTIMUM FOUND\nv 101\n", 0, "NOT CHECKED: that this cost is the least"),
        (WCNF, "o 2\ns SATISFIABLE\nv 101\n", 1, "says 2, but the model costs 3"),
        (WCNF, "o 0\ns SATISFIABLE\nv 001\n", 1, "hard clause 1 (1 2) is false"),
        (WCNF, "o 3\ns SATISFIABLE\nv 10\n", 1, "variable 3 has no value"),
        (WCNF, "o nan\ns SATISFIABLE\nv 101\n", 1, "in place of a cost"),
        ("p wcnf 1 1\n3 1 0\n", "s UNSATISFIABLE\n", 1, "no hard clause"),
        (DECIMALS, "o 0.30\ns SATISFIABLE\nv 1\n", 0, "costs 0.3"),
        (DECIMALS, "o 0.30000000000000004\ns SATISFIABLE\nv 1\n", 1, "costs 0.3"),
        (LARGE, f"o {2**63 - 2}\ns SATISFIABLE\nv 1\n", 0, f"costs {2**63 - 2}"),
        (LARGE, f"o {2**63 - 1}\ns SATISFIABLE\nv 1\n", 1, f"costs {2**63 - 2}"),
    ],
)
def test_verdicts(checked, formula, output, status, message):
    found, said = checked(formula, output)
    assert message in said
    assert found == status


def test_plain_cnf_as_all_soft(checked):
    status, said = checked(CNF, "o 1\ns SATISFIABLE\nv 1110\n", "--maxsat")
    assert status == 0 and "costs 1" in said


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig"])
def test_output_saved_on_windows(checked, encoding):
    assert checked(CNF, "s SATISFIABLE\nv -1 2 3 0\n", encoding=encoding)[0] == 0


def test_output_from_a_pipe(command, tmp_path):
    (tmp_path / "f.cnf").write_text(CNF)
    done = command("check", tmp_path / "f.cnf", "-", input="s SATISFIABLE\nv 1 2 3 0\n")
    assert done.returncode == 1
    assert done.stderr == "dlmsat: error: standard input: wrong answer: clause 1 (-1) is false\n"


literals = st.integers(-4, 4).filter(bool)
weighted_clauses = st.tuples(st.lists(literals, max_size=4), st.none() | st.integers(0, 2**60))


@given(st.lists(weighted_clauses, max_size=8), st.lists(st.booleans(), min_size=4, max_size=4))
def test_agrees_with_the_solver_s_own_evaluation(clauses, values):
    formula = Formula(variables=4, weighted=True)
    for clause, weight in clauses:
        formula.add_clause(clause, weight)
    answer = Answer()
    answer.add_line("v " + "".join("01"[value] for value in values))
    try:
        cost = check(formula, answer).cost
    except WrongAnswer:
        cost = None
    assert cost == formula.evaluate(bytes([0, *values]))


def answer_of(text):
    answer = Answer()
    for line in text.split(";"):
        answer.add_line(line)
    return answer


def mixed():
    formula = Formula()
    formula.variable("a"), formula.integer(-2, 5, name="n"), formula.real(0.1, None, name="t")
    formula.add_linear({"n": 1, "t": 2}, upper=6, only_if="a", label="room")
    formula.add_linear({"n": 0.5}, lower=1, unit_weight=3)
    formula.set_objective({"a": 2, "t": 10}, constant=1)
    return formula


@pytest.mark.parametrize(
    ("output", "cost"),
    [
        ("o 28;v a n=1 t=2.35", 28),
        ("o 28.00000001;v a n=1.0 t=235e-2", 28),
        ("v a n=2 t=2.0000004", 23.000004),
        ("v -a n=5 t=9", 91),
        ("v a=0 n=2 t=0.0999999", 1.999999),
    ],
)
def test_costs_with_integers_and_reals(output, cost):
    assert float(check(mixed(), answer_of(output)).cost) == cost


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("o 28.0001;v a n=1 t=2.35", "the model costs 28$"),
        ("v a n=2 t=2.000001", r"'room' \(n t\) is violated by 0.00000200"),
        ("v a n=6 t=1", "'n=6' is above the variable's upper bound of 5"),
        ("v a n=2 t=0.09999", "lower bound of 0.1"),
        ("v a n=1.9999999 t=1", "not a whole number"),
        ("v a=2 n=2 t=1", "upper bound of 1"),
        ("v a n=2 t=nan", "no finite number"),
        ("v a n=2 t=1e999", "no finite number"),
        ("v a n=2 n=1 t=1", "variable n two values"),
        ("v a n t=1", "needs a value"),
        ("v a n=2", "variable t has no value"),
        ("v n=2 t=1", "variable a has no value"),
        ("v 1 2 3", "is no variable"),
        ("s UNBOUNDED;v a n=2 t=1", "bounds limit the cost"),
    ],
)
def test_wrong_values(output, message):
    with pytest.raises(WrongAnswer, match=message):
        check(mixed(), answer_of(output))


small = st.sampled_from([-2, -1, 0, 1, 3, 0.5, 1 / 3])
sums = st.lists(st.tuples(small, st.sampled_from([1, -2, (1, 2), 3, 4, 5])), max_size=3)
softness = st.sampled_from([{}, {"weight": 2.5}, {"unit_weight": 3}])
rows = st.tuples(sums, small, softness, st.sampled_from([None, 1, [-1, 2]]))
SPECIAL = [
    ([(1, 3), (1, 1)], 1, 1, (), "differs"),
    ([(1, 3)], 2, 3, (), "within or zero"),
    ([(1, 5)], 1, 2, (), "within or zero"),
    ([(1, 3), (1, 4)], None, None, (), "one nonzero"),
    ([(1, 3), (1, 5)], None, None, (), "one nonzero"),
]
bits, wholes = st.integers(0, 1), st.integers(-1, 3)
points = st.tuples(bits, bits, wholes, wholes, st.sampled_from([0.0, 1e-7, 0.1 + 0.2, 1.5, 3.0]))


@settings(max_examples=400)
@given(st.lists(rows, max_size=2), st.lists(st.sampled_from(SPECIAL), max_size=1), sums, points)
def test_agrees_with_the_solver_on_general_constraints(constraints, special, objective, point):
    formula = Formula(variables=2)
    formula.integer(0, 3), formula.integer(None, 2), formula.real(0, 2.5)
    for terms, upper, how, only_if in constraints:
        formula.add_linear(terms, upper - 3, upper, only_if=only_if, **how)
    for each in special:
        append_linear(formula, *each)
    formula.set_objective(objective)
    answer = answer_of(" ".join(["v", *words_of(formula, [0, *point])]))
    if (weight := formula.evaluate([0, *point])) is None:
        with pytest.raises(WrongAnswer):
            check(formula, answer)
    else:
        due = float(Fraction(weight) + Fraction(formula.offset))
        assert float(check(formula, answer).cost) == pytest.approx(due, rel=1e-12)
