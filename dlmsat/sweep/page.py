"""A report as one HTML page, which has no script and loads nothing."""

import html
from collections.abc import Iterator
from importlib.resources import files
from string import Template

from dlmsat.common.errors import InputError
from dlmsat.sweep.scores import Report, Track
from dlmsat.sweep.tables import (
    command_table,
    failure_table,
    instance_table,
    track_tables,
    wrong_table,
)
from dlmsat.sweep.text import Table, printable


def escape(text: str) -> str:
    return html.escape(printable(text))


def as_html(table: Table) -> str:
    def row(cells: list[str], tag: str) -> str:
        kinds = ["text"] * table.text_columns + ["number"] * (len(cells) - table.text_columns)
        pairs = zip(kinds, map(escape, cells), strict=True)
        return "<tr>" + "".join(f'<{tag} class="{kind}">{cell}</{tag}>' for kind, cell in pairs)

    if not table.rows:
        return ""
    opening = '<section class="alarm" role="alert">' if table.alarming else "<section>"
    rows = "\n".join([row(table.header, "th"), *(row(cells, "td") for cells in table.rows)])
    return f"{opening}<h3>{escape(table.title)}</h3><table>\n{rows}\n</table></section>"


def track_parts(track: Track, solvers: list[str]) -> Iterator[str]:
    try:
        from dlmsat.sweep.charts import charts, line_styles
    except ImportError:
        raise InputError("--html needs Matplotlib: pip install 'dlmsat[plot]'") from None
    yield f"<h2>{track.title}</h2>"
    yield from map(as_html, track_tables(track))
    yield '<div class="charts">'
    for caption, svg in charts(track, line_styles(solvers)):
        yield f"<figure><figcaption>{escape(caption)}</figcaption>{svg}</figure>"
    yield "</div>"
    yield f"<details><summary>Every instance</summary>{as_html(instance_table(track))}</details>"


def as_page(report: Report, title: str) -> str:
    solvers = list(dict.fromkeys(run.solver.name for run in report.runs))
    parts = [
        as_html(wrong_table(report.runs)),
        *(f'<p class="note">{escape(note)}</p>' for note in report.notes),
        *(part for track in report.tracks for part in track_parts(track, solvers)),
        "<h2>Runs</h2>",
        as_html(failure_table(report.runs)),
        as_html(command_table(report.runs)),
    ]
    template = Template(files(__package__).joinpath("page.html").read_text(encoding="utf-8"))
    return template.substitute(title=escape(title), body="\n".join(parts))
