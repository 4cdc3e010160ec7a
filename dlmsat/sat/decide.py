"""Deciding a plain formula, by local search alone or in turns with the complete partner."""

from contextlib import ExitStack
from typing import TYPE_CHECKING

from dlmsat.files import Draft, replacing
from dlmsat.sat._core import Formula
from dlmsat.sat.local import LocalSearch
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.result import Result, accept_model, accept_refutation
from dlmsat.sat.settings import Settings
from dlmsat.sat.team import SLICE

if TYPE_CHECKING:
    from dlmsat.sat.partner import Partner

FOREVER = 1 << 62

# Local search opens with about the work that it takes to start the partner and load the formula.
OPENING = 10_000_000
OPENING_PER_LITERAL = 60

# Each new turn costs the partner a restart, so turns grow.
FIRST_CONFLICTS = 2000
GROWTH = 1.3

# Of the partner's work. With the cost of taking turns, this makes a refutation about twice as slow.
LOCAL_SHARE = 0.55


def decide(formula: Formula, settings: Settings, monitor: Monitor, result: Result) -> None:
    """Fill in ``result``, which stays unknown if a limit comes first."""
    local = LocalSearch(formula, settings, monitor)
    try:
        if settings.algorithm == "auto":
            local.run(OPENING + OPENING_PER_LITERAL * formula.literals)
            if not (local.finished or monitor.budget.ended):
                join_forces(local, formula, settings, monitor, result)
        else:
            local.run(FOREVER)
    finally:
        local.rest()
        result.flips, result.iterations = local.flips, local.iterations
    if local.values is not None:
        accept_model(result, formula, local.values, local.engine)
    elif local.refutation is not None:
        if settings.proof is not None:
            with replacing(settings.proof, "wb") as file:
                file.write(local.refutation)
        accept_refutation(result, local.engine)


def join_forces(
    local: LocalSearch, formula: Formula, settings: Settings, monitor: Monitor, result: Result
) -> None:
    """Run both until one has the answer. If that is the partner, it goes into ``result``."""
    from dlmsat.sat.partner import Partner

    budget = monitor.budget
    take_turn = side_by_side if settings.threads > 1 else in_turn
    with ExitStack() as stack:
        proof = None if settings.proof is None else stack.enter_context(Draft(settings.proof))
        proof_path = proof.path if proof else None
        partner = Partner(formula, budget, seed=settings.seed, proof_path=proof_path)
        stack.enter_context(partner)
        monitor.say(f"partner: {partner.name} joins after {local.flips} flips")
        answer, conflicts = None, FIRST_CONFLICTS
        while answer is None and not (local.finished or budget.ended):
            partner.start(conflicts, local.best())
            answer = take_turn(local, partner, monitor)
            conflicts = int(conflicts * GROWTH)
        if answer:
            accept_model(result, formula, partner.values, partner.name)
        elif answer is False:
            if proof:
                proof.keep()
            accept_refutation(result, partner.name)


def in_turn(local: LocalSearch, partner: "Partner", monitor: Monitor) -> bool | None:
    """One core: shares go by counted work, so the run is the same under any load."""
    answer = partner.wait()
    if answer is None:
        local.run(max(SLICE, int(LOCAL_SHARE * partner.work) - local.work))
    return answer


def side_by_side(local: LocalSearch, partner: "Partner", monitor: Monitor) -> bool | None:
    """The partner has a core of its own."""
    while True:
        local.run(SLICE)
        if local.finished or monitor.budget.ended:
            return None
        answer = partner.wait(timeout=0)
        if not partner.busy:
            return answer
