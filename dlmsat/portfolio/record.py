"""How an engine has fared. The scheduler keeps this, and the policy reads it."""

from dlmsat.engines.bases.engine import Engine


class Record:
    """It stays in the caller's process, wherever the engine runs.

    Attributes:
        clock: Its work, with each turn divided by its share at the time.
        work, turns, failures: In this call.
        gain, effort: The recent fall of the cost's logarithm through it, and its recent work.
        improved_at: The work of all engines when it last lowered the cost.
        useful_at: Its own work when it last did that, raised the bound, or started over.
        returns_at: The work of all engines until which it is left out.
        reward: From 0 to 1: how quickly and how lately it has lowered the cost, beside the others.
        bounds: Its work and the bound, each time that it raised the bound.
        efficiency: Its answers for each unit of work, in the recent calls that it had a part in.
    """

    def __init__(self, engine: Engine, clock: float) -> None:
        self.engine, self.clock, self.share = engine, clock, 1.0
        self.recent_work = self.recent_answers = self.efficiency = 0.0
        self.bounds: tuple[tuple[int, int], ...] = ()
        self.end_call(False, 1)

    def bound_at_half_its_work(self) -> int:
        return max((bound for at, bound in self.bounds if at <= self.work // 2), default=0)

    def end_call(self, answered: bool, fading: float) -> None:
        self.recent_answers = fading * (self.recent_answers + answered)
        self.recent_work *= fading
        self.efficiency = self.recent_answers / (1 + self.recent_work)
        self.work = self.turns = self.failures = self.improved_at = 0
        self.useful_at = self.returns_at = 0
        self.gain = self.effort = self.reward = 0.0
        self.bounds = ()
