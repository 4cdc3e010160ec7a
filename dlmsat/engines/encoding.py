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


class Encoding(Engine):
    """An integer without bounds takes them from the rows or, at a second try, from the cost."""

    name = "encoding"

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        return not is_plain(formula) and pinned_reals(formula) is not None

    def reset(self) -> None:
        self._steps: Iterator[None] | None = None
        self._has_failed = self._had_solution = False

    def has_work(self) -> bool:
        can_retry = self.incumbent.values is not None and not self._had_solution
        return self.task.view is None and (can_retry or not self._has_failed)

    def run(self, work: int) -> int:
        self._steps, done, budget = self._steps or self._encode(), WORK_PER_STEP, self.task.budget
        for _ in self._steps:
            if (done := done + WORK_PER_STEP) >= work or budget.ended:
                return done
        self._steps = None
        return done

    def _encode(self) -> Iterator[None]:
        from dlmsat.model.encoding.encoder import Encoder
        from dlmsat.task.view import ClauseView

        task, self._has_failed = self.task, False
        self._had_solution, encoder = self.incumbent.values is not None, None
        if earlier := task.settings.encoder:
            with suppress(InputError):
                yield from earlier.steps()
                encoder = earlier.copy_for(task.formula)
        encoder = encoder or Encoder(task.formula, self._ranges())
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
        unbounded = [x for x, own in columns.items() if None in own and x not in ranges]
        if not unbounded:
            return ranges
        if (bounds := self.task.matrix.implied_bounds((), cost)) is None:
            return ranges | dict.fromkeys(unbounded, (1, 0))
        for x in unbounded:
            implied = (int(side[x - 1]) if isfinite(side[x - 1]) else None for side in bounds)
            ranges[x] = tuple(
                other if own is None else own
                for own, other in zip(columns[x][1:], implied, strict=True)
            )
        return ranges
