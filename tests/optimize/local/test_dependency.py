"""An installation asks for Uno only where it has a wheel."""

import tomllib

import pytest
from packaging.requirements import Requirement


@pytest.mark.parametrize(
    ("system", "release", "version", "is_wanted"),
    [
        ("linux", "6.6.31-0-lts", "#1-Alpine SMP PREEMPT_DYNAMIC", False),
        ("darwin", "23.6.0", "Darwin Kernel Version 23.6.0: Mon Jul 29 21:14:30 PDT 2024", False),
        ("darwin", "24.1.0", "Darwin Kernel Version 24.1.0: Thu Oct 10 21:03:11 PDT 2024", True),
    ],
)
def test_the_marker_of_unopy(system, release, version, is_wanted, request):
    project = tomllib.loads((request.config.rootpath / "pyproject.toml").read_text())["project"]
    (uno,) = (each for each in map(Requirement, project["dependencies"]) if each.name == "unopy")
    machine = {"sys_platform": system, "platform_release": release, "platform_version": version}
    assert uno.marker.evaluate(machine | {"python_version": "3.12"}) == is_wanted
