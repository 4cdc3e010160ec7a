"""The benchmarks still load, and those that reach into the solver still give right answers."""

import importlib
import json
import re
import runpy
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
    pages.append(ROOT / "scripts" / "benchmarks" / "ablations.md")
    text = " ".join(page.read_text() for page in pages)
    assert set(re.findall(r"python -m (scripts[\w.]+)", text)) == set(COMMANDS)


def test_every_variant_of_the_sat_ablation_solves_an_easy_formula(instances):
    rows = table_of("sat.ablation", instances / "uniform-20.cnf", "--seeds", 1)
    assert {"nothing", "walk", "simplification"} < rows.keys()
    assert {cells[0] for cells in rows.values()} == {"1 of 1"}


@pytest.fixture
def mixed(tmp_path):
    """The optimum is 3.5, so every run ends with a gap of 40% to the cost that is listed."""
    (folder := tmp_path / "mixed").mkdir()
    (folder / "one.lp").write_text(
        "Minimize\n x + 2 n\nst\n x + n >= 2.5\n x <= 2\nGeneral\n n\nEnd"
    )
    (folder / "best-costs.csv").write_text("file,best\none.lp,2.1\n")
    return folder


def test_the_gate_scores_a_run_by_its_gap(mixed):
    rows = table_of("gate", mixed.parent, "--sets", "mixed", "--seeds", 1)
    assert rows["mixed"][3] == "0.4"


def test_the_simulation_gives_the_true_gap_on_any_number_of_cores(mixed):
    assert table_of("scaling", mixed.parent, "one", "--cores", 1, 4)["one"] == ["40.0%"] * 2


def test_a_peer_is_scored_by_its_last_cost(mixed):
    rows = table_of("gaps", mixed, "--at", 9, "--peer", "dear=printf 'o 9\\no 8.4\\n'")
    assert (rows["Mean gap at 9 s"], rows["Best at 9 s"]) == (["40.0%", "75.0%"], ["1", "0"])


def test_a_stored_run_is_read_at_any_earlier_time(mixed):
    peer, store = "absent {file}", mixed / "runs"
    store.write_text(json.dumps([peer, "one.lp", 1, 60, [[[2, 8.4], [6, 4.2]], [], 0]]) + "\n")
    rows = table_of("gaps", mixed, "--at", 4, 10, "--peer", f"slow={peer}", "--store", store)
    assert (rows["Mean gap at 4 s"][1], rows["Mean gap at 10 s"][1]) == ("75.0%", "50.0%")
    assert rows["Integral at 10 s"][1] == "70.0%"  # 2 s at 100%, 4 s at 75% and 4 s at 50%


def test_a_run_that_beats_the_listed_cost_sets_the_best(mixed):
    (mixed / "best-costs.csv").write_text("file,best\none.lp,9\n")
    rows = table_of("gaps", mixed, "--at", 9, "--seeds", 1, "--peer", "dear=echo o 7")
    assert rows["Mean gap at 9 s"] == ["0.0%", "50.0%"]


def test_two_threads_tie_with_one_where_both_are_optimal(mixed):
    assert table_of("threads", mixed, "--seeds", 1)["All"] == ["1", *["0 : 0", "0.00%"] * 2]


def test_the_gaps_are_drawn(mixed):
    pytest.importorskip("matplotlib")
    table_of("gaps", mixed, "--at", 9, "--seeds", 1, "--plot", mixed / "gaps.svg", "One program")
    assert "One program" in (mixed / "gaps.svg").read_text()


def test_dlmsat_and_highs_reach_a_known_optimum(instances):
    rows = table_of("linear.peers", instances / "projects-12.opb", "--highs", "--seeds", 1)
    assert list(rows.values()) == [["122", "122"], ["1", "1"], ["1", "1"]]


def test_a_missing_file_is_named_in_one_line():
    done = run("sat.partner_alone", "cadical", "absent.cnf", 1)
    assert done.returncode == 1 and "absent.cnf" in done.stderr and done.stderr.count("\n") == 1
