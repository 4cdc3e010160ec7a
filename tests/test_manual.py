import doctest
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "instances" / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", ["tutorial.md", "recipes.md", "pysat.md"])
def test_the_examples_run(name):
    page = ROOT / "docs" / name
    examples = page.read_text().replace("```", "")
    test = doctest.DocTestParser().get_doctest(examples, {}, name, str(page), 0)
    results = doctest.DocTestRunner().run(test)
    assert results.attempted and not results.failed


def test_every_link_within_the_manual_leads_somewhere():
    links = [
        (page, page.parent / path if path else page, anchor)
        for page in PAGES
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())
    ]
    assert links
    for page, target, anchor in links:
        assert target.exists() and (not anchor or anchor in anchors_of(target)), (page, target)
