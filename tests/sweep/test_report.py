"""Scores worked out on paper, and names that try to be more than text."""

import csv
import json
import re
import sqlite3
from contextlib import closing
from html.parser import HTMLParser

import pytest
from sweep_support import report_of, write

from dlmsat.cli import main
from dlmsat.sweep.instances import Instance
from dlmsat.sweep.result import Outcome, Result, Run
from dlmsat.sweep.solver import Rules, parse_solver
from dlmsat.sweep.store import writing

RULES = Rules(time_limit=10, grace=1, memory_limit=None, maxsat=False, stop_at_best=False)

# solver, instance, seed, outcome, seconds, cost
SAT = [
    ("a", "x/one.cnf", 1, "satisfiable", 1, None),
    ("a", "x/one.cnf", 2, "satisfiable", 3, None),
    ("a", "y/two.cnf", 1, "timeout", 10, None),
    ("a", "y/two.cnf", 2, "unsatisfiable", 8, None),
    ("b", "x/one.cnf", 1, "unsatisfiable", 0.1, None),
    ("b", "x/one.cnf", 2, "crash", 0.1, None),
    ("b", "y/two.cnf", 1, "unsatisfiable", 4, None),
    ("b", "y/two.cnf", 2, "unsatisfiable", 4, None),
]
MAXSAT = [
    ("a", "z/p.wcnf", 1, "satisfiable", 2, "3"),
    ("a", "z/q.wcnf", 1, "satisfiable", 2, "19"),
    ("b", "z/p.wcnf", 1, "optimum", 1, "7"),
    ("b", "z/q.wcnf", 1, "optimum", 1, "9"),
]


def store_runs(folder, rows):
    with writing(str(folder)) as store:
        for name, file, seed, outcome, seconds, cost in rows:
            run = Run(parse_solver(f"{name}=true", RULES), Instance(f"/{file}", file), seed, None)
            trace = json.dumps([[seconds / 4, "50"], [seconds / 2, cost]] if cost else [])
            usage = 0, seconds, seconds, 2**20
            store.enter([run.solver], [run.instance])
            weighted, engine = file.endswith(".wcnf"), f"engine{seed}"
            store.add(
                run, Result(weighted, Outcome(outcome), "", cost, *usage, engine, 5, trace, "")
            )
    return folder


@pytest.fixture
def folder(tmp_path):
    return store_runs(tmp_path / "out", SAT + MAXSAT)


def test_sat_figures(folder):
    track = report_of(folder)["tracks"]["SAT"]
    a, b = track["solvers"].values()
    assert (a["solved"], a["par2"], a["wrong"]) == (1.5, (1 + 3 + 20 + 8) / 4, 0)
    assert a["spread"] == {"solved": [1, 2], "par2": [5.5, 10.5]}
    assert a["engines"] == {"engine1": 1, "engine2": 2}
    assert a["families"]["y"]["solved"] == 0.5
    assert (b["solved"], b["par2"], b["wrong"], b["failed"]) == (1, 12, 1, 1)


def test_the_virtual_best_takes_each_instance_from_the_best_solver(tmp_path):
    honest = [row for row in SAT + MAXSAT if row[4:] not in [(0.1, None), (1, "7")]]
    honest += [
        ("b", "x/one.cnf", 1, "timeout", 10, None),
        ("b", "z/p.wcnf", 1, "timeout", 10, None),
    ]
    tracks = report_of(store_runs(tmp_path, honest))["tracks"]
    best = tracks["SAT"]["virtual_best"]
    assert (best["solved"], best["par2"], tracks["MAX-SAT"]["virtual_best"]["score"]) == (2, 3, 1)


@pytest.mark.parametrize("options", [[], ["--match", "y/*"], ["--virtual-best", "a", "b"]])
def test_a_solver_with_a_wrong_answer_leaves_the_virtual_best(folder, options):
    report = report_of(folder, *options)
    for track in report["tracks"].values():
        assert track["virtual_best"] == track["solvers"]["a"]
    assert "Left out of the virtual best for wrong answers: b." in report["notes"]


def test_maxsat_figures(folder):
    track = report_of(folder)["tracks"]["MAX-SAT"]
    a, b = track["solvers"]["a"], track["solvers"]["b"]
    assert (a["score"], a["best_reached"], a["par2"]) == (0.75, 1, (1 + 20) / 2)
    assert (b["score"], b["wrong"], b["proved"]) == (0.5, 1, 1)


def test_listed_costs_set_the_bar_unless_beaten(folder, tmp_path):
    listed = write(tmp_path / "best.csv", "file,best\nz/p.wcnf,5\nq.wcnf,4\n")
    solvers = report_of(folder, "--best-costs", listed)["tracks"]["MAX-SAT"]["solvers"]
    assert solvers["a"]["score"] == (1 + 5 / 20) / 2
    assert solvers["b"]["wrong"] == 2


def test_subsets(folder):
    alone = report_of(folder, "--solvers", "b", "--match", "x/*")["tracks"]
    assert list(alone) == ["SAT"] and list(alone["SAT"]["solvers"]) == ["b"]
    assert alone["SAT"]["solvers"]["b"]["wrong"] == 1  # refuted by a solver that is not shown
    track = report_of(folder, "--virtual-best", "b")["tracks"]["SAT"]
    assert track["virtual_best"] is None
    assert main(["report", str(folder), "--solvers", "c"]) == 2


