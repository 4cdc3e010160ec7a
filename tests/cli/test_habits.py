"""What scripts written for Kissat, CaDiCaL and MiniSat type, and what people mistype."""

import json
from pathlib import Path

import drat
import pytest
from plain_formulas import dimacs, pigeons, random_clauses

from dlmsat.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("sat.cnf").write_text("p cnf 2 2\n1 2 0\n-1 0\n")
    Path("unsat.cnf").write_text(dimacs(pigeons(3)))
    Path("hard.cnf").write_text(dimacs(random_clauses(600, 3000)))
    return lambda words: (main(words.split()), *capsys.readouterr())


@pytest.mark.parametrize(
    ("words", "status", "output"),
    [
        ("-q sat.cnf", 10, "s SATISFIABLE\nv -1 2 0\n"),
        ("solve sat.cnf -q", 10, "s SATISFIABLE\nv -1 2 0\n"),
        ("-qn sat.cnf", 10, "s SATISFIABLE\n"),
        ("-q -n --maxsat sat.cnf", 30, "o 0\ns OPTIMUM FOUND\n"),
        ("-q -t 0 hard.cnf", 0, "s UNKNOWN\n"),
        ("-q --time=0 hard.cnf", 0, "s UNKNOWN\n"),
    ],
)
def test_short_options(run, words, status, output):
    assert run(words) == (status, output, "")


def test_json_without_the_model(run):
    assert json.loads(run("sat.cnf --json -n")[1])["model"] is None


def test_the_second_file_is_the_proof(run):
    assert run("unsat.cnf -q proof")[0] == 20
    assert drat.accepts(pigeons(3), Path("proof").read_text())


@pytest.mark.parametrize(
    ("words", "result", "checked"),
    [("sat.cnf", "SAT\n-1 2 0\n", 0), ("unsat.cnf", "UNSAT\n", 3), ("hard.cnf -t 0", "INDET\n", 3)],
)
def test_minisat_result_files(run, words, result, checked):
    run(f"--minisat {words} result")
    assert Path("result").read_text() == result
    assert run(f"check {words.split()[0]} result")[0] == checked


def test_a_long_model_is_one_line_of_the_result_file(run):
    run("generate planted -n 200 -m 400 -o long.cnf")
    run("--minisat long.cnf result")
    _, model = Path("result").read_text().splitlines()
    assert [abs(int(word)) for word in model.split(" ")] == [*range(1, 201), 0]


@pytest.mark.parametrize(
    ("output", "status", "cause"),
    [
        ("SAT\n-1\n2 0\nWARNING: FPU\nSATISFIABLE\n", 0, "VERIFIED"),
        ("SAT\n1 2 0\n", 1, "clause 2"),
        ("SAT\n-1 2 0\nUNSAT\n", 1, "says both"),
        ("restarts : 1\n\nSATISFIABLE\n", 3, "result file"),
    ],
)
def test_checking_minisat(run, output, status, cause):
    Path("output").write_text(output, encoding="utf-32")
    actual, *printed = run("check sat.cnf output")
    assert actual == status and cause in "".join(printed)


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        ("--timeout 5 sat.cnf", "mean --time-limit?"),
        ("--time_limit=5 sat.cnf", "mean --time-limit?"),
        ("sat.cnf --alg a3", "mean --algorithm?"),
        ("sat.cnf --algorithm gredy", "greedy"),
        ("chek sat.cnf output", "mean dlmsat check?"),
        ("swep sat.cnf --out results", "mean dlmsat sweep?"),
        ("help", "mean dlmsat --help?"),
        ("sweep sat.cnf --output results", "required: --out"),
        ("generate coloring", "uniform-colouring"),
        ("generate planted --varaibles 9", "mean --variables?"),
        ("sat.cnf --zzz", "unrecognized arguments: --zzz"),
        ("sat.cnf one --proof other", "--proof names another"),
    ],
)
def test_mistakes_get_a_hint(run, words, hint):
    status, _, errors = run(words)
    assert (status, errors.count("\n")) == (2, 1) and hint in errors


def test_a_file_may_be_named_nearly_as_a_command(run):
    Path("sat.cnf").rename("chek")
    assert run("chek")[0] == 10


def test_help_begins_with_the_everyday(command):
    text = command("--help").stdout
    places = [text.index(part) for part in ("examples:", "--quiet", "--algorithm", "--tabu-length")]
    assert places == sorted(places)
