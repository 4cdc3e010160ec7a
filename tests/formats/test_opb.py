"""OPB, KNF, cnf+ and wcnf+: reading them, and the commands on them."""

import gzip
import io
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from linear_cases import problems, sum_under

from dlmsat import InputError, InputWarning, read, solve
from dlmsat._core import parse_opb, values_of
from dlmsat.cli import main
from dlmsat.model.costs import as_given

EXAMPLE = Path(__file__).parents[2] / "instances" / "projects-12.opb"
ROW = [([(3, 1), (2, -2), (1, 3)], 4, 6)]


def from_text(text, **options):
    return read(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def meaning(formula):
    rows = formula.linear_constraints()
    return formula.clauses(), formula.weights(), rows, formula.offset, formula.names


@settings(max_examples=60)
@given(problems())
def test_opb_means_what_it_says(problem):
    formula = from_text(problem.as_opb())
    for model in problem.assignments():
        cost = formula.evaluate(values_of(model, problem.variables))
        assert (cost is not None) == problem.allows(model)
        if cost is not None and problem.objective is not None:
            assert as_given(cost, formula) == sum_under(problem.objective, model)


@pytest.mark.parametrize(
    "text",
    [
        "* #variable= 3 #constraint= 1\n+3 x1 -2 x2 +1 x3 >= 2 ;\n",
        "3*x1 + 2 * ~x2 + x3>=+4;",
        "-3x1+2x2-x3<=-2; * a comment",
        "c1: +3 x001\r\n * between\r\n-2 x002\r+1 x003\n>\n1\n;",
        "# names\n3 cost[1] 2 ~größe + x_3 ≥ 4\n",
        "+3.0 x1 -2e+0 x2 +1 x3 => 2;",
        "3 x1 -2 x2 +1 x3 >= 2;".encode("utf-16"),
        gzip.compress(b"\xef\xbb\xbf3 x1 -2 x2 +1 x3 >= 2;", mtime=0),
        "p cnf+ 3 1\nw 3*1 2*-2 1*3 >= 4\n",
        "p wcnf+ 3 1 9\n9 w -3*1 2*2 -1*3 <=-2 0\n",
    ],
)
def test_one_constraint_as_people_write_it(text):
    formula = from_text(text)
    assert (formula.linear_constraints(), len(formula)) == (ROW, 0)


@pytest.mark.filterwarnings("ignore::dlmsat.InputWarning")
@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("p knf 3 2\n1 2 0\nk 2 1 -2\n3 0\n", [None]),
        ("1 2 0\nk 2 1 -2 3 0", [None]),
        ("k = 2\np cnf 3 2\n1 2 0\n-1 2 -3 <= 1\n", [None]),
        ("1 2 0\n1 -2 3 >= 2\n", [None]),
        ("p wcnf+ 3 2 10\n4 1 2 0\n10 1 -2 3 >= 2\n", [4]),
        ("4 1 2 0\nh 1 -2 3 >= 2\n", [4]),
    ],
)
def test_the_dialects_of_dimacs(text, weights):
    row = [(1, 1), (1, -2), (1, 3)], 2, 3
    assert meaning(from_text(text)) == ([[1, 2]], weights, [row], None, None)


