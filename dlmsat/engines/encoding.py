"""Making the clause view of a model with integers, for the engines that need it."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf, isfinite
from typing import TYPE_CHECKING, Any

from dlmsat._core import Formula, is_plain, pinned_reals
from dlmsat.common.errors import InputError
from dlmsat.engines.bases.engine import Engine

if TYPE_CHECKING:
    from dlmsat.model.encoding.encoder import Ranges

WORK_PER_STEP = 1000
LARGEST_EXACT = 2**53 - 1  # as a float
WAITING_PER_LITERAL = 100_000


class Encoding(Engine):
    """Wide integers take their bounds from the rows, and from the best cost if there is one.

    So unless their encoding is quick, it waits for a solution, or for long, and then starts over.
    """

    name = "encoding"

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return not is_plain(formula) and pinned_reals(formula) is not None

    def reset(self) -> None:
        self._steps: Iterator[None] | None = None
        self._has_failed = self._had_solution = self._has_waited = False

    def has_work(self) -> bool:
        task = self.task
        can_retry = self.incumbent.values is not None and not self._had_solution
        is_waiting = (
            self._is_slow() and task.limits.work < WAITING_PER_LITERAL * task.formula.literals
        )
        return task.view is None and (can_retry or not self._has_failed) and not is_waiting

    def is_promising(self) -> bool:
        return self._has_waited

    def _is_slow(self) -> bool:
        task = self.task
        return task.traits.kind == "mixed" and not task.is_opening and task.settings.partnered

    def run(self, work: int) -> int:
        if self._is_slow() and not self._has_waited:
            self._has_waited, self._steps = True, None if self.incumbent.values else self._steps
        self._steps, done, budget = self._steps or self._encode(), WORK_PER_STEP, self.task.budget
        for _ in self._steps:
            if (done := done + WORK_PER_STEP) >= work or budget.ended:
                return done
        self._steps = None
        return done

    def _encode(self) -> Iterator[None]:
        from dlmsat.model.encoding.encoder import Encoder
        from dlmsat.model.encoding.slacks import may_have_pairs
        from dlmsat.task.view import ClauseView

        task, self._has_failed = self.task, False
        self._had_solution, encoder = self.incumbent.values is not None, None
        earlier = None if self._has_waited else task.settings.encoder
        if earlier and (earlier.has_begun or not (yield from may_have_pairs(task.formula))):
            with suppress(InputError):
                yield from earlier.steps()
                encoder = earlier.copy_for(task.formula)
        encoder = encoder or Encoder(task.formula, self._ranges(), is_final=True)
        try:
            yield from encoder.steps()
        except InputError:
            self._has_failed = True
        else:
            task.view = ClauseView(task, encoder)

    def _ranges(self) -> "Ranges":
        formula, cost = self.task.formula, self.incumbent.cost if self.incumbent.values else inf
        ranges: dict[int, Any] = {x: (v, v) for x, v in (pinned_reals(formula) or {}).items()}
        columns = formula.columns()
        narrowed = [
            x for x, own in columns.items() if (self._has_waited or None in own) and x not in ranges
        ]
        if not narrowed:
            return ranges
        if (bounds := self.task.matrix.implied_bounds((), cost)) is None:
            return ranges | dict.fromkeys(narrowed, (1, 0))
        for x in narrowed:
            implied = (int(side[x - 1]) if isfinite(side[x - 1]) else None for side in bounds)
            ranges[x] = tuple(
                own if other is None or abs(other) > LARGEST_EXACT else other
                for own, other in zip(columns[x][1:], implied, strict=True)
            )
        return ranges
