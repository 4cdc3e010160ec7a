"""All that the engines of one solver share."""

from typing import TYPE_CHECKING

from dlmsat._core import (
    Formula,
    Numbering,
    Restriction,
    Simplification,
    extent_of,
    is_plain,
)
from dlmsat.common._base import Budget
from dlmsat.model.costs import as_stored
from dlmsat.task.hints import Hints
from dlmsat.task.incumbent import Incumbent
from dlmsat.task.limits import Limits
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings
from dlmsat.task.traits import Traits

if TYPE_CHECKING:
    from dlmsat.formats.proof import Proof
    from dlmsat.model.matrix import Matrix
    from dlmsat.task.view import ClauseView

# Starting a worker and loading it takes about this long, so easy formulas go without.
OPENING, OPENING_PER_LITERAL = 10_000_000, 60

# The search has stalled after this work without a gain, plus twice the work until the last one.
PATIENCE, PATIENCE_PER_LITERAL, MOST_PATIENCE = 50_000_000, 10_000, 900_000_000


def incumbent_for(formula: Formula) -> Incumbent:
    if is_plain(formula):
        return Incumbent(Numbering(formula))
    from dlmsat.task.mixed import MixedIncumbent

    return MixedIncumbent(Numbering(formula))


class Task:
    """The formula, the current call, and what is known so far.

    Attributes:
        formula: What the engines work on. It may be renumbered and simplified.
        call: Counts the calls, so that an engine can tell a new one.
        start: Values to start from, as the given formula numbers them.
        target: A whole cost at which local search may stop.
        view: For a formula that is not plain, the task of its clause view once that is made.
        proof: Where a refutation is to be written, if anywhere.
    """

    def __init__(self, incumbent: Incumbent, settings: Settings, monitor: Monitor) -> None:
        self.incumbent, self.settings, self.monitor = incumbent, settings, monitor
        self.formula, self.hints, self.limits = self.numbering.formula, Hints(), Limits(settings)
        self.proof: Proof | None = None
        self.call = 0
        self.start: bytes | None = None
        self.view: ClauseView | None = None
        self._traits = Traits(self.formula)
        self.begin([], Budget())
        self._first_call = self.call + 1

    @property
    def matrix(self) -> "Matrix":
        return self.traits.matrix

    @property
    def numbered_start(self) -> bytes:
        """As the engines number it, before any reduction."""
        assert self.start is not None
        return self.numbering.project(self.start) if is_plain(self.formula) else self.start

    @property
    def numbering(self) -> Numbering:
        return self.incumbent.numbering

    @property
    def assumptions(self) -> list[int]:
        return self.incumbent.assumptions

    @property
    def budget(self) -> Budget:
        return self.limits.budget

    @property
    def is_first_call(self) -> bool:
        return self.call == self._first_call

    @property
    def traits(self) -> Traits:
        formula, known = self.formula, self._traits
        if known.formula is not formula or known.extent != extent_of(formula):
            known = self._traits = Traits(formula)
        return known

    @property
    def is_opening(self) -> bool:
        return self.limits.work < OPENING + OPENING_PER_LITERAL * self.formula.literals

    @property
    def has_stalled(self) -> bool:
        patience = min(PATIENCE + PATIENCE_PER_LITERAL * self.formula.literals, MOST_PATIENCE)
        return self.limits.work > patience + 2 * self.limits.improved_at

    @property
    def settled(self) -> bool:
        """Whether the call has its answer. Unlike :attr:`over`, this does not read the clock."""
        own = (self.view or self).incumbent  # a proof in rounded weights ends a stage, too
        return self.incumbent.proved or self.limits.given_up or own.proved or own.is_coarse

    @property
    def over(self) -> bool:
        return self.settled or self.limits.budget.ended

    @property
    def is_left_to_highs(self) -> bool:
        """Whether it is a linear program without integers, and HiGHS has been through it."""
        return self.hints.advice is not None and not self.matrix.program.whole.any()

    @property
    def has_verdict(self) -> bool:
        """Whether two runs in floating point agree that no model beats the incumbent."""
        advice = self.hints.advice
        return advice is not None and advice.runs == 2 and self.agrees_with(advice.bound)

    def is_settled_by(self, bound: float) -> bool:
        """Whether this bound from floating point would end the call, if it were true."""
        incumbent, gap = self.incumbent, self.settings.gap
        if incumbent.values is None or bound >= incumbent.cost - incumbent.slack:
            return incumbent.values is not None or bound == float("inf")
        return gap is not None and incumbent.gap_at(incumbent.weight_at(bound)) <= gap

    def agrees_with(self, bound: float) -> bool:
        """The same, if the best solution does not disprove it."""
        incumbent = self.incumbent
        is_beaten = incumbent.values is not None and bound > incumbent.cost + incumbent.slack / 2
        return self.is_settled_by(bound) and not is_beaten

    def consider_late(self, values: bytes, engine: str, known: bytes | None) -> bool:
        """Take a model from a search that has ``known`` as the best. Tells whether it is one.

        If another has been found meanwhile, the worse of the two is left to be merged.
        """
        best = self.incumbent.values
        if not self.incumbent.consider(values, engine):
            return False
        if best is not None and best is not known:
            self.hints.add_rival(values if self.incumbent.values is best else best)
        return True

    def begin(self, assumptions: list[int], budget: Budget) -> None:
        self.call += 1
        target = self.settings.target if self.formula.weighted else None
        self.target = 0 if target is None else as_stored(target, self.numbering.given)
        self.limits.begin(budget)
        self.hints.begin()
        self.incumbent.begin(assumptions)

    def renumber(self, numbering: Numbering) -> None:
        self.formula, self.hints = numbering.formula, Hints()
        self.incumbent.renumber(numbering)

    def reduce(self, reduction: Simplification | Restriction, engine: str) -> None:
        """Have the engines work on a simplified formula from now on."""
        formula = self.formula = reduction.formula
        self.incumbent.reduce(reduction, engine)
        self.hints.forget_variables()
        rows = f", {formula.rows} linear constraints" if formula.rows else ""
        self.monitor.say(f"simplified: {formula.variables} variables, {len(formula)} clauses{rows}")
