"""The commands on LP, MPS and WBO files."""

import json
from decimal import Decimal

import pytest
from program_cases import Case

from dlmsat.cli import main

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
    "text", [LP, Case(3).mps(), Case(3, True).mps().replace(" x", " 1"), WBO, PRODUCTS]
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
        ("a n=4 -b", "not a value that n can have"),
        ("a n=2.5 -b", "not a value that n can have"),
        ("a n=3 -b k=1", "not a value that k can have"),
        ("a n -b", "needs a value"),
        ("a -b", "variable n has no value"),
        ("a n=3 n=2 -b", "n two values"),
        ("a n=2 -b", "costs 8.5"),
    ],
)
def test_wrong_answers(command, values, words):
    status, output = command("check m.lp out", m_lp=LP, out=f"o 11\ns SATISFIABLE\nv {values}\n")
    assert status == 1 and words in output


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
