"""``dlmsat FILE`` on plain formulas."""

import csv
import json
import resource
import signal
import subprocess
import sys

import pytest
from plain_formulas import dimacs, pigeons, random_clauses, satisfies

import dlmsat
from dlmsat.task.settings import PARAMETERS

EASY = random_clauses(60, 200)


@pytest.fixture
def easy(tmp_path):
    (tmp_path / "easy.cnf").write_text(dimacs(EASY))
    return tmp_path / "easy.cnf"


@pytest.fixture
def hopeless(tmp_path):
    (tmp_path / "hopeless.cnf").write_text(dimacs(random_clauses(600, 3000)))
    return tmp_path / "hopeless.cnf"


def model_in(output):
    words = [word for line in output.splitlines() if line[0] == "v" for word in line.split()[1:]]
    assert words[-1] == "0"
    return [int(word) for word in words[:-1]]


def heed_hang_ups():
    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests may run under nohup


def launch(*words):
    line = [sys.executable, "-m", "dlmsat", *map(str, words)]
    return subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=heed_hang_ups
    )


def test_satisfiable(command, easy):
    done = command(easy)
    assert (done.returncode, done.stderr) == (10, "")
    assert {line[:2] for line in done.stdout.splitlines()} == {"c ", "s ", "v "}
    assert {"s SATISFIABLE", "c engine: dlm"} <= set(done.stdout.splitlines())
    assert satisfies(model_in(done.stdout), EASY)


def test_unsatisfiable_from_standard_input(command):
    done = command("-", "--quiet", input=dimacs(pigeons(6)))
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")


def test_json_repeats_the_python_call(command, easy):
    done = command(easy, "--json", "--algorithm", "a3", "--seed", 5, "--step", "1/16")
    printed = json.loads(done.stdout)
    result = dlmsat.solve(easy, algorithm="a3", seed=5, step=1 / 16)
    assert printed.pop("seconds") > 0
    assert list(printed) == ["status", "model", "cost", "engine", "seed", "flips", "iterations"]
    assert printed == {name: getattr(result, name) for name in printed}


@pytest.mark.parametrize(
    "limit", [("--max-flips", 1000), ("--time-limit", 0.3), ("--time-limit", 0)]
)
def test_limits_give_unknown(command, hopeless, limit):
    done = command(hopeless, *limit)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "s UNKNOWN")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU])
@pytest.mark.parametrize("algorithm, cue", [("a3", "c formula"), ("auto", "c partner")])
def test_signals_end_with_the_statistics(hopeless, number, algorithm, cue):
    with launch(hopeless, "--algorithm", algorithm) as process:
        assert any(line.startswith(cue) for line in process.stdout)
        process.send_signal(number)
        rest, errors = process.stdout.read(), process.stderr.read()
    assert (process.returncode, errors, rest.splitlines()[-1]) == (0, "", "s UNKNOWN")
    assert "c flips: " in rest


def test_progress_is_shown_and_a_closed_pipe_ends_quietly(hopeless):
    with launch(hopeless, "--algorithm", "dlm") as process:
        assert any(line.startswith("c progress: ") for line in process.stdout)
        process.stdout.close()
        assert process.stderr.read() == ""
    assert process.returncode == 141


def test_an_earlier_answer_serves_as_the_start(command, easy, tmp_path):
    first = command(easy).stdout
    (tmp_path / "answer").write_text(first)
    second = command(easy, "--start", tmp_path / "answer", "--seed", 9, "--algorithm", "a2").stdout
    assert model_in(second) == model_in(first)
    assert "c flips: 0" in second


@pytest.mark.parametrize(
    "words, status, cause",
    [
        (["--seed", "-1"], 2, "--seed"),
        (["--algorithm", "a3", "--step", "1/0"], 2, "--step"),
        (["--algorithm", "a3", "--scale-ratio", "0.5"], 2, "scale_ratio"),
        (["--time-limit", "nan"], 2, "--time-limit"),
        (["--start", "no-such-file"], 1, "no-such-file"),
        (["--profile", "no-such-folder/run.json"], 1, "no-such-folder"),
    ],
)
def test_mistakes_get_one_line(command, easy, words, status, cause):
    done = command(easy, *words)
    assert (done.returncode, done.stderr.count("\n")) == (status, 1)
    assert cause in done.stderr


def test_an_output_never_overwrites_the_input(command, easy):
    assert command(easy, "--proof", easy).returncode == 2
    assert easy.read_text() == dimacs(EASY)


@pytest.mark.unsanitized
def test_running_out_of_memory_gets_one_line(command):
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28))

    done = command("-", input="p cnf 268435455 1\n1 2 0\n", preexec_fn=limit_memory)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "out of memory" in done.stderr


def test_a_model_that_is_nearly_all_gaps_is_not_listed(command):
    text = "p cnf 20000000 1\n1 20000000 0\n"
    done = command("-", "--json", input=text)
    assert (done.returncode, done.stdout) == (1, "") and "20000000 variables" in done.stderr
    assert command("-", "--no-model", input=text).returncode == 10


def test_help_and_version(command):
    text = command("--help").stdout
    assert all(f"--{name.replace('_', '-')}" in text for name in PARAMETERS)
    assert command("--version").stdout == f"dlmsat {dlmsat.__version__}\n"


def test_awkward_files_get_their_listed_status(command, shared):
    with open(shared / "inputs" / "expected.tsv") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if ".cnf" in row["file"]]
    assert rows
    for row in rows:
        done = command(shared / "inputs" / row["file"])
        assert done.returncode == int(row["exit"]), row
        assert ("warning" in done.stderr) == ("warns" in row["right answer"]), row
        if row["right answer"].startswith("model -1 2 3"):
            assert model_in(done.stdout) == [-1, 2, 3]
