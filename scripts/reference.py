"""Write docs/api.md from the public docstrings. With --check, fail if it is out of date."""

import argparse
import inspect
import re
import sys
from collections.abc import Iterator
from importlib import import_module
from itertools import groupby
from pathlib import Path
from typing import Any

PAGE = Path(__file__).parents[1] / "docs" / "api.md"
MODULES = ["", ".solvers", ".maxsat", ".cpmpy", ".pulp", ".dimod", ".optimize", ".network", ".qmf"]
SECTIONS = ("Args:", "Attributes:", "Raises:", "Returns:")


def markdown(docstring: str) -> Iterator[str]:
    """The paragraphs, with sections as lists and examples as code."""
    text = re.sub(r":\w+:`~?([^`]*)`", r"`\1`", inspect.cleandoc(docstring)).replace("``", "`")
    for is_example, paragraphs in groupby(text.split("\n\n"), lambda each: each.startswith(">>>")):
        if is_example:
            yield "\n".join(["```python", *paragraphs, "```"])
            continue
        for paragraph in paragraphs:
            heading, _, body = paragraph.partition("\n")
            if heading in SECTIONS:
                items = re.sub(r"(?m)^ {4}(?! )(?:([\w*, ]+): )?", as_item, body)
                paragraph = f"{heading}\n\n{re.sub(r'(?m)^ {8}', '  ', items)}"
            yield paragraph


def as_item(match: re.Match[str]) -> str:
    return f"- `{match[1]}`: " if match[1] else "- "


def signature(thing: Any) -> str:
    """Without annotations, which the text says in words."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return ""
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare))


def entry(name: str, thing: Any, level: int) -> Iterator[str]:
    yield f"{'#' * level} {name}"
    if arguments := signature(thing):
        yield f"`{name.rpartition('.')[2]}{arguments}`"
    yield from markdown(thing.__doc__ or "")
    for member, value in vars(thing).items() if inspect.isclass(thing) else ():
        is_described = callable(value) or inspect.isdatadescriptor(value)
        if is_described and not member.startswith("_") and is_own(value.__doc__):
            yield from entry(f"{name}.{member}", value, level + 1)


def is_own(docstring: str | None) -> bool:
    return bool(docstring) and not str(docstring).startswith("Alias for field")


def page() -> Iterator[str]:
    yield "# API reference\n\n`python scripts/reference.py` writes this page from the docstrings."
    for module in (import_module(f"dlmsat{name}") for name in MODULES):
        yield f"## {module.__name__}"
        yield from markdown(module.__doc__ or "")
        for name in module.__all__:
            thing = getattr(module, name)
            is_partner = "_partner_name" in vars(thing)  # there is one for each of PySAT's solvers
            if thing.__module__.startswith("dlmsat") and not is_partner:
                yield from entry(name, thing, 3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    text = "\n\n".join(page()) + "\n"
    if not parser.parse_args().check:
        PAGE.write_text(text)
    elif PAGE.read_text() != text:
        sys.exit("docs/api.md is out of date; run python scripts/reference.py")


if __name__ == "__main__":
    main()
