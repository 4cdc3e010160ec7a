"""The protocol that every engine follows."""

from dlmsat._core import Formula
from dlmsat.task.task import Task


class EngineError(RuntimeError):
    """An engine has been lost, for the reason in the message."""


class Engine:
    """Works on ``task.formula`` in turns, and knows no other engine.

    In a turn it takes in new constraints and hints, and reports models, bounds and refutations to
    ``task.incumbent``. It says whether it has anything to do; the portfolio decides how much
    work it then gets. Work is counted in units of about 4 ns. Making an engine costs nothing,
    because it allocates in its first turn.
    """

    name: str  # for the credit
    proves = False  # it can end a call that nothing else would
    movable = False  # it cannot be stopped within a turn, so its long turns belong in a worker
    overruns = False  # its turns may take many seconds longer than asked, so it shares no worker
    advises = False  # it sets the advice among the hints
    merges = False  # it takes the rivals of the best solution from the hints
    follows_guide = False  # its worker is to be sent the relaxation's guide
    advised_bound: float | None = None  # on the cost; unlike one that it raises, it may be wrong
    busy = False  # its turn goes on in the background
    has_connection = False  # it keeps one between calls

    def __init__(self, task: Task, isolated: bool = False) -> None:
        self.task, self.incumbent = task, task.incumbent
        self.isolated = isolated  # it has a process to itself, which the limits can end
        self.reset()

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        """Whether it has a part in this formula. One that cannot see rows must refuse them."""
        return not formula.rows

    def has_work(self) -> bool:
        """Whether a turn could add anything now."""
        return True

    def is_promising(self) -> bool:
        """Whether it has signs, other than gains and bounds, that more work will pay."""
        return False

    def backlog(self) -> int:
        """The work of taking in the constraints that it has not seen."""
        return 0

    def run(self, work: int) -> int:
        """Go on for about this much work, or until the call is over. Gives the work done.

        The backlog is taken in first, and is no part of that.
        """
        raise NotImplementedError

    def is_spent(self) -> bool:
        """Whether it will never have work again."""
        return False

    def must_wait(self) -> bool:
        """Whether another engine's turn is under way where it runs."""
        return False

    def in_worker(self) -> bool:
        """Whether its next turn would be in another process."""
        return False

    def pause(self) -> None:
        """Stop all that runs in the background, and drop what holds for this call only."""

    def reset(self) -> None:
        """Forget the formula, and free all that it holds."""
