"""Which assumptions a refutation rests on."""

from collections.abc import Sequence
from typing import Any

from dlmsat._core import Formula, hard_constraints, is_plain
from dlmsat.common._base import Budget, Stopped
from dlmsat.engines.cdcl import Cdcl
from dlmsat.model.lowering import Lowering
from dlmsat.portfolio.clashes.groups import encoder_of
from dlmsat.portfolio.incremental import Incremental
from dlmsat.task.settings import Settings

# The second refutation may take this many times as long as the first, and these seconds more.
PATIENCE, LEAST_SECONDS = 4, 2


def core_of(
    formula: Formula, assumptions: Sequence[int], settings: Settings, budget: Budget
) -> list[int]:
    """Some of the assumptions that clash, given that all of them do.

    The search takes assumptions as unit clauses, which lets it simplify and optimise but leaves no
    core. So a complete engine refutes them once more. If it has no time, the core is all of them.
    """
    given = list(dict.fromkeys(assumptions))
    if not (given and settings.partnered):
        return given
    budget = Budget(min(budget.remaining, PATIENCE * budget.elapsed + LEAST_SECONDS))
    try:
        lowered, own = Lowering(formula, budget, with_soft=False).formula, given
        if not is_plain(lowered):
            if (encoder := encoder_of(lowered, budget)) is None:
                return given
            lowered, own = encoder.formula, list(map(encoder.literal, given))
        hard = hard_constraints(lowered, budget)
    except Stopped:
        return given
    hard.declare(max(map(abs, own)))
    solver = Incremental(hard, Settings(seed=settings.seed), kinds=[Cdcl])
    try:
        incumbent = solver.solve(budget, own)
    finally:
        solver.reset()
    if not incumbent.refuted:
        return given
    core = set(incumbent.numbering.outward(incumbent.core))
    return [literal for literal, x in zip(given, own, strict=True) if x in core]


def keys_of(core: list[int], literals: Sequence[int], keys: Sequence[Any]) -> list[Any]:
    """The core as the caller wrote it, where ``keys`` stand for ``literals``."""
    key_of = dict(zip(literals, keys, strict=True))
    return [key_of[x] for x in core]
