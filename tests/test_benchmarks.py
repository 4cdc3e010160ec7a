"""The benchmarks still load, and those that reach into the solver still give right answers."""

import importlib
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OPTIONAL_PEERS = ("nlopt", "ortools", "pyscipopt")
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path.read_text()
    for path in sorted(ROOT.glob("scripts/benchmarks/**/[!_]*.py"))
}
COMMANDS = [name for name, source in SOURCES.items() if "\ndef main(" in source]

pytestmark = pytest.mark.unsanitized


@pytest.fixture(autouse=True)
def from_the_root_without_peers(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    for peer in OPTIONAL_PEERS:
        monkeypatch.setitem(sys.modules, peer, None)


def run(name, *words):
    command = [sys.executable, "-m", f"scripts.benchmarks.{name}", *map(str, words)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120)


def table_of(name, *words):
    """The cells of each row, by its first."""
    done = run(name, *words)
    assert done.returncode == 0, done.stderr
    rows = [line[2:-2].split(" | ") for line in done.stdout.splitlines()[2:]]
    return {row[0]: row[1:] for row in rows}


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
@pytest.mark.parametrize("name", SOURCES)
def test_a_module_imports_and_a_command_prints_its_help(name, monkeypatch, capsys):
    summary = importlib.import_module(name).__doc__.splitlines()[0]
    assert summary
    if name in COMMANDS:
        monkeypatch.setattr(sys, "argv", [name, "--help"])
        with pytest.raises(SystemExit) as ending:
            runpy.run_module(name, run_name="__main__", alter_sys=True)
        printed = capsys.readouterr().out
        assert ending.value.code == 0 and f"python -m {name}" in printed and summary in printed


def test_the_manual_names_every_command_and_no_other():
    pages = [ROOT / "instances" / "README.md", *ROOT.glob("docs/results/*.md")]
    text = " ".join(page.read_text() for page in pages)
    assert set(re.findall(r"python -m (scripts[\w.]+)", text)) == set(COMMANDS)


def test_every_variant_of_the_sat_ablation_solves_an_easy_formula(instances):
    rows = table_of("sat.ablation", instances / "uniform-20.cnf", "--seeds", 1)
    assert {"nothing", "walk", "simplification"} < rows.keys()
    assert {cells[0] for cells in rows.values()} == {"1 of 1"}


def test_a_counted_run_ends_at_its_limit_and_is_scored(instances, tmp_path):
    (tmp_path / "cuts").mkdir()
    shutil.copy(instances / "max-cut-30.wcnf", tmp_path / "cuts")
    # The optimum is 45, so `dlm` never reaches this cost, and scores (22 + 1) / (45 + 1).
    (tmp_path / "best-costs.csv").write_text("file,best\ncuts/max-cut-30.wcnf,22\n")
    assert table_of("maxsat.engine_scores", tmp_path, "--work", "3e6")["cuts"][0] == "0.500"


def test_dlmsat_and_highs_reach_a_known_optimum(instances):
    rows = table_of("linear.peers", instances / "projects-12.opb", "--highs", "--seeds", 1)
    assert list(rows.values()) == [["122", "122"], ["1", "1"], ["1", "1"]]


def test_a_missing_file_is_named_in_one_line():
    done = run("sat.partner_alone", "cadical", "absent.cnf", 1)
    assert done.returncode == 1 and "absent.cnf" in done.stderr and done.stderr.count("\n") == 1
