"""The text formats, and each kind of irregularity and fault in them."""

import csv
import itertools
import re
import warnings
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dlmsat._core import MAX_VARIABLES, Formula, parse
from dlmsat.common._base import Budget
from dlmsat.common.errors import InputError
from dlmsat.formats.reading import read

BODY = "1 -2 0\n-3 0\n"
CLAUSES = [[1, -2], [-3]]
MOST = 2**63 - 1


def parsed(text, **options):
    """The formula and its warnings. The short cut for literals must agree with the long way."""
    text = text.encode()
    formula, remarks = parse([text], Budget(), **options)
    slow, slow_remarks = parse([bytes([byte]) for byte in text], Budget(), **options)
    assert (slow.to_dimacs(), slow_remarks) == (formula.to_dimacs(), remarks)
    return formula, remarks


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 3 2\n" + BODY,
        "p cnf 3 2\n1 -2 0\n-3 0",
        "p cnf 3 2\n1 -2 0\n-3\n",
        "p cnf 3 2\r\n1 -2 0\r\n-3 0\r\n\x1a",
        "c old\rp cnf 3 2\r1 -2 0\r-3 0\r",
        "C x\n  P\tCNF  3 2 c why\n\n+1\n\t-002 0 -3\n0\n",
        "c{}\n# a\n% b\np cnf 3 2\n1 c inside\ncomment\n-2 0 closed\n-3 0\n",
        "c" + "x" * 9000 + " 1 0\np cnf 3 2\n" + BODY,
        "p cnf 3 2\n" + BODY + "%\n0\n\n",
        "p cnf 3 2\n1 -2 0\n%\n-3 0\n",
    ],
)
def test_regular_spellings(text):
    formula, remarks = parsed(text)
    assert (list(formula), formula.weighted, remarks) == (CLAUSES, False, [])


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("My formula\np cnf 3 2\n" + BODY, "line 1: skipped text"),
        ("c\n2.5 days of work\np cnf 3 2\n" + BODY, "line 2: skipped text"),
        (BODY, "no 'p cnf' header"),
        (BODY + "%\n0\n", "no 'p cnf' header"),
        ("p cnf 3 1\n" + BODY, "declares 1 clauses, but there are 2"),
        ("p cnf 2 2\n" + BODY, "variable 3 is used"),
        ("p cnf 3 2\n1 -2 0\n-3", "line 3: no 0 closes the last clause"),
    ],
)
def test_irregular_spellings_warn(text, remark):
    formula, [message] = parsed(text)
    assert (list(formula), formula.variables, formula.weighted) == (CLAUSES, 3, False)
    assert remark in message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "the input is empty"),
        ("p cnf 3 1\r\n\r\n1 two 0\r\n", "line 3: .* not 'two'"),
        ("p cnf 3 1\n1 cat 0\n2 0\n", "line 2: .* not 'cat'"),
        ("p cnf 3 1\n1 2-3 0\n", "not '2-3'"),
        ("p cnf 3 1\n1 - 2 0\n", "not '-'"),
        ("p cnf 3 1\n1\xa02 0\n", r"not '1\\xa02'"),
        ("p cnf 3 1\n1 2.0 0\n", "2.0 is not an integer"),
        ("p cnf 3 1\n1 \0 0\n", "line 2: a NUL byte"),
        ("p cnf 3 1\n" + "1" * 2000, r"not '1{64}\.\.\.'"),
        ("p cnf 3 1\n-268435456 0\n", "line 2: .* limit of 268435455 variables"),
        (f"p cnf 3 1\n{2**64 + 1} 0\n", "line 2: .* limit of 268435455 variables"),
        ("p cnf 268435456 1\n", "line 1: .* limit of 268435455"),
        ("p cnf 1 2147483648\n", "line 1: .* limit of 2147483647"),
        ("p cnf 3 2000000000\n1 0\n", "1 of 2000000000 clauses; the file may be cut short"),
        ("p cnf 3 2\n" + BODY + "0\n", "a lone 0 follows"),
        ("p cnf 3\n1 0\n", "line 1: the header is incomplete"),
        ("p cnf -3 1\n", "'-3' does not fit the header"),
        ("p cnf 3 1 9\n", "'9' does not fit the header"),
        ("p edge 3 1\n", "format 'edge' is not supported"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n", "line 3: a header, but the formula began on line 1"),
        ("p cnf 2 1\nx -1 2 0\n", "XOR"),
        ("p cnf 2 1\ne 1 0\n", "QDIMACS"),
        ("p cnf 2 1\nh 1 0\n", "plain CNF"),
        ("Dear reader,\n" + BODY, "line 1: .* not 'Dear'"),
        ("1 2 3\n-1 2\n", "line 1: no clause is closed"),
        ("h 1\nh 2 0\n", "line 2: .* no 0 closed"),
        ("h 1 0\n-2 1 0\n", "line 2: negative weight -2"),
        ("-2 1 0\nh 1 0\n", "line 2: .* negative weight"),
        ("h 1 0\n2 -1\n3 2 0\n", "line 2: no 0 ends this line"),
        ("h 1 0\n2 -1 2", "line 2: no 0 closes the last clause, so it may be cut short"),
        (f"{MOST} 1 0\n{MOST} 1 0\n1 1 0\n", "line 3: .* sum of the weights"),
        ("1e-10000 1 0\n", "line 1: .* limits of 1e-9999 and 1e9999"),
        ("h 1 0\n1e99999999999 1 0\n", "line 2: .* limits of 1e-9999 and 1e9999"),
        ("3 1\n2 5 1 0\n", "line 2: '0' does not fit Resende's"),
        ("3 1\n1 5 1 2\n", "line 2: '2' does not fit Resende's"),
        ("3 1\n2 5 1\n", "line 2: the file is cut short"),
    ],
)
def test_faults_name_their_line_and_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse([text.encode()], Budget())


