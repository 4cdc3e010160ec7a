"""What one run achieved, from its output and from how it ended."""

import json
import signal
import socket
from decimal import Decimal
from typing import NamedTuple

from dlmsat._core import Formula, is_exact, is_plain
from dlmsat.common._base import Budget
from dlmsat.formats.answer import OPTIMUM, UNBOUNDED, UNSATISFIABLE, UNSUPPORTED, Answer
from dlmsat.formats.check import IncompleteAnswer, Verified, WrongAnswer, check
from dlmsat.portfolio.refining import is_negligible
from dlmsat.sweep.output import SolverOutput
from dlmsat.sweep.result import Outcome, Result
from dlmsat.sweep.supervisor import MEMORY, TIME, Termination

PROTOCOL_EXITS = (0, 10, 20, 30, 40)
PROOFS = {OPTIMUM: Outcome.OPTIMUM, UNBOUNDED: Outcome.UNBOUNDED}
MARGIN = (
    2e-6  # an inexact optimum may be off by a millionth, and another may use the rows' tolerance
)


class Verdict(NamedTuple):
    outcome: Outcome
    detail: str = ""
    cost: Decimal | None = None


def margin_of(formula: Formula, cost: Decimal | None) -> float:
    """By how much another cost may differ, and still count as the same."""
    size = max(abs(float(cost or 0)), 0 if is_plain(formula) else 1)
    return 0.0 if is_exact(formula) else MARGIN * size


def cut_off(termination: Termination) -> bool:
    """Whether a signal may have ended the solver in the middle of its output."""
    return not 0 <= termination.exit_status <= 128  # a shell adds 128 to the signal's number


def failure(answer: Answer, termination: Termination, last_error_line: str) -> Verdict:
    """Why a run has no answer that counts."""
    unbacked = "printed a cost but no whole model" if answer.cost is not None else ""
    if termination.exceeded == MEMORY:
        return Verdict(Outcome.MEMORY, "passed the memory limit")
    if termination.exceeded == TIME:
        return Verdict(Outcome.TIMEOUT, unbacked)
    if answer.status == UNSUPPORTED:
        return Verdict(Outcome.UNKNOWN, "does not support the instance")
    status = termination.exit_status
    if status in PROTOCOL_EXITS:
        silent = "printed no s line" if answer.status is None else ""
        if silent and answer.said_sat:
            silent = "said SAT but printed no model; give MiniSat /dev/stdout as its result file"
        return Verdict(Outcome.UNKNOWN, unbacked or silent)
    how = f"signal {-status} ({signal.strsignal(-status)})" if status < 0 else f"exit {status}"
    return Verdict(Outcome.CRASH, ": ".join(filter(None, [how, last_error_line or unbacked])))


def survives_rounding(formula: Formula, verified: Verified) -> bool:
    """Whether an optimum in the rounded weights, which a solver was given, is one in the true."""
    if verified.cost is None:
        return True
    return is_negligible(formula, verified.cost, verified.rounded, Budget())


def achievement(formula: Formula, output: SolverOutput, termination: Termination) -> Verdict | None:
    """The answer that counts, or that is wrong. After SIGTERM only a MAX-SAT model still counts."""
    answer = output.answer
    try:
        verified = check(formula, answer, saw_rounded=output.whole_weights)
    except WrongAnswer as error:
        unfinished = isinstance(error, IncompleteAnswer) or answer.status is None
        return None if unfinished and cut_off(termination) else Verdict(Outcome.WRONG, str(error))
    in_limits = termination.exceeded is None
    if verified is None:
        refuted = answer.status == UNSATISFIABLE and in_limits and not cut_off(termination)
        return Verdict(Outcome.UNSATISFIABLE) if refuted else None
    cost = None if verified.cost is None else output.minimised(verified.cost)
    is_as_claimed = not output.whole_weights or survives_rounding(formula, verified)
    if in_limits and formula.weighted and answer.status in PROOFS and is_as_claimed:
        return Verdict(PROOFS[answer.status], cost=cost)
    if in_limits or (formula.weighted and termination.exceeded == TIME):
        return Verdict(Outcome.SATISFIABLE, cost=cost)
    return None


def evaluate(
    formula: Formula, output: SolverOutput, termination: Termination, last_error_line: str
) -> Result:
    if not cut_off(termination):
        output.feed(b"\n")
    answer = output.answer
    verdict = achievement(formula, output, termination) or failure(
        answer, termination, last_error_line
    )
    return Result(
        weighted=formula.weighted,
        outcome=verdict.outcome,
        detail=verdict.detail,
        cost=None if verdict.cost is None else f"{verdict.cost:f}",
        exit_status=termination.exit_status,
        wall_seconds=termination.wall_seconds,
        cpu_seconds=termination.cpu_seconds,
        peak_bytes=termination.peak_bytes,
        engine=output.engine,
        flips=output.flips,
        trace=json.dumps([(round(when, 4), f"{cost:f}") for when, cost in output.trace]),
        host=socket.gethostname(),
        margin=margin_of(formula, verdict.cost),
    )
