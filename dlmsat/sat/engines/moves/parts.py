"""A part of a formula as a task of its own."""

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, Numbering
from dlmsat.sat.incumbent import Incumbent
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.settings import Settings
from dlmsat.sat.task import Task

STREAMS = 12  # the stream decides which tactic of local search goes first


class Part(Task):
    """It is solved within a turn on the ``whole`` task, and is over when that is."""

    def __init__(self, formula: Formula, whole: Task, seed: int = 0) -> None:
        numbering, settings = Numbering(formula), Settings(seed=seed)
        numbering.update(Budget(), keep_gaps=True)
        settings.once, self._whole = True, whole
        settings.first_stream = seed % STREAMS
        super().__init__(Incumbent(numbering), settings, Monitor())

    @property
    def whole(self) -> Task:
        return self._whole

    @property
    def over(self) -> bool:
        return self.settled or self._whole.over
