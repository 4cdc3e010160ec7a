import json
import signal
import subprocess
import sys

import pytest

from dlmsat.cli import main
from dlmsat.common.profile import Profile


@pytest.fixture
def vessel(instances):
    return str(instances / "pressure-vessel.toml")


def test_json_and_profile(vessel, capsys, tmp_path):
    assert main(["optimize", vessel, "--json", "--profile", str(tmp_path / "p.json")]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["success"] and answer["maxcv"] <= 1e-4
    assert answer["fun"] == pytest.approx(6059.714, abs=1e-3)
    assert answer["x"][:2] == [0.8125, 0.4375] and answer["variables"]["head"] == 0.4375
    assert Profile.load(tmp_path / "p.json")["objective"][-1] == answer["fun"]


def test_quiet_leaves_out_the_progress(vessel, capsys):
    words = ["optimize", vessel, "--method", "csaga", "--option", "population=4", "--target", "9e3"]
    main(words)
    talkative = capsys.readouterr().out
    main([*words, "--quiet"])
    quiet = capsys.readouterr().out.splitlines()
    assert "evaluations" in talkative and "found by: csaga" in talkative
    assert len(quiet) == 6 and all(line in talkative for line in quiet)


def test_json_has_no_nan(capsys, tmp_path):
    (tmp_path / "m.toml").write_text('minimize = "log(x)"\nvariables = {x = [-2, -1]}')
    main(["optimize", str(tmp_path / "m.toml"), "--json", "--max-evaluations", "99"])
    answer = json.loads(capsys.readouterr().out)
    assert (answer["success"], answer["fun"], answer["x"]) == (False, None, [None])


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["optimize", "missing.toml"], 1, "missing.toml"),
        (["optimize", "VESSEL", "--method", "simplex"], 2, "simplex"),
        (["optimize", "VESSEL", "--option", "anytime"], 2, "NAME=VALUE"),
        (["missing", "-AMPL"], 1, "missing.nl"),
        (["-AMPL"], 2, ".nl file"),
    ],
)
def test_errors_take_one_line(words, status, cause, vessel, capsys):
    assert main([vessel if word == "VESSEL" else word for word in words]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_ctrl_c_prints_the_best_point(vessel):
    words = ["optimize", vessel, "--option", "anytime=true", "--time-limit", "100"]
    with subprocess.Popen(
        [sys.executable, "-m", "dlmsat", *words], stdout=subprocess.PIPE
    ) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        output = child.stdout.read().decode()
    assert child.returncode == 0
    assert "the search was stopped" in output and "radius = " in output
