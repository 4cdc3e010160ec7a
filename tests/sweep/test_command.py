"""Whole sweeps: resuming, interruptions and bad input."""

import gzip
import os
import resource
import signal
import subprocess
import sys

import psutil
import pytest
from sweep_support import (
    CNF,
    RIGHT,
    WCNF,
    is_gone,
    lines_of,
    report_of,
    solver,
    stored_runs,
    wait_until,
    write,
)

from dlmsat.cli import main
from dlmsat.sweep.store import writing


@pytest.fixture
def words(tmp_path):
    return ["sweep", str(write(tmp_path / "f.cnf", CNF)), "--out", str(tmp_path / "out")]


def test_own_solver_beside_one_that_lies(command, instances, tmp_path):
    packed = tmp_path / "packed.cnf.gz"
    packed.write_bytes(gzip.compress((instances / "uniform-20.cnf").read_bytes()))
    liar = solver("liar", 'grep -q "^p cnf 20 80$" "$1" && echo s UNSATISFIABLE')
    options = ["--solver", "a3=dlmsat --algorithm a3", liar, "--normalise", "--seeds", 2]
    done = command("sweep", packed, "--out", tmp_path, "--jobs", 2, *options)
    assert done.returncode == 0 and "4/4" in done.stderr
    assert "WRONG ANSWERS: 2" in done.stdout and "a3 has a verified model" in done.stdout
    own = [run for run in report_of(tmp_path)["runs"] if run["solver"] == "a3"]
    assert all(run["solved"] and run["engine"] for run in own)
    assert own[0]["flips"] != own[1]["flips"]


def test_only_what_is_new_is_run(words, tmp_path):
    log = tmp_path / "log"
    words += [solver("mock", f"echo $2 >> {log}; {RIGHT}"), "--quiet"]
    assert main([*words, "--seeds", "2"]) == 0
    words[1] = str((tmp_path / "f.cnf").rename(tmp_path / "moved.cnf"))
    assert main([*words, "--seeds", "3"]) == 0
    assert lines_of(log) == ["1", "2", "3"]
    assert main([*words, "--time-limit", "50"]) == 0
    write(tmp_path / "moved.cnf", CNF + "c changed\n")
    assert main([*words, "--time-limit", "50"]) == 0
    assert lines_of(log) == ["1", "2", "3", "1", "1"]
    report = report_of(tmp_path / "out")
    assert len(report["runs"]) == 1 and report["notes"][0].endswith("changed since: 4.")


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_interrupted_sweep_leaves_nothing_and_resumes(words, tmp_path, number, monkeypatch):
    log, stuck, scratch = tmp_path / "log", tmp_path / "stuck", tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    hang_once = f"if [ $2 = 3 -a ! -e {stuck} ]; then sleep 600 & echo $! > {stuck}; wait; fi"
    words += [solver("mock", f"{hang_once}; echo $2 >> {log}; {RIGHT}"), "--seeds", "5"]
    with subprocess.Popen([sys.executable, "-m", "dlmsat", *words]) as sweep:
        wait_until(lambda: lines_of(stuck))
        family = psutil.Process(sweep.pid).children(recursive=True)
        sweep.send_signal(number)
    assert sweep.returncode == (-9 if number == signal.SIGKILL else 130)
    wait_until(lambda: all(is_gone(process.pid) for process in family))
    assert stored_runs(tmp_path / "out") == 2 and not list(scratch.iterdir())
    assert main(words) == 0
    assert lines_of(log) == ["1", "2", "3", "4", "5"]


def test_a_hang_up_of_the_whole_group_ends_in_one_line(words, tmp_path):
    words += [solver("mock", f"echo $$ > {tmp_path}/pid; exec sleep 600"), "--quiet"]
    with subprocess.Popen(
        [sys.executable, "-m", "dlmsat", *words],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    ) as sweep:
        wait_until(lambda: lines_of(tmp_path / "pid"))
        os.killpg(sweep.pid, signal.SIGHUP)
        (line,) = sweep.stderr.readlines()
    assert sweep.returncode == 130 and b"the same command resumes" in line
    assert is_gone(*lines_of(tmp_path / "pid"))


def test_full_disk_keeps_the_finished_runs(command, words, tmp_path):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    log = tmp_path / "log"
    words += [solver("mock", f"echo $2 >> {log}; {RIGHT}"), "--seeds", "20", "--quiet"]
    done = command(*words, preexec_fn=little_room)
    assert done.returncode == 1 and "the same command resumes" in done.stderr
    kept = stored_runs(tmp_path / "out")
    assert 0 < kept == len(lines_of(log)) - 1
    assert main(words) == 0
    assert lines_of(log)[kept + 1 :] == [str(seed) for seed in range(kept + 1, 21)]


def test_listed_costs_stop_runs_and_are_remembered(tmp_path):
    files = [write(tmp_path / name, f"c {name}\n{WCNF}") for name in ("a.wcnf", "b.wcnf")]
    listed = write(tmp_path / "best.csv", "file,best\na.wcnf,3\nb.wcnf,1\n")
    script = "trap 'echo v 10; exit' TERM; echo o 3; case $1 in *a.wcnf) sleep 600 & wait; esac"
    options = ["--out", tmp_path, "--best-costs", listed, "--stop-at-best"]
    assert main(["sweep", solver("mock", f"{script}; echo v 10"), *map(str, files + options)]) == 0
    runs = report_of(tmp_path)["runs"]
    assert [run["score"] for run in runs] == [1, 0.5]
    assert runs[0]["wall_seconds"] < 60  # so the time limit is not what ended it


def test_unreadable_instance_spoils_only_itself(words, tmp_path, capsys):
    words.insert(1, str(write(tmp_path / "bad.cnf", "p cnf 1 1\n1 x 0\n")))
    assert main([*words, solver("mock", RIGHT), "--seeds", "2"]) == 1
    assert capsys.readouterr().err.count("bad.cnf") == 1
    assert stored_runs(tmp_path / "out") == 2


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        (["--solver", "a=no-such-program"], 1, "not an executable program"),
        (["--solver", "a=true", "--solver", "a=false"], 2, "is taken"),
        (["--solver", "a=true 'open"], 2, "no closing quotation"),
        (["--solver", "a="], 2, "has no command"),
        (["--memory-limit", "plenty"], 2, "such as 500M"),
        (["--time-limit", "nan"], 2, "expected seconds"),
        (["--stop-at-best"], 2, "needs --best-costs"),
    ],
)
def test_bad_options_are_refused_before_any_run(words, tmp_path, capsys, options, status, cause):
    assert main([*words, *options]) == status
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_second_sweep_in_a_folder_is_refused(words, tmp_path, capsys):
    with writing(str(tmp_path / "out")):
        assert main(words) == 1
    assert "another sweep" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("change", "cause"),
    [("user_version = 3", "version 3 is unknown"), ("application_id = 0", "not the results")],
)
def test_foreign_store_is_left_alone(words, tmp_path, capsys, change, cause):
    file = tmp_path / "out/results.sqlite"
    with writing(str(file.parent)) as store:
        store.database.execute(f"PRAGMA {change}")
    before = file.read_bytes()
    assert main(words) == main(["report", str(file.parent)]) == 1
    assert capsys.readouterr().err.count(cause) == 2
    assert file.read_bytes() == before
