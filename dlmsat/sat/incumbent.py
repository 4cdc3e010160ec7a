"""What a call asks, and the best answer so far. Every engine reads it and reports to it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from dlmsat._base import Budget
from dlmsat.sat._core import Numbering, Simplification
from dlmsat.sat.costs import as_given, as_stored, meets, precision, true_cost
from dlmsat.sat.evidence import TOTAL_SHARE, Evidence
from dlmsat.sat.monitor import Monitor
from dlmsat.sat.result import OPTIMUM_FOUND, SATISFIABLE, UNSATISFIABLE, Result
from dlmsat.sat.settings import Settings

if TYPE_CHECKING:
    from dlmsat.sat.formats.proof import Proof

NO_COST = 2**64 - 1
"""Above every cost."""


class Advice(NamedTuple):
    """So many runs of a floating-point engine say that no model costs less than ``cost``."""

    runs: int
    cost: int
    engine: str


class Incumbent:
    """Checks every model, keeps the credit and the limits, and says when the call is ``over``.

    A plain formula is one whose models all cost 0. Clauses are only ever added, so a lower bound
    holds in all later calls. Variables are numbered as the engines have them, and costs are whole.

    Attributes:
        call: Counts the calls, so that an engine can tell a new one.
        values: The best model of this call, or None. ``given`` has it in the caller's numbering.
        core: After a refutation, the assumptions that it rests on.
        finder, prover: The engines behind the model or refutation, and behind the bound.
        closest: An assignment that leaves few hard clauses false, as a hint.
        multipliers: Those of the search for cheaper models, as a hint.
        units: Literals that hold in every model that is as good as the best, as a hint.
        preferred: Literals that local search is to start from, until it takes them.
        advice: A floating-point engine's verdict, which proves nothing by itself.
        trusted: The call has ended on that verdict.
        work: What the engines have done in this call.
    """

    def __init__(self, numbering: Numbering, settings: Settings, monitor: Monitor) -> None:
        self.settings, self.monitor = settings, monitor
        self.proof: Proof | None = None
        self.preferred: list[int] = []
        self.call = self.flips = self.iterations = 0
        self.renumber(numbering)
        self.begin([], Budget())

    def renumber(self, numbering: Numbering) -> None:
        """Start over with variables or weights that have been restated."""
        self.numbering, self.formula = numbering, numbering.formula
        self.bound, self.prover = 0, "trivial bound"
        self._reduction: Simplification | None = None
        self.evidence = Evidence()

    def begin(self, assumptions: list[int], budget: Budget) -> None:
        self.call += 1
        self.evidence.begin()
        self.assumptions, self.budget = assumptions, budget
        self.values: bytes | None = None
        self.given: bytes | None = None
        self.closest: bytes | None = None
        self.multipliers: bytes | None = None
        self.units: tuple[int, ...] = ()
        self.core: list[int] = []
        self.finder: str | None = None
        self.cost, self.target, self.work = NO_COST, 0, 0
        self.advice: Advice | None = None
        self.refuted = self.settled = self.trusted = False
        if self.formula.weighted:
            self.raise_bound(self.numbering.unavoidable_cost, "trivial bound")
            if self.settings.target is not None:
                self.target = as_stored(self.settings.target, self.numbering.given)

    def reduce(self, reduction: Simplification) -> None:
        """Have the engines work on a simplified formula, whose models cost the same, for good."""
        self._reduction, self.formula = reduction, reduction.formula
        self.values = self.values and reduction.project(self.values)
        self.closest, self.multipliers, self.units = None, None, ()
        self.monitor.say(
            f"simplified: {self.formula.variables} variables, {len(self.formula)} clauses"
        )

    def reduced(self, values: bytes) -> bytes:
        """A model of ``numbering.formula`` as one of ``formula``, which may be simpler."""
        return self._reduction.project(values) if self._reduction else values

    def shares(self) -> tuple[float, float]:
        """Those of local search and of a complete engine, in the search for a first model."""
        if not self.settings.partnered:
            return TOTAL_SHARE, 0
        if self.formula.rows or self.settings.without == "evidence":
            return TOTAL_SHARE - 1, 1
        part = self.evidence.search_part(self.formula, self.work, self.budget)
        return TOTAL_SHARE * part, TOTAL_SHARE * (1 - part)

    # Limits

    @property
    def over(self) -> bool:
        return self.settled or self.budget.ended

    @property
    def limited(self) -> bool:
        """Whether the call will end even without a proof."""
        counts = (self.settings.max_flips, self.settings.max_iterations)
        return counts != (None, None) or self.budget.remaining < float("inf")

    def left(self) -> tuple[int | None, int | None]:
        """The flips and the iterations that may still be made."""
        flips, iterations = self.settings.max_flips, self.settings.max_iterations
        return flips and flips - self.flips, iterations and iterations - self.iterations

    def count(self, flips: int, iterations: int) -> None:
        self.flips += flips
        self.iterations += iterations

    def give_up(self) -> None:
        """End the call with the answer as it stands."""
        self.settled = True

    # Reports

    def offer(self, values: bytes, engine: str) -> None:
        """Take an engine's model if it is the best so far."""
        if not self.consider(values, engine):
            raise RuntimeError(f"internal error: the model from {engine} leaves a constraint false")

    def consider(self, values: bytes, engine: str) -> bool:
        """As :meth:`offer`, for values that need not be a model. Tells whether they are one."""
        whole = self._reduction.restore(values) if self._reduction else values
        checked = self.numbering.checked(whole, self.assumptions)
        if checked and checked[1] < self.cost:
            self.values, self.finder, (self.given, self.cost) = values, engine, checked
            self._compare()
            if self.formula.weighted:
                self._announce()
        return checked is not None

    def raise_bound(self, bound: int, engine: str) -> None:
        if bound > self.bound:
            self.bound, self.prover = bound, engine
            self._compare()

    def fix(self, literals: Sequence[int], engine: str) -> None:
        self.units += tuple(literals)

    def note_depth(self, depth: float | None, engine: str) -> None:
        self.evidence.depth = depth or self.evidence.depth

    def refute(self, engine: str, core: Sequence[int] = ()) -> None:
        if self.values is not None:
            raise RuntimeError(f"internal error: {engine} refutes a formula that has a model")
        self.finder, self.core, self.refuted, self.settled = engine, [*core], True, True

    def advise(self, runs: int, cost: int, engine: str) -> None:
        self.advice = Advice(runs, cost, engine)

    @property
    def has_verdict(self) -> bool:
        """Whether two runs agree on the advice, and no model contradicts it."""
        return self.advice is not None and self.advice[:2] == (2, self.cost)

    def trust_verdict(self) -> None:
        """End the call on the advice. Unlike a bound, that does not carry over to later calls."""
        assert self.advice is not None
        self.trusted = self.settled = True
        if self.values is None:
            self.refute(self.advice.engine, self.assumptions)

    @property
    def proved(self) -> bool:
        """Whether the best model is optimal or, if there is none, the formula has none."""
        return self.refuted or self.trusted or self.cost == self.bound

    def result(self) -> Result:
        result, formula = Result(self.settings.seed), self.numbering.given
        result.engine, result.seconds = self.finder, self.budget.elapsed
        result.flips, result.iterations = self.flips, self.iterations
        result.exact = not self.trusted
        if self.refuted:
            result.status = UNSATISFIABLE
        elif self.given is not None:
            result.status, result._values = SATISFIABLE, self.given
            if formula.weighted:
                result._weighted = formula, len(formula)
                result.cost = true_cost(formula, self.given, self.cost)
                result.lower_bound = as_given(self.cost if self.trusted else self.bound, formula)
                result.precision = precision(formula)
                if self.proved:
                    prover = self.advice.engine if self.advice and self.trusted else self.prover
                    result.status, result.proved_by = OPTIMUM_FOUND, prover
        return result

    def _compare(self) -> None:
        if self.cost < self.bound:
            raise RuntimeError(f"internal error: a model beats the bound from {self.prover}")
        self.settled |= self.cost == self.bound

    def _announce(self) -> None:
        target, callback = self.settings.target, self.settings.callback
        if target is None and callback is None and self.monitor.announce is None:
            return
        result, settled = self.result(), self.settled
        if self.monitor.announce:
            self.monitor.announce(result)
        self.settled = True  # and stays so if the callback raises
        dismissed = callback is not None and callback(result) is True
        reached = target is not None and meets(result.cost, target, self.numbering.given)
        self.settled = settled or dismissed or reached
