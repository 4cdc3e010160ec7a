"""The task of the engines that see a model with integers as clauses and rows."""

from dlmsat._core import Numbering
from dlmsat.model.encoding.encoder import Encoder
from dlmsat.task.incumbent import Incumbent
from dlmsat.task.task import Task


class ClauseView(Task):
    """It shares the limits of the ``whole`` task, and exchanges answers with it between turns."""

    def __init__(self, whole: Task, encoder: Encoder) -> None:
        numbering = Numbering(encoder.formula)
        numbering.update(whole.budget, keep_gaps=True)
        super().__init__(Incumbent(numbering), whole.settings, whole.monitor)
        self.limits, self._whole, self._encoder = whole.limits, whole, encoder
        self.start = encoder.encoded(whole.start) if whole.start else None
        self.incumbent.on_improvement = lambda _: self._pass_on_solution()
        self._shared: bytes | None = None  # the last solution of the whole that it knows
        self._passed_on: bytes | None = None
        self._closest: bytes | None = None

    @property
    def over(self) -> bool:
        return self.settled or self._whole.over

    def exchange(self) -> None:
        own, whole = self.incumbent, self._whole.incumbent
        self._pass_on_solution()
        if whole.values is not self._shared and whole.values:
            self._shared, known = whole.values, own.lightest
            values = own.projected(own.numbering.project(self._encoder.encoded(whole.values)))
            if not own.refuted:
                own.consider(values, whole.finder or "")
            self._passed_on = own.lightest if own.lightest is not known else self._passed_on
        if self.hints.closest is not self._closest and self.hints.closest and not whole.values:
            self._closest = self.hints.closest
            given = own.restored(self._closest)
            self._whole.hints.closest = self._encoder.decoded(given)
        if own.refuted and whole.values is None:
            whole.refute(own.finder or "")
        elif own.refuted:  # the solution lies within the tolerance, which the view does not use up
            whole.raise_bound(whole.cost, own.finder or "")
        elif self.formula.weighted:
            least = own.weight if own.conclusive else own.least_weight
            whole.raise_bound(least + (own.numbering.given.offset or 0), own.prover)

    def _pass_on_solution(self) -> None:
        own, whole = self.incumbent, self._whole.incumbent
        if own.lightest is not self._passed_on and own.lightest:
            self._passed_on = own.lightest
            whole.offer(self._encoder.decoded(own.lightest), own.finder or "")
            self._shared = whole.values if whole.finder == own.finder else self._shared
