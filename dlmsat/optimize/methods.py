"""The papers' stochastic searches by name, each with its options."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from dlmsat.errors import UsageError
from dlmsat.optimize import _core
from dlmsat.optimize._core import Run
from dlmsat.optimize.deepening import Deepening, Try
from dlmsat.optimize.options import Option, settle

MOST_INDIVIDUALS = 10_000
SCHEDULE = {"anytime": Option(False), "restart": Option(True), "probes": Option(0)}
DESCENT_RULES = {
    "reach": Option(4, least=1),
    "greedy": Option(False),
    "period": Option(0),
    "step": Option(0.0),
    "speed": Option(0.6818, least=1e-12),
    "ratio_limit": Option(250.0, most=math.inf),
    "reduction": Option(1.3, least=1),
    "flat_limit": Option(10),
    "tabu_length": Option(3),
    "kick": Option(2, most=10**6),
}
DEFAULT_RULES = settle("dlm", {}, DESCENT_RULES)


def schedule(run: Run, attempt: Try, settings: Mapping[str, Any], threads: int) -> None:
    deepening = Deepening(run, attempt, threads, restart=settings["restart"])
    if settings["probes"]:
        deepening.first_length = settings["probes"]
        deepening.try_length(0)
    elif settings["anytime"]:
        if not run.limited:
            raise UsageError("option 'anytime' needs time_limit or max_evaluations")
        deepening.anytime()
    else:
        most = math.inf if run.limited else 100_000 * run.problem.variables
        deepening.deepen(2**7 * deepening.first_length, most)


def csa(run: Run, options: Mapping[str, Any], threads: int) -> None:
    schedule(run, _core.anneal, settle("csa", options, SCHEDULE), threads)


def cga(run: Run, options: Mapping[str, Any], threads: int) -> None:
    settings = settle("cga", options, SCHEDULE | {"population": Option(30, 2, MOST_INDIVIDUALS)})
    schedule(run, partial(_core.evolve, population=settings["population"]), settings, threads)


def csaga(run: Run, options: Mapping[str, Any], threads: int) -> None:
    settings = settle("csaga", options, SCHEDULE | {"population": Option(3, 2, MOST_INDIVIDUALS)})
    attempt = partial(_core.anneal_and_evolve, population=settings["population"])
    schedule(run, attempt, settings, threads)


def dlm(run: Run, options: Mapping[str, Any], threads: int) -> None:
    settings = settle("dlm", options, SCHEDULE | DESCENT_RULES)
    rules = {name: settings[name] for name in DESCENT_RULES}
    schedule(run, partial(_core.descend, rules=rules), settings, threads)