def test_force_reads_what_there_is():
    formula, [remark] = parsed("p cnf 3 9\n" + BODY, force=True)
    assert list(formula) == CLAUSES
    assert "2 of 9" in remark
    assert list(parsed("p cnf 1 1\n1 0\n0\n", force=True)[0]) == [[1], []]


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("p wcnf 3 2 10\n10 1 -2 0\n9 -3 0\n", [None, 9]),
        ("p wcnf 3 2\n10 1 -2 0 0 -3 0\n", [10, 0]),
        (f"p wcnf 3 2 {2**64 - 1}\n{2**64 - 1} 1 -2 0\n{MOST} -3 0\n", [None, MOST]),
        (f"p wcnf 3 2 {10**30}\n1e30 1 -2 0\n2.000 -3 0\n", [None, 2]),
        ("p wcnf 3 2 2.5\n2.50 1 -2 0\n2.49 -3 0\n", [None, Fraction("2.49")]),
        ("7 1 -2 0\nh -3 0\n", [7, None]),
        ("30 1 -2 0\n1.25E-1 -3 0\n", [30, 0.125]),
        (f"h 1 -2 0\n{2**64 + 1} -3 0\n", [None, 2**64 + 1]),
        ("  3  2\n 2 40 1\n -2\n 1 7 -3\n", [40, 7]),
    ],
)
@pytest.mark.parametrize("suffix", ["", ".cnf", ".wcnf"])
def test_the_content_decides_among_weighted_formats(text, weights, suffix):
    formula, remarks = parsed(text, suffix=suffix)
    assert (list(formula), formula.weights()) == (CLAUSES, weights)
    assert formula.total_weight == sum(filter(None, weights))
    assert not remarks


def test_the_suffix_breaks_a_tie():
    def reading(suffix):
        formula, remarks = parsed("2 1 0\n3 -1 3 0\n", suffix=suffix)
        return list(formula), formula.weights(), len(remarks)

    assert reading(".cnf") == ([[2, 1], [3, -1]], [None, None], 1)
    assert reading(".wcnf") == ([[1], [-1, 3]], [2, 3], 0)
    assert reading("") == ([[1], [-1, 3]], [2, 3], 1)
    assert list(parsed("2 1 0\n0\n")[0]) == [[2, 1], []]
    assert parsed("c nothing\n", suffix=".wcnf")[0].weighted
    with pytest.raises(InputError, match="negative weight"):
        parsed(BODY, suffix=".wcnf")


def test_doubtful_weighted_files_warn():
    assert "the file is empty" in parsed("", suffix=".wcnf")[1][0]
    assert "every clause hard" in parsed("p wcnf 1 2 1\n1 1 0\n5 -1 0\n")[1][0]
    assert "its clause is hard" in parsed("p wcnf 1 2 3\n1 1 0\n5 -1 0\n")[1][0]
    assert "line 2: no 0 ends this line" in parsed("h 1 0\n2 -1\n3 2 0\n", force=True)[1][0]
    assert "may be cut short" in parsed("h 1 0\n2 -1 2", force=True)[1][0]


variables = st.integers(1, 9).flatmap(lambda digits: st.integers(1, min(10**digits, MAX_VARIABLES)))
literals = st.builds(lambda variable, sign: variable * sign, variables, st.sampled_from([1, -1]))
gaps = st.lists(st.sampled_from([" ", " ", "\n", "\r\n", "\t", "  ", "\nc 1 0\n"]), min_size=1)


@given(st.lists(st.lists(literals, max_size=5, unique_by=abs), max_size=8), gaps)
def test_any_layout_gives_the_same_clauses(clauses, gaps):
    numbers = [number for clause in clauses for number in (*clause, 0)]
    body = "".join(f"{number}{gap}" for number, gap in zip(numbers, itertools.cycle(gaps)))
    formula, remarks = parsed(f"p cnf {MAX_VARIABLES} {len(clauses)}\n{body}")
    assert (list(formula), remarks) == (clauses, [])


@given(st.lists(st.tuples(st.integers(0, 10**6), st.integers(-5, 5)), max_size=6))
def test_decimal_weights_are_exact(numbers):
    words = [f"{digits}e{exponent}" for digits, exponent in numbers]
    formula, _ = parsed("".join(f"{word} 1 0\n" for word in words), suffix=".wcnf")
    assert formula.weights() == list(map(Fraction, words))


def least_cost(formula: Formula):
    assignments = itertools.product([0, 1], repeat=formula.variables)
    costs = {formula.evaluate(bytes([0, *values])) for values in assignments} - {None}
    return min(costs, default=None)


def test_the_listed_inputs(shared):
    with open(shared / "inputs" / "expected.tsv") as table:
        _, *rows = csv.reader(table, delimiter="\t")
    assert rows
    for name, status, answer in rows:
        path = shared / "inputs" / name
        if status == "1":
            with pytest.raises(InputError, match=re.escape(name)) as refusal:
                read(path)
            assert "line 2" in str(refusal.value) or "line 2" not in answer
            continue
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            formula = read(path)
        assert bool(caught) == ("warns" in answer), name
        assert formula.weighted == name.endswith(".wcnf"), name
        cost = Fraction(answer.split()[1]) if status == "30" else {"10": 0, "20": None}[status]
        assert least_cost(formula) == cost, name
        if answer.startswith("model -1 2 3"):
            assert formula.evaluate(bytes([0, 0, 1, 1])) == 0, name
