"""A part of a formula as a task of its own."""

from dlmsat._core import Formula, Numbering
from dlmsat.common._base import Budget
from dlmsat.task.incumbent import Incumbent
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings
from dlmsat.task.task import Task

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
    def over(self) -> bool:
        return self.settled or self._whole.over
