import math

import numpy as np
import pytest

from dlmsat.cli import main
from dlmsat.common.plotting import new_figure
from dlmsat.common.profile import Profile
from dlmsat.optimize import Model, minimize
from dlmsat.optimize.plot import draw

pytest.importorskip("matplotlib")

MODEL = Model(variables={"x": (0, 4), "y": (-1, 1)}, maximize="x + y", constraints=["x*x <= 9"])
QUICK = {"method": "novel", "options": {"rounds": 1, "stages": 2, "starts": 1, "duration": 5}}


def drawn(path):
    draw(profile := Profile.load(path), figure := new_figure())
    return profile, figure.get_axes()


def test_two_variables_get_a_map_that_leaves_the_search_alone(tmp_path):
    result = minimize(MODEL, profile=tmp_path / "run.json", **QUICK)
    assert result.nfev == minimize(MODEL, **QUICK).nfev
    profile, panels = drawn(tmp_path / "run.json")
    assert [panel.get_title() for panel in panels[:3]] == ["trace", "stage 1", "stage 2"]
    record = profile.details["map"]
    assert panels[2].lines[0].get_xydata().tolist() == record["lines"][2]
    assert record["values"][0][0][-1] == 3  # at x = 4 and y = -1, with the sign of a maximum
    assert np.ravel(record["minima"][-1]) == pytest.approx([3, 1], abs=1e-3)


def test_more_variables_get_the_convergence_alone(tmp_path):
    result = minimize(lambda x: x @ x, [(-1, 2)] * 3, profile=tmp_path / "run.json", **QUICK)
    _, (panel,) = drawn(tmp_path / "run.json")
    assert panel.lines[0].get_ydata()[-1] == result.fun


def test_the_command_draws_around_undefined_points_and_names_damage(tmp_path, capsys):
    path = tmp_path / "run.json"
    minimize(lambda x: x[0] if x[1] > 0 else math.nan, [(-1, 1)] * 2, profile=path, **QUICK)
    assert main(["plot", str(path)]) == 0 and path.with_suffix(".png").stat().st_size > 10_000
    profile = Profile.load(path)
    profile.details["map"]["axes"] = [[0, 1]]
    profile.save(path)
    assert main(["plot", str(path)]) == 1 and "damaged" in capsys.readouterr().err
