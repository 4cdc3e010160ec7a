"""The methods ``csa``, ``cga``, ``csaga`` and ``dlm``: their options, and calls into C."""

import math
from collections.abc import Mapping
from functools import partial
from random import Random
from typing import Any

from dlmsat.common.errors import UsageError
from dlmsat.optimize import _core
from dlmsat.optimize._core import Point, Problem, Run
from dlmsat.optimize.options import Option, settle
from dlmsat.optimize.papers.deepening import Deepening, Try

# A kernel below this cost takes about a microsecond, and can be given far more evaluations.
QUICK_KERNEL = 1000
LEAST_EVALUATIONS = {True: 4_000_000, False: 100_000}
MOST_EVALUATIONS = {True: 20_000_000, False: 1_000_000}
MOST_INDIVIDUALS = 10_000

ANNEALING = {"balanced": Option(True)}
SCHEDULE = {"anytime": Option(False), "restart": Option(True), "probes": Option(0)}
DESCENT_RULES = {
    "reach": Option(4, least=1),
    "greedy": Option(False),
    "period": Option(3),
    "step": Option(0.0),
    "speed": Option(0.6818, least=1e-12),
    "ratio_limit": Option(250.0, most=math.inf),
    "reduction": Option(1.3, least=1),
    "flat_limit": Option(10),
    "tabu_length": Option(3),
    "kick": Option(2, most=10**6),
}


def is_quick(problem: Problem) -> bool:
    return problem.kernel.cost < QUICK_KERNEL


def wants_anytime(run: Run, settings: Mapping[str, Any]) -> bool:
    if settings["anytime"] and not run.limited:
        raise UsageError("option 'anytime' needs a limit on time or on evaluations")
    return bool(settings["anytime"])


def schedule(
    run: Run, attempt: Try, settings: Mapping[str, Any], threads: int, refine: Try | None = None
) -> None:
    deepening = Deepening(run, attempt, threads, restart=settings["restart"], refine=refine)
    if wants_anytime(run, settings):
        deepening.anytime()
    elif settings["probes"]:
        deepening.repeat(attempt, deepening.start, 1, settings["probes"])
    else:
        quick = is_quick(run.problem)
        most = math.inf if run.limited else MOST_EVALUATIONS[quick]
        deepening.deepen(LEAST_EVALUATIONS[quick], most)


def reheat(run: Run, point: Point, probes: int) -> None:
    """Anneal again from a low temperature. A chain freezes at a random distance from the
    optimum, so repeating the end of a cooling gains digits far more cheaply than a longer one."""
    share = 10 ** Random(run.new_seed()).uniform(-5, -2.5)
    _core.anneal(run, point, probes, hottest=share * max(abs(run.objective), 1e-12))


def csa(run: Run, options: Mapping[str, Any], threads: int) -> None:
    settings = settle("csa", options, SCHEDULE | ANNEALING)
    attempt = partial(_core.anneal, balanced=settings["balanced"])
    schedule(run, attempt, settings, threads, reheat if settings["balanced"] else None)


def cga(run: Run, options: Mapping[str, Any], threads: int) -> None:
    settings = settle("cga", options, SCHEDULE | {"population": Option(30, 2, MOST_INDIVIDUALS)})
    schedule(run, partial(_core.evolve, population=settings["population"]), settings, threads)


def csaga(run: Run, options: Mapping[str, Any], threads: int) -> None:
    table = SCHEDULE | ANNEALING | {"population": Option(3, 2, MOST_INDIVIDUALS)}
    settings = settle("csaga", options, table)
    attempt = partial(
        _core.anneal_and_evolve, population=settings["population"], balanced=settings["balanced"]
    )
    schedule(run, attempt, settings, threads, reheat if settings["balanced"] else None)


def dlm(run: Run, options: Mapping[str, Any], threads: int) -> None:
    settings = settle("dlm", options, SCHEDULE | DESCENT_RULES)
    rules = {name: settings[name] for name in DESCENT_RULES}
    schedule(run, partial(_core.descend, rules=rules), settings, threads)
