"""Comparing the runs of a sweep: which claims stand, and what each solver scores."""

import json
import os
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from decimal import Decimal
from fnmatch import fnmatchcase
from pathlib import PurePath
from statistics import fmean
from typing import NamedTuple, TypeVar

from dlmsat.common.errors import InputError, UsageError
from dlmsat.sweep.instances import BestCosts
from dlmsat.sweep.result import Outcome, Result
from dlmsat.sweep.solver import Solver
from dlmsat.sweep.store import Record, load_records

VIRTUAL_BEST = "virtual best"
WITH_MODEL = (Outcome.SATISFIABLE, Outcome.OPTIMUM, Outcome.UNBOUNDED)

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)


class Scored(NamedTuple):
    """A run in the light of all the others on its instance."""

    solver: Solver
    instance: str
    family: str
    seed: int
    result: Result
    best: Decimal | None  # the least cost listed or verified for the instance
    is_unbounded: bool = False  # a run says so of the instance, and no other claim is against that

    @property
    def cost(self) -> Decimal | None:
        return None if self.result.cost is None else Decimal(self.result.cost)

    @property
    def solved(self) -> bool:
        """Decided, or in MAX-SAT brought to the best cost."""
        outcome = self.result.outcome
        if self.is_unbounded:
            return outcome == Outcome.UNBOUNDED
        is_best = outcome in WITH_MODEL and not beats(self.best, self.result)
        return is_best or outcome == Outcome.UNSATISFIABLE

    @property
    def improvements(self) -> list[tuple[float, Decimal]]:
        """The costs claimed on the way to the verified one, which comes last."""
        if (final := self.cost) is None or self.is_unbounded:
            return []
        claims = [(when, Decimal(cost)) for when, cost in json.loads(self.result.trace)]
        margin = Decimal(self.result.margin)
        times = (when for when, cost in claims if abs(cost - final) <= margin)
        reached = next(times, self.result.wall_seconds)
        earlier = [(when, cost) for when, cost in claims if cost - final > margin]
        return [*earlier, (min(reached, self.result.wall_seconds), final)]

    @property
    def seconds(self) -> float:
        """When the run had its answer."""
        return steps[-1][0] if (steps := self.improvements) else self.result.wall_seconds

    @property
    def par2(self) -> float:
        return self.seconds if self.solved else 2 * self.solver.rules.time_limit

    @property
    def score(self) -> float:
        is_decided = self.cost is None or self.solved or self.is_unbounded
        return float(self.solved) if is_decided else self.score_of(cost_or_zero(self.result))

    def score_of(self, cost: Decimal) -> float:
        return maxsat_score(cost, self.best or Decimal(0))


def maxsat_score(cost: Decimal, best: Decimal) -> float:
    """(best + 1) / (cost + 1). Below 0, the same with the best and its gap turned upwards."""
    return float((abs(best) + 1) / (abs(best) + 1 + cost - best))


Runs = dict[str, list[Scored]]  # one solver's, by instance


class Track(NamedTuple):
    """The SAT or the MAX-SAT part of a sweep. Every solver has runs on every instance."""

    weighted: bool
    instances: list[str]
    solvers: dict[str, Runs]  # the winner first
    virtual_best: Runs | None

    @property
    def title(self) -> str:
        return "MAX-SAT" if self.weighted else "SAT"

    @property
    def entries(self) -> dict[str, Runs]:
        return self.solvers | ({VIRTUAL_BEST: self.virtual_best} if self.virtual_best else {})

    def sample(self, instance: str) -> Scored:
        """Any run on the instance, for what they all have in common."""
        return next(iter(self.solvers.values()))[instance][0]


class Report(NamedTuple):
    runs: list[Scored]
    tracks: list[Track]
    notes: list[str]


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def total(runs: Runs, measure: Callable[[Scored], float]) -> float:
    """The sum over instances of the mean over seeds."""
    return sum(fmean(map(measure, seeds)) for seeds in runs.values())


def mean(runs: Runs, measure: Callable[[Scored], float]) -> float:
    return total(runs, measure) / len(runs)


def by_seed(runs: Runs) -> list[Runs]:
    """The runs of each seed that covers every instance."""
    seeds = grouped((run for some in runs.values() for run in some), lambda run: run.seed)
    whole = (some for some in seeds.values() if len(some) == len(runs))
    return [{run.instance: [run] for run in some} for some in whole]


def rank(runs: Runs) -> tuple[float, float]:
    """Least for the winner: by score, which in SAT is the share solved, and then by PAR-2."""
    return -round(mean(runs, lambda run: run.score), 12), mean(runs, lambda run: run.par2)


def refutation(result: Result, witness: Record | None, listed: Decimal | None) -> str | None:
    """Why a claim that no check can reach is false. ``witness`` has the cheapest model."""
    if result.outcome == Outcome.UNSATISFIABLE:
        if witness:
            return f"says UNSATISFIABLE, but {witness.solver.name} has a verified model"
        if listed is not None:
            return f"says UNSATISFIABLE, but cost {listed} is listed"
    if result.outcome == Outcome.OPTIMUM:
        claim = f"says that {result.cost} is the optimum"
        if witness and beats(cost_or_zero(witness.result), result):
            return f"{claim}, but {witness.solver.name} reached {witness.result.cost}"
        if beats(listed, result):
            return f"{claim}, but {listed} is listed"
    return None


