"""Reading LP and MPS files."""

import gzip
import subprocess
import sys
from decimal import Decimal
from io import BytesIO, StringIO
from itertools import product

import pytest
from program_cases import Case

import dlmsat
from dlmsat._core import costs_of, parse_program
from dlmsat.common._base import Budget, Stopped
from dlmsat.common.errors import InputError, UnsupportedInput
from dlmsat.model.costs import as_objective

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


def short(value):
    return str(value)[:4]


def stored(formula):
    constraints = formula.clauses(), formula.linear_constraints(), formula.general_constraints()
    costs = formula.weights(), costs_of(formula), formula.offset, formula.maximizes
    return formula.names, formula.columns(), constraints, costs, formula.labels


@pytest.mark.parametrize("seed", range(40))
def test_every_point_means_what_it_does_in_the_program(seed):
    case = Case(seed)
    for text in case.lp(), case.mps():
        formula = dlmsat.read(StringIO(text))
        for point in product(*(range(low, high + 1) for low, high in case.bounds)):
            weight = formula.evaluate([0, *point] if formula.columns() else bytes([0, *point]))
            value = None if weight is None else as_objective(weight, formula)
            assert value == case.value_of(point)


@pytest.mark.parametrize(
    ("text", "changes", "cost"),
    [
        (LP, (), 10),
        (LP, ("\n", "\r\n"), 10),
        (LP, ("2 n\n", "2 n - 0.1\n"), Decimal("9.9")),
        (LP, ("2 n\n", "n + n + 1 + 2\n"), 13),
        (LP, ("2 a + n", "a + n + a"), 10),
        (LP, ("<= 5", "<= 4.99999"), 8),
        (LP, ("<= 5", "<= 4.99999999999999999999"), 10),
        (LP, ("2 a + n <= 5", "1e-13 a + 1e-14 n <= 5e-14"), 10),
        (LP, ("2 a + n <= 5", "2e-400a + 1e-400n <= 5e-400"), 10),
        (LP, ("2 a + n <= 5", "9007199254740993 a + n <= 9007199254740993"), 18),
        (LP, ("2 a + n <= 5", "9007199254740993 a + n = 9007199254740995"), 7),
        (LP, ("3 a", "5.0000000000000001 a"), Decimal("11.0000000000000001")),
        (LP, ("Bounds", "Bounds\n -4 <= a <= 4"), 10),
        (LP, ("Bounds", "Bounds\n a = 1"), 9),
        (LP, ("-1 <= n <= 9", "0.2 <= n <= 0.8"), None),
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
    ("text", "changes"),
    [
        (LP, ("\n", "\r")),
        (LP, (" ", "\t ")),
        (LP, ("\\ a comment\n", "", "\n", " ", "-1 <= n <= 9", "9 >= n >= -1")),
        (LP, ("\\ a comment\n", "\\ a comment\n" * 20_000)),
        (LP, ("2 a + n <= 5", "\n+2 a\n+\n1\nn\n<=\n5 \\ Pyomo's layout")),
        (LP, ("2 a + n <= 5", "2a+n=<5")),
        (LP, ("2 a + n <= 5", "2 * a - -n \u2264 5")),
        (LP, ("2 a + n <= 5", "2 a + 1.5 + n < 6.5")),
        (LP, ("2 a + n <= 5", "5 >= 2 a + n")),
        (LP, ("2 a + n <= 5", "-inf <= 2 a + n <= 5")),
        (LP, ("2 a + n <= 5", "5 >= 2 a + n >= -1e30")),
        (LP, ("Subject To", "SUBJECT  TO:", "Maximize", "max", "Generals", "integer")),
        (LP, ("Subject To", "Subject To\nLazy Constraints 1")),
        (LP, ("Subject To", "s.t.\nUser Cuts")),
        (LP, ("-1 <= n <= 9", "n free\n n >= -1.5\n 9.5 >= n")),
        (MPS, ("\n ", "\n", "\n", "\r\n")),
        (MPS, ("NAME", "* Sense: maximize\n" * 20_000 + "NAME")),
        (MPS, (" R room", " room", " B ", " ")),
        (MPS, (" R room 5", " room room 5 $ a comment", " B ", " n ")),
        (MPS, (" L room", "LAZYCONS\n L room")),
        (MPS, ("ROWS", "OBJNAME gain\nROWS\n N other", " n gain", " n other 4\n n gain")),
        (MPS, (" BV B a\n", "")),
        (MPS, (" BV B a\n", " UP B a 1\n")),
        (MPS, (" BV B a\n", " BV B a 1.0\n")),
        (MPS, (" LO ", " LI ", " UP ", " UI ", "'INTORG'", "'INTEND'")),
        (MPS, ("RHS", "RANGES\n R room 1e30\nRHS")),
        (MPS, ("ENDATA", "ENDATA\nIMPORTANCES\na 2")),
    ],
    ids=short,
)
def test_other_spellings_give_the_same_formula(text, changes):
    assert stored(dlmsat.read(changed(text, *changes))) == stored(dlmsat.read(StringIO(text)))


RICH_LP = """Maximize
 gain: 3 a + 2 n + b + 0.5 t + 0 s + [ 4 a * b - 2 b ^ 2 ] / 2 + 7
Subject To
 room: -2 <= 2 a + n <= 5
 late: b = 0 -> t + n >= 1.5
 both: - [ 3 a * b ] + n <= 0
Bounds
 n free
 2 <= t <= 8
 -inf <= s <= 1e20
Binaries
 a b
Generals
 n
Semi-continuous
 t
SOS
 either: S1:: t:1 s:2
 one: S1:: a:1 b:2
End
"""
RICH_MPS = """OBJSENSE MAX
ROWS
 N gain
 E room
 G late
 L both
COLUMNS
 a gain 3 room 2
 M 'MARKER' 'INTORG'
 n gain 2 room 1
 n late 1 both 1
 b gain 1
 M 'MARKER' 'INTEND'
 t gain 0.5 late 1
 s gain 0
RHS
 R gain -7 room 5
 R late 1.5
RANGES
 R room -7
BOUNDS
 BV B a
 FR B n
 LO B t 2
 SC B t 8
 MI B s
SOS
 S1 either
 t 1
 s 2
 S1 SOS one 1
 one a 1
 one b 2
QUADOBJ
 a b 2
 b b -2
QCMATRIX both
 a b -3
INDICATORS
 IF late b 0
ENDATA
"""


@pytest.mark.parametrize(
    ("text", "changes"),
    [(RICH_LP, ()), (RICH_MPS, ()), (RICH_MPS, ("QUADOBJ\n", "QMATRIX\n b a 2\n"))],
    ids=["lp", "quadobj", "qmatrix"],
)
def test_each_kind_of_variable_and_constraint(text, changes):
    formula = dlmsat.read(changed(text, *changes))
    assert formula.names == {"a": 1, "n": 2, "b": 3, "t": 4, "s": 5}
    kinds = {2: ("integer", None, None), 4: ("real", 0, 8), 5: ("real", None, None)}
    assert formula.columns() == kinds
    labels = {"room", "late", "both", "either", "one", "the bounds of t"}
    assert set(formula.labels.values()) == labels
    for a, n, b, t, s in product((0, 1), range(-4, 6), (0, 1), (0, 1, 2, 8), (0, -3)):
        holds = -2 <= 2 * a + n <= 5 and (b or t + n >= 1.5) and n <= 3 * a * b
        holds = holds and t != 1 and not (t and s) and not (a and b)
        weight = formula.evaluate([0, a, n, b, t, s])
        assert (weight is not None) == holds
        assert not holds or as_objective(weight, formula) == 3 * a + 2 * n + t / 2 + 7


@pytest.mark.parametrize(("text", "suffix"), [(RICH_LP, ".lp"), (RICH_MPS, ".mps")], ids=short)
def test_the_text_may_be_cut_into_pieces_anywhere(text, suffix):
    pieces = [bytes([byte]) for byte in text.replace("\n", "\r\n").encode()]
    assert stored(parse_program(pieces, suffix, Budget())) == stored(dlmsat.read(StringIO(text)))
    with pytest.raises(InputError, match=f"line {len(text.splitlines()) + 1}: "):
        parse_program([*pieces, b"more\n"], suffix, Budget())


@pytest.mark.parametrize(
    ("text", "changes", "clauses"),
    [
        (LP, ("Bounds", "Bounds\n a = 1"), [[1]]),
        (LP, ("Bounds", "Bounds\n a <= 0.5"), [[-1]]),
        (LP, ("Bounds", "Bounds\n a >= 2"), [[]]),
        (MPS, (" BV B a", " FX B a 1\n BV B a"), [[1]]),
        (MPS, (" BV B a", " BV B a\n FX B a 0"), [[-1]]),
    ],
)
def test_bounds_that_fix_a_binary_variable_become_a_clause(text, changes, clauses):
    formula = dlmsat.read(changed(text, *changes))
    places = [at for (_, at), label in formula.labels.items() if label == "the bounds of a"]
    assert [formula.clauses()[at] for at in places] == clauses


@pytest.mark.parametrize(
    ("text", "changes", "words"),
    [
        (LP, ("End", "SOS\n s: S2:: a:1 n:2\nEnd"), "line 13: .*SOS2"),
        (LP, ("End", "General Constraints\n g: n = ABS ( a )\nEnd"), "line 12: general"),
        (LP, ("Maximize", "Maximize multi-objectives"), "line 2: several objectives"),
        (LP, ("2 n\n", "[ 2 n^2 ] / 2\n"), "line 3: n is not binary.* quadratic"),
        (LP, ("2 a + n", "[ a * n ]"), "line 5: n is not binary.* quadratic"),
        (LP, ("2 a + n", "n = 1 -> a"), "line 5: n is not binary.* indicators"),
        (LP, ("2 a + n", "a = 1 <-> n"), "line 5: the indicators"),
        (LP, ("2 a + n", "1e-30 a + n"), "line 5: room: .* never rounded"),
        (MPS, ("ENDATA", "SOS\n S2 SOS s 1\n a 1\nENDATA"), "line 17: .*SOS2"),
        (MPS, ("ENDATA", "QUADOBJ\n a n 1\nENDATA"), "line 17: n is not binary"),
        (MPS, ("ENDATA", "GENCONS\n ABS g\nENDATA"), "line 16: the section GENCONS"),
    ],
    ids=short,
)
def test_what_is_not_supported_is_named(text, changes, words):
    with pytest.raises(UnsupportedInput, match=words):
        dlmsat.read(changed(text, *changes))


@pytest.mark.parametrize(
    ("text", "changes", "words"),
    [
        (LP, ("<= 5", "<= 5 n"), "line 5: .* only a number stands on the right"),
        (LP, ("<= 5", "<= n"), "line 5: expected a number"),
        (LP, ("<= 5", "<= 5,5"), "line 5: .*'5,5'"),
        (LP, (" <= 5", ""), "line 6: expected the rest of the row"),
        (LP, ("2 a + n", "2 (a + n)"), "line 5: expected a name"),
        (LP, ("2 a + n", "2 a n"), "line 5: .* no spaces"),
        (LP, ("2 a + n", "2 a + 2031_n"), "line 5: .*2031_n"),
        (LP, ("2 a + n", "\u2212a + n"), "line 5: expected a name"),
        (LP, ("2 a + n", "9 >= 2 a + n"), "line 5: .* the same way"),
        (LP, ("2 a + n", "2 a = 1 -> n"), "line 5: expected a condition"),
        (LP, ("2 a + n", "1e99999 a + n"), "line 5: .* passes the limits"),
        (LP, ("2 a + n", "2 a +\0n"), "line 5: the control character"),
        (LP, ("Subject To\n", ""), "line 4: expected Subject To"),
        (LP, ("-1 <= n <= 9", "n <= -2"), "line 7: n has a negative upper bound"),
        (LP, ("-1 <= n <= 9", "2 n <= 9"), "line 7: expected a relation"),
        (LP, ("+ n", "+ Bin", " n\nEnd", "Bin\nn\nEnd"), "line 11: .*Bin"),
        (LP, ("End", "End\n n"), "line 13: .* after End"),
        (MPS, (" n gain", " a room 1\n n gain"), "line 8: a duplicate entry"),
        (MPS, ("RHS", " a room 1\nRHS"), "line 10: .* must stand together"),
        (MPS, ("room 2", "room"), "line 7: expected a column"),
        (MPS, (" L room", " L the room"), "line 4: .* spaces"),
        (MPS, (" L room", " L room\n G room"), "line 5: there are two rows"),
        (MPS, ("R room 5", "R room 5\n R rooms 1"), "line 12: .*rooms"),
        (MPS, ("R room 5", "R room 5\n PEAK gain 1"), "line 12: 'PEAK' is a second set"),
        (MPS, ("ENDATA", " UP B n 3\nENDATA"), "line 16: a duplicate bound"),
        (MPS, ("UP B n", "UP B m"), "line 15: .* no column 'm'"),
        (MPS, (" LO B n -1\n UP B n 9", " UP B n -2"), "line 14: .* negative upper bound"),
        (MPS, ("ROWS", "OBJNAME other\nROWS"), "OBJNAME names 'other'"),
        (MPS, ("ROWS", "OBJSENSE\n UP\nROWS"), "line 3: OBJSENSE"),
        (MPS, ("ENDATA", "ENDATA\n UP B a 0"), "line 17: .* after ENDATA"),
        (MPS, ("room 5", "room 5,5"), "line 11: '5,5'"),
    ],
    ids=short,
)
def test_what_is_malformed_or_ambiguous_is_refused(text, changes, words):
    with pytest.raises(InputError, match=words):
        dlmsat.read(changed(text, *changes))


@pytest.mark.parametrize("name", ["end", "bin", "gen", "st", "bounds", "free", "sos", "min", "int"])
def test_a_keyword_may_be_a_name(name):
    as_pulp = f"Maximize\nOBJ: {name}\nSubject To\n{name}: {name} + y\n + {name} <= 7\nBounds\n"
    as_pulp += f" {name} free\nGenerals\n{name}\nEnd\n"
    as_pyomo = f"max\nOBJ:\n+1 {name}\ns.t.\n{name}:\n+1 {name}\n+1 y\n+1 {name}\n<= 7\nbounds\n"
    as_pyomo += f"   -inf <= {name} <= +inf\ngeneral\n  {name}\nend\n"
    for text in as_pulp, as_pyomo:
        formula = dlmsat.read(StringIO(text))
        assert formula.names == {name: 1, "y": 2} and list(formula.labels.values()) == [name]
        assert formula.columns() == {1: ("integer", None, None), 2: ("real", 0, None)}


def test_a_variable_that_is_only_in_a_product_need_not_be_in_columns():
    formula = dlmsat.read(changed(MPS, "ENDATA", " BV B b\nQUADOBJ\n a b -5\nENDATA"))
    assert formula.names == {"a": 1, "n": 2, "b": 3} and dlmsat.solve(formula).cost == -4


@pytest.mark.parametrize("kind", ["Generals\n n\n", ""])
def test_bounds_that_cross_are_named_as_the_cause(kind):
    text = changed(LP, "-1 <= n <= 9", "2 <= n <= 1", "Generals\n n\n", kind)
    assert dlmsat.explain(text) == ["the bounds of n"]


def test_a_budget_that_has_ended_stops_a_single_long_line():
    budget = Budget()
    budget.stop()
    with pytest.raises(Stopped):
        parse_program([b"min " + b"+ x " * 100_000 + b"\n?\n"], ".lp", budget)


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
    unnamed = dlmsat.read(StringIO("min 0 a\nst\n a >= 1\n 1st-day: b >= 1\n a + b <= 1\nend"))
    assert list(unnamed.labels.values()) == ["constraint 1", "1st-day", "constraint 3"]
    assert not unnamed.weighted


def test_plain_cnf_imports_none_of_this():
    code = "import dlmsat, sys; dlmsat.read('-'); print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", code], input="p cnf 1 1\n1 0\n", text=True, capture_output=True
    )
    modules = set(run.stdout.split())
    assert "dlmsat.formats.reading" in modules
    assert not modules & {"numpy", "highspy", "dlmsat.common.kinds"}
