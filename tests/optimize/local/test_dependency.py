"""An installation asks for Uno only where it has a wheel."""

import ast
import platform

import pytest
from packaging.requirements import Requirement


@pytest.mark.parametrize(
    ("libc", "version", "is_wanted"),
    [
        ("glibc", "#1 SMP PREEMPT_DYNAMIC Debian", True),
        ("", "#1-Alpine SMP PREEMPT_DYNAMIC", False),
        ("", "Darwin Kernel Version 23.6.0: Mon Jul 29 21:14:30 PDT 2024", False),
        ("", "Darwin Kernel Version 24.1.0: Thu Oct 10 21:03:11 PDT 2024", True),
    ],
)
def test_the_marker_of_unopy(libc, version, is_wanted, request, monkeypatch):
    script = ast.parse((request.config.rootpath / "setup.py").read_text())
    (function,) = (each for each in script.body if getattr(each, "name", None) == "uno")
    exec(ast.unparse(function), names := {"platform": platform})
    monkeypatch.setattr(platform, "libc_ver", lambda: (libc, ""))
    (uno,) = map(Requirement, names["uno"]())
    assert uno.marker.evaluate({"platform_version": version, "python_version": "3.12"}) == is_wanted
