"""The tables of a report."""

import shlex
from collections import Counter
from collections.abc import Callable, Iterator
from decimal import Decimal
from math import inf
from statistics import median, median_high
from typing import NamedTuple

from dlmsat.sweep.result import Outcome
from dlmsat.sweep.scores import (
    WITH_MODEL,
    Report,
    Runs,
    Scored,
    Track,
    by_seed,
    grouped,
    mean,
    total,
)
from dlmsat.sweep.text import Table

NOTHING = "-"
MOST_WRONG_SHOWN = 50


def show_count(count: float) -> str:
    return f"{count:.1f}".removesuffix(".0")


def show_seconds(seconds: float) -> str:
    return f"{seconds:.{3 if seconds < 1 else 2 if seconds < 100 else 0}f}"


class Measure(NamedTuple):
    """A figure of one solver's runs. ``key`` names it in JSON."""

    key: str
    heading: str
    of: Callable[[Runs], float]
    show: Callable[[float], str] = show_count
    with_spread: bool = False

    def spread(self, runs: Runs) -> tuple[float, float] | None:
        """The least and the greatest figure that a single seed gives."""
        figures = list(map(self.of, by_seed(runs)))
        return (min(figures), max(figures)) if len(figures) > 1 else None

    def cell(self, runs: Runs) -> str:
        figure = self.show(self.of(runs))
        spread = self.with_spread and self.spread(runs)
        return f"{figure} ({self.show(spread[0])}..{self.show(spread[1])})" if spread else figure


def instances_with(*outcomes: Outcome) -> Callable[[Runs], float]:
    return lambda runs: total(runs, lambda run: run.result.outcome in outcomes)


def runs_with(*outcomes: Outcome) -> Callable[[Runs], float]:
    return lambda runs: sum(run.result.outcome in outcomes for run in all_runs(runs))


def all_runs(runs: Runs) -> Iterator[Scored]:
    return (run for seeds in runs.values() for run in seeds)


def peak_mebibytes(runs: Runs) -> float:
    return max(run.result.peak_bytes for run in all_runs(runs)) / 2**20


SOLVED = Measure("solved", "solved", lambda runs: total(runs, lambda r: r.solved), with_spread=True)
PAR2 = Measure("par2", "PAR-2 s", lambda runs: mean(runs, lambda r: r.par2), show_seconds, True)
SCORE = Measure("score", "score", lambda runs: mean(runs, lambda r: r.score), "{:.4f}".format, True)
TROUBLE = [
    Measure("wrong", "wrong", runs_with(Outcome.WRONG)),
    Measure("failed", "failed", runs_with(Outcome.CRASH, Outcome.MEMORY)),
    Measure("peak_mib", "MiB", peak_mebibytes, "{:.0f}".format),
]
SAT_MEASURES = [
    SOLVED,
    PAR2,
    Measure("satisfiable", "SAT", instances_with(*WITH_MODEL)),
    Measure("unsatisfiable", "UNSAT", instances_with(Outcome.UNSATISFIABLE)),
    *TROUBLE,
]
PROOFS = Outcome.OPTIMUM, Outcome.UNBOUNDED, Outcome.UNSATISFIABLE
MAXSAT_MEASURES = [
    SCORE,
    SOLVED._replace(key="best_reached", heading="best reached"),
    PAR2._replace(with_spread=False),
    Measure("feasible", "feasible", instances_with(*WITH_MODEL)),
    Measure("proved", "proved", instances_with(*PROOFS)),
    *TROUBLE,
]


def measures(track: Track) -> list[Measure]:
    return MAXSAT_MEASURES if track.weighted else SAT_MEASURES


def families(track: Track) -> dict[str, list[str]]:
    return dict(sorted(grouped(track.instances, lambda name: track.sample(name).family).items()))


def engines(runs: Runs) -> Counter[str]:
    """How many answers that stand came from each engine that a solver names."""
    answered = (run.result for run in all_runs(runs) if run.score > 0)
    return Counter(result.engine for result in answered if result.engine)


def standings(track: Track) -> Table:
    seeds = len({run.seed for runs in track.solvers.values() for run in all_runs(runs)})
    columns = measures(track)
    return Table(
        f"{track.title}: {counted(len(track.instances), 'instance')}, {counted(seeds, 'seed')}",
        ["solver", *(column.heading for column in columns)],
        [[name, *(one.cell(runs) for one in columns)] for name, runs in track.entries.items()],
    )


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def family_table(track: Track) -> Table:
    first, second = measures(track)[:2]

    def cell(runs: Runs, names: list[str]) -> str:
        part = {name: runs[name] for name in names}
        return f"{first.show(first.of(part))} ({second.show(second.of(part))})"

    return Table(
        f"{track.title} by family: {first.heading} ({second.heading})",
        ["family", "instances", *track.entries],
        [
            [family, str(len(names)), *(cell(runs, names) for runs in track.entries.values())]
            for family, names in families(track).items()
        ],
    )


