"""Mixed programs as plain data, and their answers in fractions. Nothing here uses dlmsat.

The reference eliminates the real variables once (Fourier and Motzkin), and then tries every value
of the whole ones. A window stands in for an integer's long range. So the reference may miss a
solution, but each that it finds is one, and no true claim can contradict it.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, product
from math import gcd, inf, lcm, prod
from typing import Any, NamedTuple

import numpy as np

Sum = list[tuple[Any, tuple[int, ...]]]  # coefficients, each with a variable or some literals
Point = dict[int, Any]

TOLERANCE = Fraction(1, 10**6)
ONE, COST = (), "cost"  # keys of an inequality, beside variables and products


class Column(NamedTuple):
    """``values`` are those to try. Without any it is real, or is whole at every vertex."""

    kind: str
    lower: Any = 0
    upper: Any = 1
    values: Sequence[int] = ()


class Row(NamedTuple):
    terms: Sum
    lower: Any = None
    upper: Any = None
    only_if: tuple[int, ...] = ()
    demand: str = "within"
    weight: Any = None
    unit_weight: Any = None

    @property
    def is_soft(self) -> bool:
        return self.weight is not None or self.unit_weight is not None


class Inequality(NamedTuple):
    """The sum is at least 0 wherever the literals are true."""

    terms: dict[Hashable, Any]
    only_if: frozenset[int] = frozenset()


def exact(number: Any) -> Fraction:
    return Fraction(str(number))


def is_rounded(number: Any) -> bool:
    """The families write no number that is near the border."""
    if not isinstance(number, float):
        return False
    _, digits, exponent = Decimal(str(number)).normalize().as_tuple()
    return len(digits) >= 10 and int(exponent) <= -6


def value_of(terms: Sum, point: Point) -> Any:
    return sum(exact(a) * prod(factor(x, point) for x in each) for a, each in terms)


def factor(literal: int, point: Point) -> Any:
    return point[literal] if literal > 0 else 1 - point[-literal]


@dataclass
class Program:
    columns: dict[int, Column] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    objective: Sum | None = None
    sense: int = 1  # or -1 to maximise

    def new(self, kind: str, lower: Any = 0, upper: Any = 1, values: Sequence[int] = ()) -> int:
        variable = len(self.columns) + 1
        self.columns[variable] = Column(kind, lower, upper, (0, 1) if kind == "bool" else values)
        return variable

    def add(self, terms: dict[int, Any], lower: Any = None, upper: Any = None, **how: Any) -> None:
        self.rows.append(Row([(a, (x,)) for x, a in terms.items()], lower, upper, **how))

    def minimise(self, terms: dict[int, Any]) -> "Program":
        self.objective = [(a, (x,)) for x, a in terms.items()]
        return self

    def of_kind(self, *kinds: str) -> list[int]:
        return [x for x, column in self.columns.items() if column.kind in kinds]

    def has_real(self, terms: Sum) -> bool:
        return any(a and self.columns[abs(x)].kind == "real" for a, each in terms for x in each)

    def is_inexact(self, row: Row) -> bool:
        numbers = [row.lower, row.upper, *(a for a, _ in row.terms)]
        return self.has_real(row.terms) or any(map(is_rounded, numbers))

    @property
    def is_exact(self) -> bool:
        weights = [each for row in self.rows for each in (row.weight, row.unit_weight)]
        costs = Row([*(self.objective or []), *((weight, ()) for weight in weights)])
        # A cost is stored as a decimal, and so is that of each unit of a row of fractions.
        units = [row for row in self.rows if row.unit_weight]
        numbers = [a for row in (costs, *units) for a in (*row[1:3], *(a for a, _ in row.terms))]
        recurs = any(10**30 % a.denominator for a in numbers if isinstance(a, Fraction))
        return not (recurs or any(map(self.is_inexact, [*self.rows, costs])))

    def miss(self, row: Row, point: Point) -> Any:
        """By how much the point misses the row, or 0 if it holds."""
        if not all(factor(x, point) for x in row.only_if):
            return 0
        allowed, total = 1.0001 * TOLERANCE * self.is_inexact(row), value_of(row.terms, point)
        if row.demand == "one nonzero":
            return sum(abs(point[x]) > allowed for _, (x,) in row.terms) > 1
        if row.demand == "differs":
            return total == row.lower
        if row.demand == "within or zero" and abs(total) <= allowed:
            return 0
        below = 0 if row.lower is None else exact(row.lower) - total
        miss = max(below, 0 if row.upper is None else total - exact(row.upper))
        return miss if miss > allowed else 0

    def cost_at(self, point: Point) -> Any:
        """As one to minimise, or None if the point is no solution."""
        for x, (kind, lower, upper, _) in self.columns.items():
            allowed = TOLERANCE if kind != "real" else abs(point[x]) / 10**15
            is_low = lower is not None and point[x] < exact(lower) - allowed
            is_high = upper is not None and point[x] > exact(upper) + allowed
            if is_low or is_high or (kind != "real" and point[x].denominator != 1):
                return None
        cost = self.sense * value_of(self.objective or [], point)
        for row in self.rows:
            if miss := self.miss(row, point):
                if not row.is_soft:
                    return None
                cost += exact(row.unit_weight) * miss if row.weight is None else exact(row.weight)
        return cost


class Reference:
    """``allowance`` widens the rows that have both real variables and rounded numbers.

    Attributes:
        points, costs: By variable, its value in each solution; and the least cost of each.
        optimum: As one to minimise. It is infinity if no solution was found.
    """

    def __init__(self, program: Program, allowance: Any = 0) -> None:
        self._program, self._allowance = program, allowance
        self._values = {x: own.values for x, own in program.columns.items() if own.values}
        self._free: list[Hashable] = [x for x in program.columns if x not in self._values]
        self._cost = {COST: Fraction(1)} | self._linear(program.objective or [], -program.sense)
        system = [each for row in program.rows for each in self._of_row(row)]
        for x, (kind, lower, upper, _) in program.columns.items():
            width = TOLERANCE * (kind == "integer" and (is_rounded(lower) or is_rounded(upper)))
            system += self._sides(Row([(1, (x,))], lower, upper), width) * (kind != "bool")
        system = eliminated([*map(whole, system), whole(Inequality(self._cost))], self._free)
        grid = np.array(list(product(*self._values.values())), object)
        self.points = dict(zip(self._values, grid.T, strict=True))
        self.costs = np.full(len(grid), -inf, object)
        for each in sorted(system, key=lambda each: (COST in each.terms, len(each.terms))):
            self._impose(each)
        open_ended = {x: own for x, own in program.columns.items() if None in own[1:3]}
        if any(
            own[1 + (self._cost.get(x, 0) > 0)] is None
            for x, own in open_ended.items()
            if self._cost.get(x)
        ):
            self._find_rays(system, [x for x in open_ended if x in self._values])
        self.optimum = min(self.costs, default=inf)

    def under(self, literals: Iterable[int]) -> Any:
        return min(self.costs[self._applies(Inequality({}, frozenset(literals)))], default=inf)

    def _find_rays(self, system: list[Inequality], integers: list[int]) -> None:
        """Integers have a ray wherever reals in their place have one."""
        cone = [
            whole(Inequality({x: a for x, a in terms.items() if x in (*integers, COST)}, only_if))
            for terms, only_if in system
        ]
        is_bounded = np.zeros(len(self.costs), bool)
        for each in eliminated(cone, integers):
            is_bounded |= self._applies(each) & (COST in each.terms)
        self.costs[~is_bounded] = -inf

    def _applies(self, inequality: Inequality) -> Any:
        applies = np.ones(len(self.costs), bool)
        for x in inequality.only_if:
            applies &= self.points[abs(x)] == (x > 0)
        return applies

    def _impose(self, inequality: Inequality) -> None:
        total, applies = np.zeros(len(self.costs), object), self._applies(inequality)
        for key, a in inequality.terms.items():
            if key != COST:
                literals: Any = key if isinstance(key, tuple) else (key,)
                total += prod((factor(x, self.points) for x in literals), start=a)
        if scale := inequality.terms.get(COST):
            for at in np.flatnonzero(applies):
                known = self.costs[at]
                if type(known) is float or -total[at] * known.denominator > known.numerator * scale:
                    self.costs[at] = Fraction(-total[at], scale)
        elif not (keeps := (total >= 0) | ~applies).all():
            self.points = {x: values[keeps] for x, values in self.points.items()}
            self.costs = self.costs[keeps]

    def _linear(self, terms: Sum, sign: int) -> dict[Any, Any]:
        linear: dict[Any, Any] = {}
        for a, each in terms:
            key = each[0] if len(each) == 1 else each
            linear[key] = linear.get(key, 0) + sign * exact(a)
        return linear

    def _sides(self, row: Row, width: Any = 0, *only_if: int, **slack: int) -> list[Inequality]:
        return [
            Inequality(
                self._linear([*row.terms, (sign * width - exact(limit), ONE)], sign) | slack,
                frozenset((*row.only_if, *only_if)),
            )
            for sign, limit in ((1, row.lower), (-1, row.upper))
            if limit is not None
        ]

    def _switch(self) -> int:
        switch = 1 + max([*self._values, len(self._program.columns)])
        self._values[switch] = (0, 1)
        return switch

    def _of_row(self, row: Row) -> Iterator[Inequality]:
        program, width = self._program, 0
        if not program.has_real(row.terms):
            width = TOLERANCE / 2 * program.is_inexact(row)
        elif any(map(is_rounded, [row.lower, row.upper, *(a for a, _ in row.terms)])):
            width = self._allowance
        if row.unit_weight is not None:
            self._free.append(name := f"slack {len(self._free)}")
            self._cost[name] = -exact(row.unit_weight)
            yield from [Inequality({name: 1}), *self._sides(row, 0, **{name: 1})]
        elif row.weight is not None:
            self._cost[excuse := self._switch()] = -exact(row.weight)
            yield from self._sides(row, width, -excuse)
        elif row.demand == "within":
            yield from self._sides(row, width)
        elif row.demand == "differs":
            yield from self._sides(row._replace(upper=None), -1, above := self._switch())
            yield from self._sides(row._replace(lower=None), -1, -above)
        elif row.demand == "within or zero":
            yield from self._sides(row, width, on := self._switch())
            yield from self._sides(row._replace(lower=0, upper=0), 0, -on)
        else:
            switches = [self._switch() for _ in row.terms]
            for term, on in zip(row.terms, switches, strict=True):
                yield from self._sides(Row([term], 0, 0), 0, -on)
            for pair in combinations(switches, 2):
                yield Inequality({ONE: -1}, frozenset(pair))


def whole(inequality: Inequality) -> Inequality:
    scale = lcm(*(a.denominator for a in inequality.terms.values()))
    terms = {key: int(a * scale) for key, a in inequality.terms.items() if a}
    divisor = gcd(*terms.values())
    return inequality._replace(terms={key: a // divisor for key, a in terms.items()})


def eliminated(system: list[Inequality], variables: Sequence[Hashable]) -> list[Inequality]:
    """What the inequalities say of the other variables."""
    left = list(variables)

    def side(variable: Hashable, sign: int) -> list[Inequality]:
        return [each for each in system if sign * each.terms.get(variable, 0) > 0]

    while left:
        left.remove(x := min(left, key=lambda x: len(side(x, 1)) * len(side(x, -1))))
        kept = [each for each in system if x not in each.terms]
        for (one, first), (other, second) in product(side(x, 1), side(x, -1)):
            if not any(-literal in second for literal in first):
                p, q = -other[x], one[x]
                terms = {key: p * one.get(key, 0) + q * other.get(key, 0) for key in one | other}
                kept.append(whole(Inequality(terms, first | second)))
        needed = (each for each in kept if each.terms.keys() - {ONE} or each.terms.get(ONE, 0) < 0)
        system = list({(frozenset(a.items()), b): Inequality(a, b) for a, b in needed}.values())
    return system