def test_variables_keep_their_numbers_if_all_have_one():
    assert meaning(from_text("x7 + x2 >= 1;")) == ([[7, 2]], [None], [], None, {})
    assert from_text("x07 + x02 >= 1;").names == {"x07": 7, "x02": 2}
    assert from_text("x7 + x07 + x0 >= 1;").names == {"x7": 1, "x07": 2, "x0": 3}
    assert from_text("x7 + x07 >= 1;").names == {"x7": 1, "x07": 2}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("min: x1;\nx1 x2 >= 1;", "line 2: 'x2' makes a product .* needs a coefficient"),
        ("min: x1;\n[2] +1 x1 >= 1;", "line 2: .* an objective or soft constraints"),
        ("soft: ;\n[2 1] +1 x1 >= 1;", "line 2: 2 1 is not a number"),
        ("soft: ;\n[2 +1 x1 >= 1;\n", "line 2: no '\\]' closes"),
        ("soft: 1 2;", "line 1: expected one top cost"),
        ("*\n1e-30 x1 +1 x2 = 1;", "line 2: .* never rounded"),
        (f"*\n+{2**63} x1 >= 1;", "line 2: 9223372036854775808 passes the limit"),
        (f"{2**62} a\n+{2**62 + 1} b = {2**62};", "line 1: .* add up to more"),
        ("min: x1\n+1 x1 >= 1;", "line 2: .* ';' to end the objective"),
        ("min: x1;\nmax: x1;", "line 2: a second objective"),
        ("min: x1;\nx1 >= 2 x2;", "line 2: expected ';' after the bound"),
        ("min: x1;\nx1 + 2 >= 2;", "line 2: expected a variable"),
        ("min: x1;\n−x1 >= 0;", "line 2: expected a term"),
        ("min: x1;\n\x1b[0m x1 >= 1;", "line 2: the control character 0x1b"),
        ("x1 != 1;", "line 1: the relation '!='"),
        ("* #variable= 1 #constraint= 2\nx1 >= 1;", "found 1 of 2 constraints"),
        ("x1 >= 1;\n+1 x1\n+1", "line 2: the file is cut short"),
        ("p knf 2 1\nk 1 1 2", "line 2: the file is cut short"),
        ("p knf 2 2\nk 1 1 2 0\n", "found 1 of 2"),
        (f"p knf 2 1\nk {2**63} 1 2 0", "line 2: .* passes the limit"),
        ("p cnf+ 2 1\nw 2*1*2 <= 1", "line 2: .* product"),
        ("p wcnf+ 2 1 9\n3 1 2 <= 1", "line 2: soft cardinality"),
    ],
)
def test_errors_name_the_line_and_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        from_text(text)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("@c[1]-a +3 p +1 q >= 2 ;\n@d 1 ~p >= 1 ;\n@e >= 0 ;", "3 p + q >= 2; ~p >= 1; >= 0;"),
        ("@goal min: 1 p 2 q ;\n@c p + q >= 1\n@d -1 p >= 0", "min: p + 2 q; p + q >= 1; -p >= 0;"),
        ("preserved: p q r ;\n1 q >= 1 ;", "0 p + 0 q + 0 r >= 0; q >= 1;"),
        ("preserved: p + q >= 1;\npreserved: ;", "p + q >= 1;"),
        (
            "min: +3 ann-mon +2 ~ann-2 ;\n1 i[x][ge-1] -1 ann-2 >= 0;",
            "min: 3 a + 2 ~b; c - b >= 0;",
        ),
        ("@c 1 p 1 p-q 1 q >= 2 ;", "a + b + c >= 2;"),
        ("min: 3 @a + 2 @b;\n@a + @b >= 1;", "min: 3 a + 2 b; a + b >= 1;"),
        (
            "+2 x1-x2-3x3 >= 0; +1 x1-2 x3 -1 x2-~x1>=-1;",
            "2 x1 - x2 - 3 x3 >= 0; x1 -2 x3 - x2 - ~x1 >= -1;",
        ),
        (
            "min: a+b+c;\n2 a-b-2c>=0; 3*d-2*e>=1;",
            "min: a + b + c; 2 a - b - 2 c >= 0; 3 d - 2 e >= 1;",
        ),
        ("my-label: a + b ≥-1e0; min: a-3;", "a + b >= -1; min: a - 3;"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*no ';'")
def test_veripbs_dialect_and_sums_without_spaces(text, plain):
    assert meaning(from_text(text))[:4] == meaning(from_text(plain))[:4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("*\nann-mon + bob-mon >= 1;", "line 2: 'ann' has two readings"),
        ("*\nmin: 3*ann-mon;", "line 2: 'ann' has two readings"),
        ("min: 1 a 1 b;\n+2 a-b >= 1;", "line 2: 'a-b' has two readings"),
        ("min: 1 x1-2;\n+2 x1 >= 1;", "line 1: 'x1-2' has two readings"),
        ("*\n@ann + bob >= 1;", "line 2: the word with @ has two readings"),
        ("@a +1 b >= 1;\n+1 @a >= 1;", "line 2: '@a' stands where a variable would"),
        ("*\nmin: 3e1 + x;\ne1 + x >= 1;", "line 2: '3e1' has two readings"),
        ("preserved: a b\n1 a >= 1;", "line 2: expected a variable, or ';'"),
    ],
)
def test_a_spelling_with_two_readings_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        from_text(text)


