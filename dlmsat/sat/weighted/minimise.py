"""Minimising the cost of a weighted formula, by local search alone or in turns with others."""

from contextlib import ExitStack, closing

from dlmsat.errors import UsageError
from dlmsat.sat._core import Formula, has_chains, values_of
from dlmsat.sat.decide import FOREVER, decide
from dlmsat.sat.formats.streams import within
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.result import UNSATISFIABLE, Result, accept_refutation, values_in
from dlmsat.sat.settings import WEIGHTED_ALGORITHMS, Settings
from dlmsat.sat.team import SLICE
from dlmsat.sat.weighted.incumbent import Incumbent
from dlmsat.sat.weighted.local import WeightedSearch

OPENING = 10_000_000
OPENING_PER_LITERAL = 60
CLAUSES_PER_STEP = 16384

SHORTEST_TURN = 10_000_000
TURNS_PER_DOUBLING = 16

# While local search keeps improving, the others' shares are cut by this much.
FRUITFUL = 3


def minimise(formula: Formula, settings: Settings, monitor: Monitor, result: Result) -> None:
    """Keep the best answer so far in ``result``, whatever ends the run."""
    require_supported(settings)
    monitor.watch_cost(formula.decimals)
    if monitor.budget.remaining == float("inf"):
        monitor.say("no time limit: Ctrl-C prints the best solution so far")
    incumbent = Incumbent(formula, settings, result, monitor.budget)
    if settings.start is not None:
        values = values_of(settings.start, formula.variables)
        if formula.evaluate(values) is not None:
            incumbent.offer(values, "start")
    local = WeightedSearch(incumbent, settings, monitor)
    first = Result(settings.seed)
    try:
        local.run(FOREVER if settings.rule == "a2" else opening(formula))
        if local.team.leader.refuted:
            accept_refutation(result, "simplifier")
        elif not (incumbent.values or local.over):
            satisfy_hard_clauses(incumbent, local, settings, monitor, first)
        if incumbent.values and settings.algorithm == "auto" and not local.over:
            join_forces(incumbent, local, settings, monitor)
        elif incumbent.values:
            local.run(FOREVER)
    finally:
        local.close()
        result.flips = local.team.flips + first.flips
        result.iterations = local.team.iterations + first.iterations


def require_supported(settings: Settings) -> None:
    if settings.algorithm not in WEIGHTED_ALGORITHMS:
        raise UsageError(
            f"algorithm {settings.algorithm} is for plain CNF; "
            f"for MAX-SAT use one of {', '.join(WEIGHTED_ALGORITHMS)}"
        )
    if settings.proof is not None:
        raise UsageError("a DRAT proof can be written for plain CNF only, not for MAX-SAT")


def opening(formula: Formula) -> int:
    return OPENING + OPENING_PER_LITERAL * formula.literals


def hard_part(formula: Formula, monitor: Monitor) -> Formula:
    hard = Formula(variables=formula.variables)
    for start in within(monitor.budget, range(0, len(formula), CLAUSES_PER_STEP)):
        stop = start + CLAUSES_PER_STEP
        pairs = zip(formula.clauses(start, stop), formula.weights(start, stop), strict=True)
        hard.extend([clause for clause, weight in pairs if weight is None])
    return hard


def satisfy_hard_clauses(
    incumbent: Incumbent, local: WeightedSearch, settings: Settings, monitor: Monitor, first: Result
) -> None:
    """Hand the hard clauses to the SAT solver, whose answer goes into ``first``."""
    local.close()
    monitor.say("no solution yet: solving the hard clauses alone")
    left = settings.after(local.team.flips, local.team.iterations)
    decide(hard_part(incumbent.formula, monitor), left, Monitor(monitor.budget, monitor.say), first)
    engine = first.engine or ""
    if values := values_in(first):
        incumbent.offer(values, engine)
    elif first.status == UNSATISFIABLE:
        accept_refutation(incumbent.result, engine)


def join_forces(
    incumbent: Incumbent, local: WeightedSearch, settings: Settings, monitor: Monitor
) -> None:
    """Give each turn to the engine that is furthest behind its share.

    An engine's clock is its work over its share. Work is counted, not timed, so on one thread the
    run is the same under any load. With more threads the complete engines share a core, and local
    search never waits.
    """
    from dlmsat.sat.weighted.partners import Cores, Engine, Neighbours

    def search_on() -> bool:
        local.run(SLICE)
        return not local.over

    alone = settings.threads == 1
    kinds = [Cores, Neighbours] if has_chains(incumbent.formula) else [Cores]
    with ExitStack() as stack:
        clocks: dict[Engine, float] = {}
        for kind in kinds:
            engine = stack.enter_context(closing(kind(incumbent, settings.seed, monitor.budget)))
            clocks[engine] = engine.loading if alone else 0
        local_clock = 0.0
        while clocks and not local.over:
            engine = min(clocks, key=clocks.__getitem__)
            if alone and local_clock < clocks[engine]:
                work = turn_after(local.work)
                local.run(work)
                local_clock += work / (FRUITFUL if 2 * local.improved_at > local.work else 1)
                continue
            before = engine.work
            engine.run(turn_after(before), None if alone else search_on)
            clocks[engine] += (engine.work - before) / engine.share
            if engine.retired:
                del clocks[engine]
    local.run(FOREVER)


def turn_after(work: int) -> int:
    return max(SHORTEST_TURN, work // TURNS_PER_DOUBLING)