def median_seconds(seeds: list[Scored]) -> float:
    """Infinite unless more than half of the seeds solved the instance."""
    return median(run.seconds if run.solved else inf for run in seeds)


def time_cell(seeds: list[Scored]) -> str:
    seconds, solved = median_seconds(seeds), sum(run.solved for run in seeds)
    text = show_seconds(seconds) if seconds < inf else NOTHING
    return f"{text} ({solved}/{len(seeds)})" if 0 < solved < len(seeds) else text


def cost_cell(seeds: list[Scored]) -> str:
    cost = median_high(Decimal(inf) if run.cost is None else run.cost for run in seeds)
    seconds = median_seconds(seeds)
    if seconds == inf:
        return f"{cost:f}" if cost.is_finite() else NOTHING
    text = "UNBOUNDED" if seeds[0].is_unbounded else f"{cost:f}" if cost.is_finite() else "UNSAT"
    return f"{text} ({show_seconds(seconds)} s)"


def instance_cell(seeds: list[Scored]) -> str:
    if any(run.result.outcome == Outcome.WRONG for run in seeds):
        return "WRONG"
    return cost_cell(seeds) if seeds[0].result.weighted else time_cell(seeds)


def instance_table(track: Track) -> Table:
    entries = track.entries
    header = ["instance", *entries]
    rows = [[name, *(instance_cell(r[name]) for r in entries.values())] for name in track.instances]
    if not track.weighted:
        return Table("SAT by instance: median seconds", header, rows)
    header.insert(1, "best")
    for row in rows:
        best = track.sample(row[0]).best
        row.insert(1, NOTHING if best is None else f"{best:f}")
    return Table("MAX-SAT by instance: median cost (and time, if it is the best)", header, rows)


def engine_table(track: Track) -> Table:
    counts = {name: found for name, runs in track.solvers.items() if (found := engines(runs))}
    names = sorted({engine for found in counts.values() for engine in found})
    rows = [[name, *(str(found[engine]) for engine in names)] for name, found in counts.items()]
    return Table(f"{track.title} answers by engine", ["solver", *names], rows)


def wrong_table(runs: list[Scored]) -> Table:
    wrong = [run for run in runs if run.result.outcome == Outcome.WRONG]
    rows = [[run.solver.name, run.instance, str(run.seed), run.result.detail] for run in wrong]
    cut = f"; the first {MOST_WRONG_SHOWN} are shown" if len(rows) > MOST_WRONG_SHOWN else ""
    title = f"WRONG ANSWERS: {len(rows)}, scoring nothing{cut}"
    return Table(title, ["solver", "instance", "seed", "cause"], rows[:MOST_WRONG_SHOWN], 4, True)


def failure_table(runs: list[Scored]) -> Table:
    failed = (run for run in runs if run.result.detail and run.result.outcome != Outcome.WRONG)
    groups = grouped(failed, lambda run: (run.solver.name, run.result.outcome))
    rows = [
        [name, outcome, some[0].instance, some[0].result.detail, str(len(some))]
        for (name, outcome), some in groups.items()
    ]
    return Table("Runs in trouble", ["solver", "outcome", "first on", "cause", "runs"], rows, 4)


def command_table(runs: list[Scored]) -> Table:
    rows = [
        [
            one.name,
            shlex.join(one.words),
            f"{one.rules.time_limit:g}",
            f"{one.rules.memory_limit / 2**20:.0f}" if one.rules.memory_limit else NOTHING,
        ]
        for one in dict.fromkeys(run.solver for run in runs)
    ]
    return Table("Commands", ["solver", "command", "limit, s", "limit, MiB"], rows, 2)


def track_tables(track: Track) -> list[Table]:
    by_family = [family_table(track)] if len(families(track)) > 1 else []
    return [standings(track), *by_family, engine_table(track)]


def report_tables(report: Report, *, per_instance: bool) -> list[Table]:
    """Wrong answers come last, where a terminal leaves them in view."""
    tables = [instance_table(track) for track in report.tracks if per_instance]
    tables += [table for track in report.tracks for table in track_tables(track)]
    tables += [failure_table(report.runs), wrong_table(report.runs)]
    return [table for table in tables if table.rows]