def test_the_empty_problem_is_satisfiable():
    assert solve(from_text("* #variable= 0 #constraint= 0\n")).model == []
    with pytest.warns(InputWarning, match="no header, objective or constraint"):
        assert solve(from_text("* nothing\n")).model == []


@pytest.mark.parametrize(
    ("text", "output"),
    [
        (f"+{2**63} x1 >= 1;", "s UNSUPPORTED\n"),
        (f"{2**62} a +{2**62 + 1} b = {2**62};", "s UNSUPPORTED\n"),
        ("+1 x1 >= one;", ""),
    ],
)
def test_only_valid_files_are_called_unsupported(text, output, tmp_path, capsys):
    (tmp_path / "f.opb").write_text(text)
    assert main([str(tmp_path / "f.opb"), "-q"]) == 1
    assert capsys.readouterr().out == output


@pytest.mark.parametrize("style", [[], ["--json"]])
@pytest.mark.parametrize("names", [("v", "s-1", "a[1,2]"), ("x1", "x2", "x3"), ("x02", "x1", "x7")])
def test_the_commands_output_is_a_start(style, names, tmp_path, capsys):
    formula, start = tmp_path / "f.opb", tmp_path / "start"
    formula.write_text("min: +3 {0} +4 {1} +5 {2} ;\n+2 {0} +3 {1} +4 {2} >= 5 ;".format(*names))
    main([str(formula), *style])
    start.write_text(capsys.readouterr().out)
    main([str(formula), "--start", str(start), "--json", "--max-flips=0"])
    answer = json.loads(capsys.readouterr().out)
    assert (answer["engine"], answer["cost"]) == ("start", 7)
    start.write_text("c\nv -x99")
    assert main([str(formula), "--start", str(start)]) == 1
    assert "line 2: '-x99' is no variable" in capsys.readouterr().err


def test_what_may_be_cut_short_warns():
    with pytest.warns(InputWarning, match="found 1 of 2"):
        assert len(from_text("* #constraint= 2\nx1 >= 1;", force=True)) == 1
    with pytest.warns(InputWarning, match="line 1: no ';'"):
        from_text("x1 + x2 >= 1")


WORDS = [
    "min:",
    "max :",
    "x1",
    "x02",
    "y",
    "@c",
    "soft:",
    "]",
    "preserved:",
    "~",
    "*",
    "+",
    "-",
    "3",
    "1e",
    ">=",
    "=",
    ";",
    "\n",
    " ",
]


@settings(max_examples=200)
@given(
    st.lists(st.sampled_from(WORDS) | st.sampled_from("\r\0#:.≥é["), max_size=12), st.integers(1, 5)
)
def test_any_text_has_one_outcome_wherever_it_is_cut(words, piece):
    def outcome(chunks):
        try:
            formula, remarks = parse_opb(chunks)
        except InputError as error:
            return str(error)
        return meaning(formula), remarks

    text = f"+2 x3 {''.join(words)} >= 1;".encode()
    assert outcome([text]) == outcome(text[i : i + piece] for i in range(0, len(text), piece))


def test_maxsat_leaves_the_constraints_of_opb_hard():
    assert solve(io.StringIO("x1 >= 1; x1 <= 0;"), maxsat=True).status == "UNSATISFIABLE"