def cost_or_zero(result: Result) -> Decimal:
    return Decimal(result.cost or 0)


def beats(cost: Decimal | None, result: Result) -> bool:
    return cost is not None and cost_or_zero(result) - cost > Decimal(result.margin)


def score_instance(records: list[Record], root: str) -> Iterable[Scored]:
    path, weighted = PurePath(records[0].path), records[0].result.weighted
    listed = records[0].listed if weighted else None
    models = (record for record in records if record.result.outcome in WITH_MODEL)
    witness = min(models, key=lambda record: cost_or_zero(record.result), default=None)
    found = cost_or_zero(witness.result) if witness and weighted else None
    best = min((cost for cost in (listed, found) if cost is not None), default=None)
    name, family = str(path.relative_to(root)), path.parent.name
    claims = {one.result.outcome for one in records if not refutation(one.result, witness, listed)}
    is_unbounded = Outcome.UNBOUNDED in claims and Outcome.OPTIMUM not in claims and listed is None
    for solver, _, seed, result, _ in records:
        if cause := refutation(result, witness, listed):
            result = result._replace(outcome=Outcome.WRONG, detail=cause, cost=None)
        yield Scored(
            solver, name, family, seed, result, None if is_unbounded else best, is_unbounded
        )


def score_all(records: list[Record]) -> list[Scored]:
    root = os.path.commonpath(list({os.path.dirname(record.path) for record in records}))
    instances = grouped(records, lambda record: (record.path, record.result.weighted))
    return [run for some in instances.values() for run in score_instance(some, root)]


def make_track(runs: list[Scored], pooled: Sequence[str], liars: set[str]) -> Track | None:
    """Only instances that every solver has run are compared, so an unfinished sweep is fair."""
    solvers = {
        name: grouped(some, lambda run: run.instance)
        for name, some in grouped(runs, lambda run: run.solver.name).items()
    }
    names = dict.fromkeys(run.instance for run in runs)
    instances = [name for name in names if all(name in some for some in solvers.values())]
    if not instances:
        return None
    common = {solver: {name: some[name] for name in instances} for solver, some in solvers.items()}
    chosen = [solver for solver in common if not pooled or solver in pooled]
    pool = [common[solver] for solver in chosen if solver not in liars]
    virtual_best = None
    if pool and (pooled or len(chosen) > 1):
        virtual_best = {
            name: min((some[name] for some in pool), key=lambda seeds: rank({"": seeds}))
            for name in instances
        }
    ranked = dict(sorted(common.items(), key=lambda entry: rank(entry[1])))
    return Track(runs[0].result.weighted, instances, ranked, virtual_best)


def caveats(runs: list[Scored], tracks: list[Track], superseded: int) -> Iterable[str]:
    compared = sum(len(track.instances) for track in tracks)
    if left_out := len({(run.instance, run.result.weighted) for run in runs}) - compared:
        yield f"Instances left out because some solver has not run them: {left_out}."
    if superseded:
        yield f"Runs left out because their solver, limits or file changed since: {superseded}."
    if len({run.solver.rules.time_limit for run in runs}) > 1:
        yield "The solvers had different time limits."


def require_solvers(names: Iterable[str], runs: list[Scored]) -> None:
    known = dict.fromkeys(run.solver.name for run in runs)
    for name in names:
        if name not in known:
            raise UsageError(f"no solver {name!r} to report on; there are: {', '.join(known)}")


def make_report(
    folder: str,
    *,
    best_costs: str | None = None,
    solvers: Sequence[str] = (),
    virtual_best: Sequence[str] = (),
    match: Sequence[str] = (),
) -> Report:
    """Score a sweep. Solvers that are left out still refute claims and set best costs.

    A solver with one wrong answer, reported on or not, is no part of any virtual best: its other
    claims of unsatisfiability and optimality cannot be trusted.
    """
    records, superseded = load_records(folder)
    if not records:
        raise InputError(f"{folder}: no run has finished yet")
    if best_costs:
        listed = BestCosts(best_costs)
        listed.require_any(record.path for record in records)
        records = [record._replace(listed=listed.of(record.path)) for record in records]
    runs = score_all(records)
    liars = {run.solver.name for run in runs if run.result.outcome == Outcome.WRONG}
    require_solvers(solvers, runs)
    runs = [run for run in runs if not solvers or run.solver.name in solvers]
    require_solvers(virtual_best, runs)
    if match:
        runs = [run for run in runs if any(fnmatchcase(run.instance, one) for one in match)]
        if not runs:
            raise UsageError(f"no instance matches {' or '.join(match)}")
    parts = grouped(runs, lambda run: run.result.weighted)
    made = (make_track(parts[key], virtual_best, liars) for key in sorted(parts))
    tracks = [track for track in made if track]
    notes = list(caveats(runs, tracks, superseded))
    if trusted := [name for name in virtual_best if name not in liars]:
        notes.append(f"The virtual best is of {', '.join(trusted)}.")
    pooled = set(virtual_best) or {run.solver.name for run in runs}
    if liars & pooled and (virtual_best or len(pooled) > 1):
        names = ", ".join(sorted(liars & pooled))
        notes.append(f"Left out of the virtual best for wrong answers: {names}.")
    return Report(runs, tracks, notes)
