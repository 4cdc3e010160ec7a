"""Say who won a sweep, finished or not.

examples:
  dlmsat report results --per-instance
  dlmsat report results --html results.html --csv runs.csv
"""

import argparse
import os
import sys

from dlmsat.cli.arguments import add_shared
from dlmsat.common.errors import UsageError
from dlmsat.common.files import is_standard_output, replacing, require_outputs
from dlmsat.common.kinds import TABLE
from dlmsat.sweep.export import as_json, write_csv
from dlmsat.sweep.page import as_page
from dlmsat.sweep.scores import Report, make_report
from dlmsat.sweep.store import FILE_NAME
from dlmsat.sweep.tables import report_tables
from dlmsat.sweep.text import as_markdown, as_text, markdown_text, printable


def add_best_costs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--best-costs", metavar="CSV", help="known costs, in columns file and best")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="DIR", help="the --out of a sweep")
    add("--solvers", nargs="+", default=(), metavar="NAME", help="report on these only")
    add("--virtual-best", nargs="+", default=(), metavar="NAME", help="of these (default: all)")
    add("--match", nargs="+", default=(), metavar="GLOB", help="report on these instances only")
    add_best_costs(parser)
    add("--per-instance", action="store_true", help="add each instance's median time or cost")
    add("--markdown", action="store_true", help="print the tables as Markdown")
    add_shared(parser, "json")
    add("--csv", nargs="?", const="-", metavar="FILE", help="write a row for each run, or print it")
    add(
        "--html",
        nargs="?",
        const="",
        metavar="FILE",
        help="write a page (default: DIR/report.html)",
    )


def print_tables(report: Report, *, markdown: bool = False, per_instance: bool = False) -> None:
    tables = report_tables(report, per_instance=per_instance)
    notes = map(markdown_text if markdown else printable, report.notes)
    print(*map(as_markdown if markdown else as_text, tables), *notes, sep="\n\n")


def write_files(report: Report, folder: str, csv: str | None, html: str | None) -> None:
    if csv == "-":
        write_csv(report, sys.stdout)
    elif csv is not None:
        with replacing(csv, kind=TABLE) as file:
            write_csv(report, file)
    if html is not None:
        page = as_page(report, os.path.basename(os.path.abspath(folder)))
        with replacing(html) as file:
            file.write(page)
        if not is_standard_output(html):
            print(f"dlmsat: wrote {html}", file=sys.stderr)


def run(arguments: argparse.Namespace) -> int:
    folder, csv, html = arguments.folder, arguments.csv or None, arguments.html
    printed = is_standard_output(csv) + is_standard_output(html)
    if arguments.markdown + arguments.json + printed > 1:
        raise UsageError("only one of --markdown, --json, --csv and --html can be printed")
    if any(os.path.basename(path or "").startswith(FILE_NAME) for path in (csv, html)):
        raise UsageError(f"a report must not take the place of {FILE_NAME}")
    report = make_report(
        folder,
        best_costs=arguments.best_costs,
        solvers=arguments.solvers,
        virtual_best=arguments.virtual_best,
        match=arguments.match,
    )
    html = os.path.join(folder, "report.html") if html == "" else html
    require_outputs([csv, html], arguments.best_costs, kind=TABLE)
    write_files(report, folder, csv, html)
    if arguments.json:
        print(as_json(report))
    elif not printed:
        print_tables(report, markdown=arguments.markdown, per_instance=arguments.per_instance)
    return 0
