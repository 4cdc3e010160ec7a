"""The incumbent of a model that has integer or real variables, or rows that are not exact."""

from fractions import Fraction
from math import ceil, gcd, inf, isfinite, lcm
from typing import Any

from dlmsat._core import (
    costs_of,
    has_real_cost,
    is_exact,
    source_of,
    tightened,
    visible,
    weight_of,
)
from dlmsat.model.decimals import Cost, decimal_of
from dlmsat.task.incumbent import Incumbent

TOLERANCE = 1e-6  # the part of its cost by which an inexact optimum may be off
NOISE = 1e-9  # a real cost that falls by less than this part of itself is no better


class MixedIncumbent(Incumbent):
    """Its ``cost`` and ``bound`` are values of the objective, as floats that are to be minimised.

    It serves one call. A solution may use up its rows' tolerance, and so beat a bound slightly.

    Attributes:
        unit: Every weight is a multiple of this, unless it is None.
    """

    def _begin_costs(self) -> None:
        self.cost, self.bound = inf, -inf
        self._least: Fraction | None = None  # the bound, as an exact weight
        formula = self.numbering.given
        costs, self._offset = costs_of(formula), Fraction(formula.offset or 0)
        sizes = [abs(Fraction(each)) for each in {*costs.values(), *formula.weights()} if each]
        self._is_exact, self._noise = is_exact(formula), NOISE * float(min(sizes, default=0))
        self.unit = None
        if not has_real_cost(formula):
            denominator = lcm(*(size.denominator for size in sizes))
            self.unit = Fraction(
                gcd(*(int(size * denominator) for size in sizes)) or 1, denominator
            )
        self.exact_unit = float(self.unit) if self.unit and self._is_exact else None
        columns = formula.columns()
        cheapest: Any = [(cost, columns[x][1 + (cost < 0)]) for x, cost in costs.items()]
        if all(value is not None for _, value in cheapest):
            least = sum(Fraction(cost) * Fraction(value) for cost, value in cheapest if value)
            self.raise_bound(self._offset + least, "trivial bound")

    @property
    def least_weight(self) -> Any:
        if self._least is None or self.is_unbounded:
            return -inf
        if self.lightest is not None and self._least >= self.weight:
            return self.weight
        return int(self._least) if self._least.denominator == 1 else Cost(decimal_of(self._least))

    @property
    def slack(self) -> float:
        tolerance = 0 if self._is_exact else max(TOLERANCE * abs(self.cost), self._noise)
        return 0.99 * max(tolerance, float(self.unit or 0))

    def weight_at(self, cost: float) -> Any:
        return cost - float(self._offset)

    def consider(self, values: bytes, engine: str) -> bool:
        formula = self.numbering.given
        if (tight := tightened(formula, values)) is None:
            return False
        if (weight := weight_of(source_of(formula), visible(formula, tight))) is None:
            return False
        cost = float(Fraction(weight) + self._offset)
        margin = 0 if self.unit else NOISE * abs(cost)
        is_better = self.lightest is None or (weight < self.weight and cost <= self.cost - margin)
        is_below_top = formula.top_cost is None or weight < formula.top_cost
        if is_better and is_below_top and not self.is_unbounded:
            self.values = self.lightest = self.given = tight
            self.cost, self.weight, self.finder = cost, weight, engine
            self._compare()
            if self.on_improvement and formula.weighted:
                self.on_improvement(self)
        return True

    def consider_ray(self, values: bytes, direction: dict[int, Fraction], engine: str) -> None:
        from dlmsat.model.rays import is_ray

        formula = self.numbering.given
        is_new = not self.is_unbounded and self.consider(values, engine)
        if is_new and is_ray(source_of(formula), visible(formula, values), direction):
            self.is_unbounded, self.proved, self.prover = True, True, engine

    def raise_bound(self, bound: Any, engine: str) -> None:
        """It may be any finite number, and counts exactly."""
        if not isfinite(bound):
            return
        least = Fraction(bound) - self._offset
        least = ceil(least / self.unit) * self.unit if self.unit else least
        if self._least is None or least > self._least:
            self._least, self.bound, self.prover = least, float(least + self._offset), engine
            self._compare()

    def trust(self, engine: str, bound: float) -> None:
        self.trusted = engine
        if self.values is None:
            self.refute(engine)
        else:
            self.raise_bound(min(bound - float(self.unit or 0) / 200, self.cost), engine)
            self.proved |= bound >= self.cost - self.slack

    def _compare(self) -> None:
        top = self.numbering.given.top_cost
        if self._least is not None and self.lightest is not None:
            gap = Fraction(self.weight) - self._least
            self.proved |= gap <= (0 if self._is_exact else TOLERANCE * abs(self.cost))
        elif self._least is not None and top is not None and self._least >= top:
            self.refute(self.prover)
