"""A report as CSV and as JSON."""

import csv
import json
import re
from typing import IO, Any

from dlmsat.sweep.scores import Report, Runs, Scored, Track
from dlmsat.sweep.tables import engines, families, measures
from dlmsat.sweep.text import printable

FORMAT_VERSION = 1
NAME_COLUMNS = ("solver", "instance", "family", "engine", "detail", "host")
# What a spreadsheet would take for a formula, a number or a date.
NOT_TEXT = re.compile(r"\s*([=+\-@]|[\d.][\d.,:/%eE+\- ]*$)")


def run_fields(run: Scored) -> dict[str, Any]:
    result = run.result
    return {
        "solver": run.solver.name,
        "instance": run.instance,
        "family": run.family,
        "seed": run.seed,
        "outcome": result.outcome,
        "solved": run.solved,
        "cost": result.cost,
        "best": None if run.best is None else f"{run.best:f}",
        "score": run.score,
        "par2": round(run.par2, 6),
        "wall_seconds": round(result.wall_seconds, 6),
        "cpu_seconds": round(result.cpu_seconds, 6),
        "peak_bytes": result.peak_bytes,
        "exit_status": result.exit_status,
        "engine": result.engine,
        "flips": result.flips,
        "detail": result.detail,
        "host": result.host,
    }


def spreadsheet_text(text: str) -> str:
    return ("'" if NOT_TEXT.match(text) else "") + printable(text)


def write_csv(report: Report, file: IO[str]) -> None:
    """One row for each run. Text is quoted, since spreadsheets may split at semicolons too."""
    columns = [*run_fields(report.runs[0]), "format_version"]
    file.write(",".join(columns) + "\n")
    writer = csv.DictWriter(file, columns, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    for fields in map(run_fields, report.runs):
        names = {column: spreadsheet_text(fields[column] or "") for column in NAME_COLUMNS}
        writer.writerow(fields | names | {"format_version": FORMAT_VERSION})


def figures(track: Track, runs: Runs) -> dict[str, Any]:
    columns = measures(track)
    return {
        **{one.key: one.of(runs) for one in columns},
        "spread": {one.key: one.spread(runs) for one in columns if one.with_spread},
        "engines": engines(runs),
        "families": {
            family: {one.key: one.of({name: runs[name] for name in names}) for one in columns}
            for family, names in families(track).items()
        },
    }


def as_json(report: Report) -> str:
    tracks = {
        track.title: {
            "instances": len(track.instances),
            "solvers": {name: figures(track, runs) for name, runs in track.solvers.items()},
            "virtual_best": figures(track, track.virtual_best) if track.virtual_best else None,
        }
        for track in report.tracks
    }
    solvers = dict.fromkeys(run.solver for run in report.runs)
    return json.dumps(
        {
            "format": "dlmsat-report",
            "version": FORMAT_VERSION,
            "solvers": [json.loads(one.to_json()) for one in solvers],
            "tracks": tracks,
            "notes": report.notes,
            "runs": list(map(run_fields, report.runs)),
        }
    )
