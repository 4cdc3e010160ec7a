"""How local search and a conflict-driven partner divide the work of deciding the hard clauses.

The odds on local search are a product of three factors: one each for the formula's gates, the
partner's progress and its own. Only plain evidence takes them past 5 to 2, as the wrong engine's
share is what a mistake costs. A search that sticks one clause short in its first descent gets a
third at most.
"""

from dlmsat._base import Budget
from dlmsat.sat._core import Formula, structure_of

TOTAL_SHARE = 1.55  # of the two, beside other engines
OPENING = 10_000_000  # until then they share evenly, and the formula is not looked at
LONGEST_ODDS, LONGEST_ODDS_UNLESS_UNIFORM = 9, 2.5
LEAST_ODDS_IF_UNIFORM = 0.5  # where a model exists, local search nearly always finds it first

EVEN_GATES = 0.04  # the part of the variables that halves the odds; circuits have 0.3 and more
EVEN_DEPTH = 19  # a tree of this depth is searched in seconds
NEAR = 5  # false clauses
FIRST_DESCENT = 1.5  # flips for each variable
MOST_ODDS_IF_STUCK_AT_ONCE = 0.5
PATIENCE = 4  # a search is stalled once it has worked this much longer without halving them


class Evidence:
    """What is known in one call. The structure is kept until the formula has doubled.

    Attributes:
        depth: The decisions that take the partner to its conflicts, or None.
        gates: The part of the variables that gates define, or 0 until the formula is looked at.
    """

    def __init__(self) -> None:
        self._uniform, self.gates, self._surveyed = False, 0.0, -1
        self.begin()

    def begin(self) -> None:
        self.depth: float | None = None
        self._false = self._mark = self._marked_at = self._work = 0
        self._at_once = False

    def note_search(self, false_clauses: int, sweeps: float, work: int) -> None:
        """The fewest that local search has left false, the flips for each variable that took it
        there, and its work in the call."""
        if not self._mark or 2 * false_clauses <= self._mark:
            self._mark, self._marked_at = false_clauses, work
            self._at_once = false_clauses == 1 and sweeps < FIRST_DESCENT
        self._false, self._work = false_clauses, work

    def search_part(self, formula: Formula, work: int, budget: Budget) -> float:
        """From 0.1 to 0.9, after the engines together have done this much work."""
        if work < OPENING or not self._work:
            return 0.5
        if formula.literals > 2 * self._surveyed:
            self._uniform, self.gates = structure_of(formula, budget)
            self._surveyed = formula.literals
        odds = self._for_depth() * self._for_distance() / (1 + (self.gates / EVEN_GATES) ** 2)
        if self._at_once and self._stalled:  # as by a counting argument, which has no model
            odds = min(odds, MOST_ODDS_IF_STUCK_AT_ONCE)
        odds = max(odds, 1 / LONGEST_ODDS)
        return odds / (1 + odds)

    def _for_depth(self) -> float:
        """The partner's task is exponential in its depth."""
        odds = LONGEST_ODDS if self.depth is None else (self.depth / EVEN_DEPTH) ** 4
        if self._uniform:
            return min(max(odds, LEAST_ODDS_IF_UNIFORM), LONGEST_ODDS)
        return min(odds, LONGEST_ODDS_UNLESS_UNIFORM)

    def _for_distance(self) -> float:
        """A search that has stalled far from a model seldom arrives, unless by a long walk."""
        is_far = self._stalled and self._false > NEAR and not self._uniform
        return (NEAR / self._false) ** 2 if is_far else 1

    @property
    def _stalled(self) -> bool:
        return self._work > PATIENCE * self._marked_at + OPENING
