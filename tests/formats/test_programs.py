"""LP and MPS files."""

import gzip
import subprocess
import sys
from decimal import Decimal
from io import BytesIO, StringIO
from itertools import product

import pytest
from dlmsat.formats.programs.digits import steps_up_to
from program_cases import Case

import dlmsat
from dlmsat.common.errors import InputError, UnsupportedInput
from dlmsat.formats.values import digits_of, values_by_name

LP = """\\ a comment
Maximize
 gain: 3 a + 2 n
Subject To
 room: 2 a + n <= 5
Bounds
 -1 <= n <= 9
Binaries
 a
Generals
 n
End
"""
MPS = """NAME small
ROWS
 N gain
 L room
COLUMNS
 M 'MARKER' 'INTORG'
 a gain 3 room 2
 n gain 2 room 1
 M 'MARKER' 'INTEND'
RHS
 R room 5
BOUNDS
 BV B a
 LO B n -1
 UP B n 9
ENDATA
"""


def changed(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return StringIO(text)


@pytest.mark.parametrize("seed", range(60))
def test_every_assignment_means_what_it_does_in_the_program(seed):
    case = Case(seed)
    points = product(*(range(low, high + 1) for low, high in case.bounds))
    feasible = {point for point in points if case.value_of(point) is not None}
    for text in case.lp(), case.mps():
        formula, found = dlmsat.read(StringIO(text)), set()
        for bits in product((0, 1), repeat=formula.variables):
            if formula.evaluate(values := bytes((0, *bits))) is not None:
                named = dict(values_by_name(formula, values))
                found.add(tuple(named[f"x{j}"] for j in range(1, 5)))
        assert found == feasible
        result = dlmsat.solve(formula)
        assert result.cost == case.optimum()
        if feasible:
            assert case.value_of([result.value(f"x{j}") for j in range(1, 5)]) == result.cost


def test_the_digits_give_each_value_and_no_other():
    for span in range(1, 40):
        terms = [(step, bit) for bit, step in enumerate(steps_up_to(span), 1)]
        assert sum(steps_up_to(span)) == span and len(terms) == span.bit_length()
        for value in range(span + 1):
            literals = digits_of(value - 3, -3, terms)
            assert sum(step for step, bit in terms if bit in literals) == value
        assert digits_of(span - 2, -3, terms) is None


@pytest.mark.parametrize(
    ("text", "changes", "cost"),
    [
        (LP, (), 10),
        (LP, ("\n", "\r\n"), 10),
        (LP, ("2 n\n", "2 n - 0.1\n"), Decimal("9.9")),
        (LP, ("2 n\n", "n + n + 1 + 2\n"), 13),
        (LP, ("2 a + n", "a + n + a"), 10),
        (LP, ("<= 5", "<= 4.99999999999999999999"), 8),
        (LP, ("2 a + n <= 5", "1e-13 a + 1e-14 n <= 5e-14"), 10),
        (LP, ("2 a + n <= 5", "2e-400a + 1e-400n <= 5e-400"), 10),
        (LP, ("2 a + n <= 5", "9007199254740993 a + n <= 9007199254740993"), 18),
        (LP, ("2 a + n <= 5", "9007199254740993 a + n = 9007199254740995"), 7),
        (LP, ("3 a", "5.0000000000000001 a"), Decimal("11.0000000000000001")),
        (LP, ("Bounds", "Bounds\n -4 <= a <= 4"), 10),
        (LP, ("Bounds", "Bounds\n a = 1"), 9),
        (LP, ("+ n <=", "+ n + 2 k <=", "Bounds", "Bounds\n k = 0.25"), 8),
        (LP, ("-1 <= n <= 9", "0.2 <= n <= 0.8"), None),
        (LP, ("Bounds", " link: k - 2 n = 1\nBounds\n k free", "End", " k\nEnd"), 10),
        (LP, ("Bounds", " link: 2 k + n = 0\nBounds\n k free", "End", " k\nEnd"), 8),
        (LP, ("Bounds", " one: 2 k = 1\nBounds", "3 a", "3 a + k"), Decimal("10.5")),
        (LP, ("Bounds", " one: k = -1\nBounds"), None),
        (MPS, (), -2),
        (MPS, ("NAME", "OBJSENSE\n MAX\nNAME"), 10),
        (MPS, ("NAME", "*SENSE:Maximize\nNAME"), 10),
        (MPS, ("ROWS", "OBJSENSE MAXIMIZE\nROWS"), 10),
        (MPS, ("ROWS", "OBJSENSE\nMAX\nROWS"), 10),
        (MPS, ("ROWS", "OBJSENSE\n  MIN\nOBJNAME\n  gain\nROWS"), -2),
        (MPS, ("R room 5", "R room 5 gain 0.5"), Decimal("-2.5")),
        (MPS, ("R room 5", "R room 0.8\nRANGES\n R room 0.7", "room 1", "room 0.1"), 2),
        (MPS, (" n ", " max "), -2),
        (MPS, (" n ", " name "), -2),
        (MPS, (" n ", " 12345678901234567891 "), -2),
        (MPS, ("room 1", "room -1D-13", "room 2", "room 0", "room 5", "room -3D-13"), 6),
    ],
)
def test_nothing_is_rounded_or_lost(text, changes, cost):
    result = dlmsat.solve(changed(text, *changes), exact=True)
    assert (result.status, result.cost) == ("OPTIMUM FOUND" if cost else "UNSATISFIABLE", cost)


@pytest.mark.parametrize(
    ("text", "changes", "words"),
    [
        (LP, ("Generals\n n\n", ""), "variable n is continuous"),
        (LP, ("Bounds", " link: 2 k - n = 0\nBounds"), "variable k is continuous"),
        (LP, ("-1 <= n <= 9", "n >= 0"), "n has no upper bound"),
        (LP, ("-1 <= n", "-1e30 <= n"), "n has no lower bound"),
        (LP, ("End", "Semi-continuous\n n\nEnd"), "variable n is semi-"),
        (LP, ("End", "SOS\n s: S1:: a:1 n:2\nEnd"), "SOS"),
        (LP, ("2 n\n", "[ 2 n^2 ] / 2\n"), "quadratic in n"),
        (LP, ("2 a + n", "[ a * n ]"), "line 5: quadratic"),
        (LP, ("2 a + n", "1e-30 a + n"), "room: .* never rounded"),
        (MPS, ("ENDATA", "SOS\n S1 SOS s 1\n a 1\nENDATA"), "SOS"),
        (MPS, ("ENDATA", "QUADOBJ\n a n 1\nENDATA"), "quadratic"),
        (MPS, ("UP B n", "SC B n"), "variable n is semi-"),
    ],
)
def test_what_is_not_supported_is_named(text, changes, words):
    with pytest.raises(UnsupportedInput, match=words):
        dlmsat.read(changed(text, *changes))


@pytest.mark.parametrize(
    ("text", "changes", "words"),
    [
        (LP, ("+ n <=", "+ n + 1 <="), "line 5: a constant"),
        (LP, ("2 a + n", "0.1 a + 0.2 a + n"), "more than once"),
        (LP, ("3 a", "0.1 a + 0.2 a"), "more than one term in a"),
        (LP, ("3 a", "3 a + 0.1 + 0.2"), "more than one constant"),
        (LP, ("a\nGenerals", "a Generals"), "Generals was taken for a variable"),
        (MPS, (" n gain", " a room 1\n n gain"), "duplicate"),
        (MPS, ("R room 5", "R room 5\n R rooms 1"), "rooms"),
        (MPS, ("ENDATA", " UP B n 3\nENDATA"), "duplicate upper bound"),
        (MPS, (" LO B n -1\n UP B n 9", " UP B n -2"), "negative upper bound"),
        (MPS, ("COLUMNS", "LAZYCONS\n L more\nCOLUMNS"), "LAZYCONS"),
        (MPS, ("ROWS", "OBJNAME other\nROWS", " L room", " N other\n L room"), "OBJNAME"),
        (MPS, ("BOUNDS", "RANGES\n R hall 1\nBOUNDS"), "hall"),
        (MPS, ("ENDATA", "ENDATA\n UP B a 0"), "after ENDATA"),
        (MPS, ("room 5", "room 5,5"), "5,5"),
        (MPS, ("n 9", "n 9,5"), "9,5"),
    ],
)
def test_what_highs_would_pass_over_is_refused(text, changes, words):
    with pytest.raises(InputError, match=words):
        dlmsat.read(changed(text, *changes))


@pytest.mark.parametrize(("text", "name"), [(LP, "m.lp"), (MPS, "m.mps")])
def test_a_file_cut_short_anywhere_is_refused(text, name, tmp_path):
    for length in range(len(text) - 1):
        (tmp_path / name).write_text(text[:length])
        with pytest.raises(InputError):
            dlmsat.read(tmp_path / name)


@pytest.mark.parametrize("name", ["x[1,-2]", "x[a][b]", "max", "x_(1,_'a')", "e1", "größe"])
def test_names_that_modelling_tools_write(name):
    text = f"Maximize\n 2 {name}\nst\n c[0]: {name} <= 3\nBounds\n {name} <= 9\nGen\n{name}\nEnd"
    formula = dlmsat.read(StringIO(text))
    assert list(formula.labels.values()) == ["c[0]"] and dlmsat.solve(formula).value(name) == 3


def test_the_content_decides(tmp_path):
    assert dlmsat.solve(BytesIO(gzip.compress(LP.encode("utf-16")))).cost == 10
    texts = {"a.mps": LP, "b.lp": MPS, "c.cnf": LP, "d.lp": "h 1 0\n4 -1 0\n"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    assert [dlmsat.solve(tmp_path / name).cost for name in texts] == [10, -2, 10, 4]
    (tmp_path / "e.lp").write_text("max: 3 x + 2 y;\nc1: x + y <= 4;\n")
    with pytest.raises(InputError, match="lp_solve"):
        dlmsat.read(tmp_path / "e.lp")


def test_clauses_are_stored_as_clauses_and_names_become_labels():
    rows = "either: 2 a + 3 b >= 1.5\n not_both: a + b <= 1\n same: a - b = 0\n idle: a <= 4"
    formula = dlmsat.read(StringIO(f"min\nst\n {rows}\nbin\n a b\nend\n"))
    assert (formula.clauses(), formula.rows, formula.weighted) == ([[1, 2], [-1, -2]], 1, False)
    assert sorted(dlmsat.explain(formula)) == ["either", "not_both", "same"]


def test_plain_cnf_imports_none_of_this():
    code = "import dlmsat, sys; dlmsat.read('-'); print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", code], input="p cnf 1 1\n1 0\n", text=True, capture_output=True
    )
    modules = set(run.stdout.split())
    assert "dlmsat.formats.reading" in modules
    assert not modules & {"numpy", "highspy", "dlmsat.common.kinds", "dlmsat.formats.programs"}
