"""The best answer of a call and its bound. Every model is checked here."""

from collections.abc import Callable, Sequence

from dlmsat.sat._core import Numbering, Restriction, Simplification
from dlmsat.sat.costs import ceiling_of

NO_COST = 2**64 - 1
"""Above every cost."""


class Incumbent:
    """Engines report models, bounds and refutations to it, and it keeps the credit for each.

    A plain formula is one whose models all cost 0. Constraints are only ever added, so a lower
    bound holds in all later calls. Costs are whole numbers.

    Attributes:
        reductions: How the engines' formula has been simplified, step by step.
        values: The best model of this call as the engines number it, or None.
        given: The same model in the caller's numbering, or None if it is not below the top cost.
        core: After a refutation, the assumptions that it rests on.
        finder, prover: The engines behind the model or refutation, and behind the bound.
        proved: Whether the best model is optimal or, if there is none, the formula has none.
        trusted: The engine whose verdict in floating point that rests on, or None.
        on_improvement: Called after each cheaper model of a weighted formula.
    """

    def __init__(self, numbering: Numbering) -> None:
        self._ceiling = NO_COST
        self.on_improvement: Callable[[Incumbent], None] | None = None
        self.renumber(numbering)
        self.begin([])

    def renumber(self, numbering: Numbering) -> None:
        """Start over, because the variables or the weights have been restated."""
        self.numbering = numbering
        self.reductions: list[Simplification | Restriction] = []
        self.bound, self.prover = 0, "trivial bound"

    def begin(self, assumptions: list[int]) -> None:
        self.assumptions = assumptions
        self.values: bytes | None = None
        self.given: bytes | None = None
        self.core: list[int] = []
        self.finder: str | None = None
        self.trusted: str | None = None
        self.cost, self.refuted, self.proved = NO_COST, False, False
        if self.numbering.formula.weighted:
            self._ceiling = ceiling_of(self.numbering.given)
            self.raise_bound(self.numbering.unavoidable_cost, "trivial bound")
            self._compare()

    def reduce(self, reduction: Simplification | Restriction, engine: str) -> None:
        """From now on, take the models of a simplified formula. The best may become cheaper."""
        self.reductions.append(reduction)
        if self.values:
            self.values = reduction.project(self.values)
            self.offer(self.values, engine)
        if not reduction.formula.variables:
            self.consider(bytes(1), engine)
        self.raise_bound(reduction.paid, engine)

    def restored(self, values: bytes) -> bytes:
        """A model of the engines' formula, as one of the formula before it was simplified."""
        for reduction in reversed(self.reductions):
            values = reduction.restore(values)
        return values

    def projected(self, values: bytes) -> bytes:
        """The other way. That model costs no more."""
        for reduction in self.reductions:
            values = reduction.project(values)
        return values

    def offer(self, values: bytes, engine: str) -> None:
        """Take an engine's model if it is the best so far."""
        if not self.consider(values, engine):
            raise RuntimeError(f"internal error: the model from {engine} leaves a constraint false")

    def consider(self, values: bytes, engine: str) -> bool:
        """As :meth:`offer`, for values that need not be a model. Tells whether they are one."""
        checked = self.numbering.checked(self.restored(values), self.assumptions)
        if checked and checked[1] < self.cost:
            self.values, self.finder, (self.given, self.cost) = values, engine, checked
            if self.numbering.given.excuses:  # the check has withdrawn some
                self.values = self.projected(self.numbering.project(checked[0]))
            self.given = self.given if self.cost < self._ceiling else None
            self._compare()
            if self.on_improvement and self.given and self.numbering.formula.weighted:
                self.on_improvement(self)
        return checked is not None

    def raise_bound(self, bound: int, engine: str) -> None:
        if bound > self.bound:
            self.bound, self.prover = bound, engine
            self._compare()

    def refute(self, engine: str, core: Sequence[int] = ()) -> None:
        if self.values is not None:
            raise RuntimeError(f"internal error: {engine} refutes a formula that has a model")
        self.finder, self.core, self.refuted, self.proved = engine, [*core], True, True

    def trust(self, engine: str) -> None:
        """Accept a verdict in floating point. Unlike a bound, it holds for this call only."""
        self.trusted, self.proved = engine, True
        if self.given is None:
            self.finder, self.core, self.refuted = engine, self.assumptions, True

    def _compare(self) -> None:
        if self.cost < self.bound:
            raise RuntimeError(f"internal error: a model beats the bound from {self.prover}")
        self.proved |= self.cost == self.bound
        if self.bound >= self._ceiling:
            self.finder, self.refuted, self.proved = self.prover, True, True