def test_unfinished_sweep_compares_common_instances(tmp_path):
    report = report_of(store_runs(tmp_path, SAT[:6]))
    assert report["tracks"]["SAT"]["instances"] == 1
    assert report["notes"][0] == "Instances left out because some solver has not run them: 1."


def test_markdown(folder, capsys):
    assert main(["report", str(folder), "--markdown", "--per-instance"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert "| x/one.cnf | 2.00 | WRONG | 2.00 |" in lines
    assert "| y/two.cnf | - (1/2) | 4.00 | - (1/2) |" in lines
    assert "| z/q.wcnf | 9 | 19 | 9 (0.500 s) | 19 |" in lines
    assert "| a | 1.5 (1..2) | 8.00 (5.50..10.50) | 1 | 0.5 | 0 | 0 | 1 |" in lines


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, text):
        self.texts.append(text)


def test_colours_and_scatter_plots(tmp_path, monkeypatch):
    charts = pytest.importorskip("dlmsat.sweep.charts", exc_type=ImportError)
    colours, captions = set(), []

    def render(caption, draw, *subject):
        draw(axes := charts.new_figure().subplots(), *subject)
        captions.append(caption)
        if legend := axes.get_legend():
            pairs = zip(legend.get_texts(), legend.get_lines(), strict=True)
            colours.update((name.get_text(), line.get_color()) for name, line in pairs)
        return caption, ""

    monkeypatch.setattr(charts, "render", render)
    rows = [
        ("a", "f.cnf", 1, "satisfiable", 1, None),
        ("b", "f.cnf", 1, "satisfiable", 2, None),
        ("a", "f.wcnf", 1, "timeout", 10, None),
        ("b", "f.wcnf", 1, "satisfiable", 1, "3"),
    ]
    assert main(["report", str(store_runs(tmp_path, rows)), "--html"]) == 0
    assert sorted(name for name, _ in colours) == ["a", "b", "virtual best"]
    assert len({colour for _, colour in colours}) == 3
    assert sum(caption.startswith("Scatter") for caption in captions) == 1


def test_a_report_on_standard_output_stands_alone(folder, tmp_path, capfd):
    assert main(["report", str(folder), "--csv", "/dev/stdout"]) == 0
    assert len(capfd.readouterr().out.splitlines()) == 1 + len(SAT + MAXSAT)


def test_a_report_replaces_no_input(folder, tmp_path):
    listed = write(tmp_path / "best.csv", "file,best\nz/p.wcnf,5\n")
    (tmp_path / "link").symlink_to(folder / "results.sqlite")
    for victim in (listed, tmp_path / "link", write(tmp_path / "f.cnf", "1 0")):
        assert main(["report", str(folder), "--best-costs", str(listed), "--csv", str(victim)]) == 2


def test_names_stay_text(tmp_path, capsys):
    pytest.importorskip("matplotlib")
    names = {"a": "<script>$\\x$</script>", "b": "=1+1|\x1b[2J"}
    rows = [(names[name], f"@<img src=x>{file[2:]}", *rest) for name, file, *rest in MAXSAT]
    folder = store_runs(tmp_path, rows)
    assert main(["report", str(folder), "--html", "--csv", str(tmp_path / "runs.csv")]) == 0
    assert "\x1b" not in capsys.readouterr().out

    text = (folder / "report.html").read_text()
    page = Page(text)
    assert not {"script", "img", "link"} & set(page.tags) and not re.search('href="[^#]', text)
    assert names["a"] in page.texts and page.tags.count("svg") == 6

    with open(tmp_path / "runs.csv") as file:
        rows = list(csv.DictReader(file))
    assert {row["solver"] for row in rows} == {names["a"], "'=1+1|\\x1b[2J"}
    assert all(row["instance"].startswith("'@") for row in rows)


def test_a_store_of_version_1_is_read_as_it_is_and_upgraded_by_a_sweep(folder):
    before = report_of(folder)
    with closing(sqlite3.connect(folder / "results.sqlite")) as database:
        database.executescript("ALTER TABLE runs DROP COLUMN margin; PRAGMA user_version = 1")
    content = (folder / "results.sqlite").read_bytes()
    assert report_of(folder) == before and (folder / "results.sqlite").read_bytes() == content
    store_runs(folder, [("a", "z/r.wcnf", 1, "optimum", 1, "4")])
    assert report_of(folder)["runs"][:-1] == before["runs"]


@pytest.mark.parametrize(("other", "solved"), [("satisfiable", ["a"]), ("optimum", ["b"])])
def test_a_claim_of_unboundedness_counts_unless_an_optimum_stands(tmp_path, other, solved):
    rows = [("a", "p.wcnf", 1, "unbounded", 1, "0"), ("b", "p.wcnf", 1, other, 1, "-5")]
    runs = report_of(store_runs(tmp_path / "out", rows), "--html")["runs"]
    assert [run["solver"] for run in runs if run["score"] == 1 and run["solved"]] == solved
