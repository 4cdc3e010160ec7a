"""From the incumbent to what the user sees: results, and news of each better solution."""

from dlmsat._core import source_of, visible
from dlmsat.model.costs import as_objective, meets
from dlmsat.model.result import OPTIMUM_FOUND, SATISFIABLE, UNBOUNDED, UNSATISFIABLE, Result
from dlmsat.task.incumbent import Incumbent
from dlmsat.task.limits import Limits
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings


def result_of(incumbent: Incumbent, limits: Limits, seed: int) -> Result:
    result, formula = Result(seed), incumbent.numbering.given
    result.exact = not incumbent.trusted
    result.engine = incumbent.finder if incumbent.refuted or incumbent.given else None
    result.flips, result.iterations = limits.flips, limits.iterations
    result.seconds = limits.budget.elapsed
    if incumbent.refuted:
        result.status = UNSATISFIABLE
    elif incumbent.given is not None:
        source, values = source_of(formula), visible(formula, incumbent.given)
        result.status = UNBOUNDED if incumbent.is_unbounded else SATISFIABLE
        result._take(source, values)
        if formula.weighted:
            result.cost = as_objective(incumbent.weight, formula)
            if (least := incumbent.least_weight) != -float("inf"):
                result.lower_bound = as_objective(least, formula)
            if incumbent.conclusive and not incumbent.is_unbounded:
                result.status = OPTIMUM_FOUND
                result.precision = abs(result.cost - result.lower_bound) or 0
                result.proved_by = incumbent.trusted or incumbent.prover
    return result


def announce(settings: Settings, monitor: Monitor, limits: Limits, incumbent: Incumbent) -> None:
    """Tell of a better solution. The call ends if it meets the target or the callback says so."""
    target, callback = settings.target, settings.callback
    if target is None and callback is None and monitor.announce is None:
        return
    result = result_of(incumbent, limits, settings.seed)
    if monitor.announce:
        monitor.announce(result)
    had_given_up, limits.given_up = limits.given_up, True  # and stays so if the callback raises
    dismissed = callback is not None and callback(result) is True
    reached = target is not None and meets(result.cost, target, incumbent.numbering.given)
    limits.given_up = had_given_up or dismissed or reached


def is_within_gap(incumbent: Incumbent, gap: float) -> bool:
    """Whether the bound proves that the best solution is off by at most this part of its cost."""
    return incumbent.given is not None and incumbent.gap_at(incumbent.least_weight) <= gap
