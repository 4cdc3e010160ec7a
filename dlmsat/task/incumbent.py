"""The best answer of a call and its bound. Every model is checked here."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from dlmsat._core import (
    Numbering,
    Restriction,
    Simplification,
    count_remainders,
    source_of,
    true_weight,
)
from dlmsat.model.costs import as_objective, as_weight, ceiling_of, relative_gap

if TYPE_CHECKING:
    from decimal import Decimal

NO_COST = 2**64 - 1
"""Above every cost."""

COARSE_DIGITS = 8
"""A whole cost with no more digits than this, out of 18, calls for a finer unit."""


class Incumbent:
    """Engines report models, bounds and refutations to it, and it keeps the credit for each.

    A plain formula is one whose models all cost 0. Constraints are only ever added, so a lower
    bound holds in all later calls. Costs are whole numbers, in the unit that the engines count in.
    Weights are the user's own numbers, so with rounding the two may rank models differently.

    Attributes:
        reductions: How the engines' formula has been simplified, step by step.
        values: The best model of this call as the engines number it, or None.
        lightest, weight: The model of least weight in the caller's numbering, and that weight.
        given: That model, or None if it is not below the top cost.
        core: After a refutation, the assumptions that it rests on.
        finder, prover: The engines behind the model or refutation, and behind the bound.
        proved: Whether no model has a lower cost or, if there is none, the formula has none.
        trusted: The engine whose verdict in floating point that rests on, or None.
        is_coarse: Whether weights are rounded, and the cost is so low that a finer unit is due.
        on_improvement: Called after each cheaper model of a weighted formula.
    """

    cost: Any
    bound: Any
    unit: Any = 1  # of the costs
    exact_unit: float | None = 1  # the same, unless an optimum may be off by a tolerance
    is_unbounded = False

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
        self.lightest: bytes | None = None
        self.weight: int | Decimal = 0
        self.given: bytes | None = None
        self.core: list[int] = []
        self.finder: str | None = None
        self.trusted: str | None = None
        self.cost, self.refuted, self.proved = NO_COST, False, False
        self.is_coarse = self._is_rounded = self._is_refined = False
        self._finer_bound: int | Decimal = 0
        self._begin_costs()

    def _begin_costs(self) -> None:
        if self.numbering.formula.weighted:
            self._ceiling = ceiling_of(self.numbering.given)
            self._is_rounded = count_remainders(self.numbering.given) > 0
            self.raise_bound(self.numbering.unavoidable_cost, "trivial bound")
            self._compare()

    @property
    def conclusive(self) -> bool:
        """Whether the user may be told that the model is optimal, or that there is none."""
        return self.refuted or (self._is_refined if self._is_rounded else self.proved)

    @property
    def least_weight(self) -> "int | Decimal":
        """No model weighs less."""
        units = self.cost if self.proved else self.bound
        return max(as_weight(units, self.numbering.given), self._finer_bound)

    @property
    def slack(self) -> float:
        """A bound from floating point that is within this of the cost says that it is optimal."""
        return 0.99

    def weight_at(self, cost: float) -> Any:
        """A weight that no model of this cost is below."""
        return as_weight(int(max(cost, 0)), self.numbering.given)

    def gap_at(self, least_weight: Any) -> float:
        """The relative gap of the best solution, if this were the bound."""
        formula = self.numbering.given
        return relative_gap(as_objective(self.weight, formula), as_objective(least_weight, formula))

    def consider_ray(self, values: bytes, direction: dict[int, Any], engine: str) -> None:
        """Take it as proof that the cost falls for ever, if it is one. Literals have no rays."""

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
            self.values, self.cost = values, checked[1]
            if source_of(self.numbering.given) is not self.numbering.given:  # excuses may have gone
                self.values = self.projected(self.numbering.project(checked[0]))
            self.is_coarse = self._is_rounded and self.cost < 10**COARSE_DIGITS
            self._compare()
            self._weigh(*checked, engine)
        return checked is not None

    def offer_finer(self, given: bytes, engine: str) -> None:
        """Take a model from a search in a finer unit if it is lighter. It is numbered as given."""
        checked = self.numbering.checked(self.numbering.project(given), self.assumptions)
        if checked is None:
            raise RuntimeError(f"internal error: the model from {engine} leaves a constraint false")
        self._weigh(*checked, engine)

    def raise_finer_bound(self, weight: "int | Decimal") -> None:
        """Unlike a bound on the cost, it holds for this call only."""
        if weight > self.weight:
            raise RuntimeError("internal error: a model beats the bound in a finer unit")
        self._finer_bound = max(weight, self._finer_bound)

    def conclude(self) -> None:
        """Say that rounding hides no better model."""
        self._is_refined = True
        if self.given is None:
            self.finder, self.core, self.refuted = self.prover, self.assumptions, True

    def raise_bound(self, bound: Any, engine: str) -> None:
        if bound > self.bound:
            self.bound, self.prover = bound, engine
            self._compare()

    def refute(self, engine: str, core: Sequence[int] = ()) -> None:
        if self.values is not None:
            raise RuntimeError(f"internal error: {engine} refutes a formula that has a model")
        self.finder, self.core, self.refuted, self.proved = engine, [*core], True, True

    def trust(self, engine: str, bound: float) -> None:
        """Accept a verdict in floating point. Unlike a bound, it holds for this call only."""
        self.trusted = engine
        if bound < self.cost - self.slack and self.values is not None:
            self.raise_finer_bound(min(self.weight_at(bound), self.weight))
            return
        self.proved = True
        if self.cost >= self._ceiling:
            self.finder, self.core, self.refuted = engine, self.assumptions, True

    def _weigh(self, given: bytes, cost: int, engine: str) -> None:
        formula = self.numbering.given
        weight = true_weight(formula, cost, given)
        if self.lightest is not None and weight >= self.weight:
            return
        self.lightest, self.weight = given, weight
        if formula.top_cost is None or weight < formula.top_cost:
            self.given, self.finder = given, engine
            if self.on_improvement and formula.weighted:
                self.on_improvement(self)

    def _compare(self) -> None:
        if self.cost < self.bound:
            raise RuntimeError(f"internal error: a model beats the bound from {self.prover}")
        self.proved |= self.cost == self.bound
        if self.bound >= self._ceiling:
            self.finder, self.refuted, self.proved = self.prover, True, True
