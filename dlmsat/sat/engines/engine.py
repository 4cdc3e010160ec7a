"""The protocol that every engine follows."""

from dlmsat.sat._core import Formula
from dlmsat.sat.incumbent import Incumbent

LEAST_SHARE = 0.15
"""Of an engine that lowers the cost, to which its reward adds up to 1."""


class EngineError(RuntimeError):
    """An engine has been lost, for the reason in the message."""


class Engine:
    """Works on ``incumbent.formula`` in turns, and knows no other engine.

    A turn takes in the clauses that are new and the incumbent's hints, and reports models, bounds
    and refutations to the incumbent. Work is counted in units of about 3 ns. Making an engine
    costs nothing: it allocates in its first turn.
    """

    name: str  # for the credit
    proves = False  # it can end a call that nothing else would
    movable = False  # it cannot be stopped within a turn, so its long turns belong in a worker
    reads: tuple[str, ...] = ()  # the incumbent's hints that it needs in a worker too
    busy = False  # its turn goes on in the background
    has_worker = False  # it keeps a process or a connection between calls
    shortest_turn = 100_000
    growth = 1 / 8  # a turn is longer by this part of the engine's work in the call

    def __init__(self, incumbent: Incumbent, isolated: bool = False) -> None:
        self.incumbent = incumbent
        self.isolated = isolated  # it has a process to itself, which the limits can end
        self.reset()

    @classmethod
    def suits(cls, formula: Formula) -> bool:
        """Whether it has a part in this formula. One that cannot see rows must refuse them."""
        return not formula.rows

    def share(self, record: "Record") -> float:
        """The work that it asks for, relative to the others; 0 while it has nothing to add."""
        return 1

    def turn_length(self, record: "Record") -> int:
        """The work that it is to be given next."""
        return self.shortest_turn + int(self.growth * record.work)

    def backlog(self) -> int:
        """The work of taking in the clauses that it has not seen."""
        return 0

    def run(self, work: int) -> int:
        """Go on for about this much work, or until the call is over. Gives the work done.

        The backlog is taken in first, and is no part of that.
        """
        raise NotImplementedError

    def in_worker(self) -> bool:
        """Whether its next turn would be in another process."""
        return False

    def pause(self) -> None:
        """Stop all that runs in the background."""

    def reset(self) -> None:
        """Forget the formula, and free all that it holds."""


class Record:
    """How an engine has fared. The scheduler keeps it, wherever the engine runs.

    Attributes:
        work, turns, failures: In this call.
        reward: From 0 to 1: how quickly and how lately it has lowered the cost, beside the others.
        bounds: Its work and the bound, each time that it raised that.
        efficiency: Its answers for each unit of work, in the recent calls that it had a part in.
    """

    def __init__(self, engine: Engine, clock: float) -> None:
        self.engine, self.clock, self.share = engine, clock, 1.0
        self.recent_work = self.recent_answers = self.efficiency = 0.0
        self.bounds: tuple[tuple[int, int], ...] = ()
        self.end_call(False, 1)

    def end_call(self, answered: bool, fading: float) -> None:
        self.recent_answers = fading * (self.recent_answers + answered)
        self.recent_work *= fading
        self.efficiency = self.recent_answers / (1 + self.recent_work)
        self.work = self.turns = self.failures = self.improved_at = 0
        self.gain = self.effort = self.reward = 0.0
        self.bounds = ()
