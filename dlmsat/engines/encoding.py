"""Making the clause view of a model with integers, for the engines that need it."""

from collections.abc import Iterator
from itertools import islice
from math import inf, isfinite
from typing import TYPE_CHECKING, Any

from dlmsat._core import Formula, is_plain, pinned_reals
from dlmsat.common.errors import InputError
from dlmsat.engines.bases.engine import Engine

if TYPE_CHECKING:
    from dlmsat.model.encoding.encoder import Ranges

WORK_PER_STEP, STEPS_AT_ONCE = 1000, 100


class Encoding(Engine):
    """An integer without bounds takes them from the rows or, at a second try, from the best cost."""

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
        self._steps, done = self._steps or self._encode(), 0
        while done < work and self._steps and not self.task.over:
            done += WORK_PER_STEP * STEPS_AT_ONCE
            if len(list(islice(self._steps, STEPS_AT_ONCE))) < STEPS_AT_ONCE:
                self._steps = None
        return done

    def _encode(self) -> Iterator[None]:
        from dlmsat.model.encoding.encoder import Encoder
        from dlmsat.task.view import ClauseView

        task, self._has_failed = self.task, False
        self._had_solution = self.incumbent.values is not None
        encoder = Encoder(task.formula, self._ranges())
        try:
            yield from encoder.steps()
        except InputError:
            self._has_failed = True
        else:
            task.view = ClauseView(task, encoder)

    def _ranges(self) -> "Ranges":
        formula, cost = self.task.formula, self.incumbent.cost if self.incumbent.values else inf
        ranges: dict[int, Any] = {x: (v, v) for x, v in (pinned_reals(formula) or {}).items()}
        unbounded = [x for x, own in formula.columns().items() if None in own and x not in ranges]
        if not unbounded:
            return ranges
        bounds, columns = self.task.matrix.implied_bounds((), cost), formula.columns()
        for x in unbounded:
            implied = [bound[x - 1] for bound in bounds] if bounds else [1, 0]
            ranges[x] = tuple(
                own if own is not None and bounds else int(other) if isfinite(other) else None
                for own, other in zip(columns[x][1:], implied, strict=True)
            )
        return ranges