def test_the_command_prints_the_files_names_and_objective_and_check_reads_them(capsys, tmp_path):
    assert main([str(EXAMPLE), "-q"]) == 30
    output, path = capsys.readouterr().out, tmp_path / "output"
    assert output.startswith("o 122\ns OPTIMUM FOUND\nv ") and " -tunnel" in output
    faults = {
        ("", ""): "costs 122",
        ("o 122", "o 121"): "the model costs 122",
        ("-tunnel", "tunnel"): "is violated",
        ("-tunnel", ""): "tunnel has no value",
        ("-tunnel", "x99"): "no variable",
    }
    for (old, new), verdict in faults.items():
        path.write_text(output.replace(old, new))
        assert main(["check", str(EXAMPLE), str(path)]) == bool(old)
        assert verdict in "".join(capsys.readouterr())


@pytest.mark.unsanitized
def test_a_sweep_scores_negative_and_maximised_objectives(capsys, tmp_path):
    (tmp_path / "max.opb.gz").write_bytes(gzip.compress(b"max: 3 a +5 b -1; a + b = 1;"))
    (tmp_path / "some.knf").write_text("p knf 2 1\nk 2 1 -2 0\n")
    (tmp_path / "poor").write_text('grep -q max "$1" && printf "o 2\\ns SATISFIABLE\\nv a -b\\n"')
    solvers = ["--solver=dlmsat", f"--solver=poor=sh {tmp_path / 'poor'} {{plain}}"]
    assert main(["sweep", str(tmp_path), "--out", str(tmp_path / "out"), *solvers]) == 0
    capsys.readouterr()
    main(["report", str(tmp_path / "out"), "--json"])
    runs = json.loads(capsys.readouterr().out)["runs"]
    scores = {(run["solver"], run["cost"], round(run["score"], 3)) for run in runs}
    assert scores == {
        ("dlmsat", "-4", 1),
        ("poor", "-2", 0.714),
        ("dlmsat", None, 1),
        ("poor", None, 0),
    }


@pytest.mark.parametrize("huge", ["1e30", str(10**30), f"{2**63 - 1} d + {2**63 - 1} d + 5"])
def test_huge_numbers_in_the_objective(huge):
    result = solve(io.StringIO(f"min: 7 + {huge} d + 50 a + 1 b + 70 c; a + b + c + d >= 1;"))
    assert (result.status, result.cost, result.value("b")) == ("OPTIMUM FOUND", 8, True)


def test_huge_gaps_between_numbered_names_cost_nothing(tmp_path, capsys):
    (path := tmp_path / "f.opb").write_text("min: +1 x1 +2 x200000000;\n+1 x1 +1 x200000000 >= 1;")
    assert main([str(path), "-q"]) == 30
    assert capsys.readouterr().out == "o 1\ns OPTIMUM FOUND\nv x1 -x200000000\n"


def test_a_long_negative_product_is_stored_in_linear_space(tmp_path):
    product = " ".join(f"x{number}" for number in range(1, 301))
    formula = from_text(f"max: +2.5 {product} -1 x1 -1 x2 +3 ;\n+1 x1 +1 x2 >= 1;")
    formula.write(tmp_path / "f.opb")
    for each in formula, read(tmp_path / "f.opb"):
        result = solve(each)
        assert each.literals < 310 and (result.status, result.cost) == ("OPTIMUM FOUND", 3.5)


def test_a_file_that_stops_within_a_line_is_refused_unless_it_counts_its_constraints():
    cut = "+1 x1 +1 x2 >= 1;\n+9 x1 +9 x2 >= 1"
    with pytest.raises(InputError, match=r"line 2: no ';' closes .* cut short"):
        from_text(cut)
    for text, force in (cut, True), (f"* #constraint= 2\n{cut}", False), (cut.replace(";", ""), 0):
        with pytest.warns(InputWarning, match="cut short"):
            assert len(from_text(text, force=force)) == 2
