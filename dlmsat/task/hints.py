"""What engines tell each other and the policy. Nothing here is checked, or part of an answer."""

from collections.abc import Iterable
from typing import NamedTuple

MOST_RIVALS = 8


class Advice(NamedTuple):
    """``runs`` runs of a floating-point engine say that no model costs less than ``bound``.

    With 0 runs, the engine has finished and has nothing to say.
    """

    runs: int
    bound: float
    engine: str


class Guide(NamedTuple):
    """The linear relaxation's value and reduced cost for each variable, as arrays of float32."""

    point: bytes
    reduced: bytes
    bound: float = 0.0  # of the multipliers behind the reduced costs


class Descent:
    """How near local search has come to a model in this call.

    Attributes:
        false, work: The fewest clauses that it has left false, and its work.
        mark, marked_at, sweeps: The last time that it halved the false clauses: how many were
            left, its work until then, and the flips for each variable that took it there.
    """

    false = work = mark = marked_at = 0
    sweeps = 0.0

    def note(self, false: int, sweeps: float, work: int) -> None:
        if not self.mark or 2 * false <= self.mark:
            self.mark, self.marked_at, self.sweeps = false, work, sweeps
        self.false, self.work = false, work


class Structure(NamedTuple):
    """What the formula looked like when it had so many literals."""

    literals: int = -1
    is_uniform: bool = False  # nearly all clauses have one size
    gates: float = 0.0  # the part of the variables that gates define


class Hints:
    """All but the first three last for one call.

    Attributes:
        preferred: Literals that local search is to start from, until it takes them.
        structure: What the formula looks like.
        wants_prices: Whether local search has a use for reduced costs.
        closest: An assignment that leaves few hard constraints false.
        units: Literals that hold in every model that is as good as the best.
        rivals: Solutions that have gains of their own, and are yet to be merged with the best.
        guide: The linear relaxation, if it says enough to be worth following.
        depth: How many decisions take the conflict-driven solver to a conflict.
    """

    def __init__(self) -> None:
        self.preferred: list[int] = []
        self.structure = Structure()
        self.wants_prices = False
        self.begin()

    def begin(self) -> None:
        self.forget_variables()
        self.depth: float | None = None
        self.advice: Advice | None = None
        self.descent = Descent()

    def forget_variables(self) -> None:
        """Due when the formula has been simplified, which numbers its variables anew."""
        self.closest: bytes | None = None
        self.units: tuple[int, ...] = ()
        self.rivals: list[bytes] = []
        self.guide: Guide | None = None

    def add_rival(self, values: bytes) -> None:
        self.rivals = [*self.rivals, values][-MOST_RIVALS:]

    def add_units(self, literals: Iterable[int]) -> None:
        known = set(self.units)
        if new := tuple(literal for literal in literals if literal not in known):
            self.units += new

    def note_depth(self, depth: float | None) -> None:
        self.depth = depth or self.depth
