"""The commands on LP, MPS and WBO files."""

import json
from decimal import Decimal

import pytest
from program_cases import Case

from dlmsat.cli import main
from dlmsat.common.highs import new_highs

LP = """Maximize
 gain: 3 a + 2.5 n - b + k
Subject To
 room: 2 a + n + b <= 5.5
Bounds
 -1 <= n <= 3
 k = 0.5
Binaries
 a b
Generals
 n
End
"""
MIXED = "Minimize\n cost: 2 n + 3 t\nSubject To\n need: n + 3 t >= 4.1\nGenerals\n n\nEnd\n"
OPEN = MIXED.replace("2 n", "- 2 n")
WBO = "soft: ;\n[2.5] +1 x1 +1 x2 >= 2 ;\n[1] +1 x1 x2 = 0 ;\n"
PRODUCTS = "min: -1.5 x1 x2 +0.25 x3 ;\n+1 x1 x3 +0.5 x2 >= 1 ;\n"


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, **files):
        for name, text in files.items():
            (tmp_path / name.replace("_", ".")).write_text(text)
        status = main(line.split())
        return status, "".join(capsys.readouterr())

    return run


def test_answers_keep_names_units_and_sense(command):
    assert command("-q m.lp", m_lp=LP) == (30, "o 11\ns OPTIMUM FOUND\nv a n=3 -b k=0.5\n")
    answer = json.loads(command("--json m.lp")[1])
    assert (answer["cost"], answer["values"]) == (11, {"a": 1, "n": 3, "b": 0, "k": 0.5})


@pytest.mark.parametrize(
    "text", [LP, MIXED, Case(3).mps(), Case(3, True).mps().replace(" x", " 1"), WBO, PRODUCTS]
)
def test_an_answer_is_checked_and_serves_as_a_start(command, text):
    status, output = command("-q m", m=text)
    assert status == 30 and command("check m out", out=output)[0] == 0
    for start in output, command("--json m")[1]:
        again = json.loads(command("m --json --start out", out=start)[1])
        assert again["cost"] == float(output.split()[1])
        assert again["engine"] == "start"


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ("a n=3 b", "the constraint 'room'"),
        ("a n=4 -b", "upper bound of 3"),
        ("a n=2.5 -b", "not a whole number"),
        ("a n=3 -b k=1", "upper bound of 0.5"),
        ("a n -b", "needs a value"),
        ("a -b", "variable n has no value"),
        ("a n=3 n=2 -b", "n two values"),
        ("a n=2 -b", "costs 8.5"),
    ],
)
def test_wrong_answers(command, values, words):
    status, output = command("check m.lp out", m_lp=LP, out=f"o 11\ns SATISFIABLE\nv {values}\n")
    assert status == 1 and words in output


def test_a_real_value_reads_back_equal(command):
    output = command("-q m.lp", m_lp=MIXED.replace("4.1", "4").replace("3 t\n", "2.25 t\n"))[1]
    assert output.startswith("o 3\n") and output.endswith(f"v n=0 t={4 / 3}\n")


def test_an_unbounded_program(command):
    status, output = command("m.lp", m_lp=OPEN)
    assert status == 40 and "s UNBOUNDED\nv n=" in output and "bound:" not in output
    status, said = command("check m.lp out", out=output)
    assert status == 0 and "NOT CHECKED" in said
    answer = json.loads(command("--json m.lp")[1], parse_constant=pytest.fail)
    assert (answer["status"], answer["lower_bound"]) == ("UNBOUNDED", None)


@pytest.mark.parametrize(
    ("lines", "status", "words"),
    [
        ("n 4.9999999", 0, "costs 10"),
        ("t 2\nn 1e-9", 0, "costs 6"),
        ("t 1", 1, "'need' (n t) is violated by 1.1"),
        ("", 1, "'need'"),
        ("n 5\nm 1", 1, "'m=1' is no variable"),
    ],
)
def test_a_sol_file_is_checked(command, lines, status, words):
    found, said = command("check m.lp x.sol", m_lp=MIXED, x_sol=f"=obj= 1\n{lines}\n")
    assert found == status and words in said


def test_what_highs_writes_is_checked_and_serves_as_a_start(command, tmp_path):
    (tmp_path / "m.lp").write_text(LP)
    highs = new_highs({})
    highs.readModel("m.lp"), highs.run(), highs.writeSolution("x.sol", 0)
    assert command("check m.lp x.sol")[1].endswith("costs 11\n")
    assert "c engine: start" in command("m.lp --start x.sol")[1]


def test_a_minisat_file_cannot_hold_numbers(command, tmp_path):
    status, output = command("--minisat m.lp result", m_lp=LP)
    assert status == 2 and "v a n=3" in output and not (tmp_path / "result").exists()


@pytest.mark.parametrize(("listed", "outcome"), [("4.099999", "optimum"), ("4.0999", "wrong")])
def test_a_sweep_allows_for_floating_point(command, listed, outcome):
    files = {"a_lp": MIXED, "b_lp": OPEN, "best_csv": f"file,best\na.lp,{listed}\n"}
    command("sweep . --out runs --best-costs best.csv", **files)
    runs = json.loads(command("report runs --json")[1])["runs"]
    assert [run["outcome"] for run in runs] == [outcome, "unbounded"]
    assert [run["solved"] for run in runs] == [outcome == "optimum", True]
    assert "UNBOUNDED (" in command("report runs --per-instance")[1]


@pytest.mark.parametrize("text", [LP, Case(0).mps(), WBO, PRODUCTS])
def test_no_output_takes_the_place_of_a_model(command, text, tmp_path):
    status, output = command("f.cnf --proof m", f_cnf="p cnf 1 2\n1 0\n-1 0\n", m=text)
    assert status == 2 and "overwritten" in output and (tmp_path / "m").read_text() == text


def test_a_sweep_takes_them_all(command):
    files = {"a_lp": LP, "b_mps": Case(3).mps(), "c_wbo": WBO, "d_opb": PRODUCTS}
    best = "file,best\na.lp,-11\nc.wbo,1\nd.opb,-1.25\n"
    assert command("sweep . --out runs --best-costs best.csv", **files, best_csv=best)[0] == 0
    status, output = command("report runs --per-instance")
    assert status == 0 and "WRONG" not in output
    rows = {line.split()[0]: line.split()[1:3] for line in output.splitlines() if line.strip()}
    assert rows["a.lp"][0] == "-11" and rows["d.opb"][0] == "-1.25"
    assert all(Decimal(rows[x][0]) == Decimal(rows[x][1]) for x in ("a.lp", "b.mps", "c.wbo"))


@pytest.mark.parametrize("seed", range(40))
def test_all_formats_have_the_optimum_of_brute_force(command, seed):
    case = Case(seed, binary=seed % 2)
    optimum = case.optimum()
    for text in [case.lp(), case.mps(), *[case.opb()] * (seed % 2)]:
        status, output = command("--json m", m=text)
        assert status == (20 if optimum is None else 30)
        assert json.loads(output, parse_float=Decimal)["cost"] == optimum
