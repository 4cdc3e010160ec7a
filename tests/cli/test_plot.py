import sys

import pytest

from dlmsat.cli import main
from dlmsat.common.plotting import new_figure
from dlmsat.common.profile import Profile
from dlmsat.task.plot import draw

COLUMNS = ["iteration", "lagrangian", "objective", "false_clauses"]
COLUMNS += ["multiplier_min", "multiplier_mean", "multiplier_max"]
ROWS = [[0, 900, 900, 900, 0, 0, 0], [10, 9, 4, 4, 0, 0.5, 2], [20, 0, 0, 0, 0, 0.75, 3]]


def profile_of(rows, kind="sat", columns=COLUMNS):
    profile = Profile(kind, columns, title=r"$\odd$.cnf")
    for row in rows:
        profile.add(row)
    return profile


def test_the_panels_show_the_columns():
    figure = new_figure()
    draw(profile_of([[*row, 7] for row in ROWS], columns=[*COLUMNS, "cost"]), figure)
    shown = {line.get_label(): list(line.get_ydata()) for ax in figure.axes for line in ax.lines}
    assert shown["L"] == [900, 9, 0]
    assert shown["L − objective"] == [0, 5, 0]
    assert (shown["mean"], shown["cost"]) == ([0, 0.5, 0.75], [7, 7, 7])
    assert [axes.get_yscale() for axes in figure.axes] == ["symlog", "linear", "symlog", "linear"]


def test_the_picture_is_named_after_the_profile(tmp_path):
    profile_of(ROWS).save(tmp_path / "run.json")
    assert main(["plot", str(tmp_path / "run.json")]) == 0
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


def test_a_run_without_samples_in_another_format(tmp_path):
    profile_of([]).save(tmp_path / "run")
    assert main(["plot", str(tmp_path / "run"), "-o", str(tmp_path / "out.svg")]) == 0
    assert "<svg" in (tmp_path / "out.svg").read_text()


@pytest.mark.parametrize(
    ("profile", "out", "status", "cause"),
    [
        (profile_of(ROWS, kind="other"), "out.png", 1, "kind 'other'"),
        (profile_of([], columns=["iteration"]), "out.png", 1, "no column"),
        (profile_of(ROWS), "run.png", 2, "would be overwritten"),
        (profile_of(ROWS), "out.doc", 2, "suffix"),
    ],
)
def test_refusals_lose_nothing(tmp_path, capsys, profile, out, status, cause):
    profile.save(path := tmp_path / "run.png")
    assert main(["plot", str(path), "--out", str(tmp_path / out)]) == status
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [path]
    assert Profile.load(path).rows == profile.rows


def test_without_matplotlib(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    profile_of(ROWS).save(tmp_path / "run.json")
    assert main(["plot", str(tmp_path / "run.json")]) == 1
    assert "needs Matplotlib" in capsys.readouterr().err
