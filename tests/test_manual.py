import doctest
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "instances" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
NEEDS = {"fronts.md": ["cpmpy", "dimod", "pulp", "pyomo"], "cpmpy.md": ["cpmpy"]}


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", ["tutorial.md", "recipes.md", "fronts.md", "pysat.md", "cpmpy.md"])
def test_the_examples_run(name, monkeypatch, tmp_path):
    for package in NEEDS.get(name, []):
        pytest.importorskip(package)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    page = ROOT / "docs" / name
    examples = page.read_text().replace("```", "")
    test = doctest.DocTestParser().get_doctest(examples, {}, name, str(page), 0)
    results = doctest.DocTestRunner().run(test)
    assert results.attempted and not results.failed


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
def test_the_recipe_for_minizinc_runs(monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    recipe = (ROOT / "docs" / "fronts.md").read_text().partition("## MiniZinc")[2]
    model, session = re.findall(r"```\w*\n(.*?)```", recipe, re.DOTALL)
    (tmp_path / "load.mzn").write_text(model)
    script = "\n".join(re.findall(r"^\$ (.*)", session, re.MULTILINE))
    done = subprocess.run(script, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert re.sub(r"\$ .*\n", "", session) in done.stdout


def test_every_link_within_the_manual_leads_somewhere():
    links = [
        (page, page.parent / path if path else page, anchor)
        for page in PAGES
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())
    ]
    assert links
    for page, target, anchor in links:
        assert target.exists() and (not anchor or anchor in anchors_of(target)), (page, target)
