"""Going on in a finer unit, where rounded weights could hide a better solution.

Engines count in 64 bits, so beside a weight of 1e30 one of 50 counts as 0. A search in that unit
settles the heavy clauses, and leaves a problem whose weights add up to far less:

- A clause that outweighs the best solution becomes hard.
- Every other weight is split into whole blocks and a light rest. The bound says how many blocks
  each solution pays, and the best solution how many it may pay. A row keeps them in that range,
  so only the few blocks within it stay in the objective.

This is cost scaling, as in algorithms for flows. Each stage gains about three digits or more.
"""

from collections.abc import Iterator
from decimal import Decimal
from math import ceil, floor, gcd
from typing import NamedTuple

from dlmsat._core import (
    Formula,
    append_clause,
    append_linear,
    count_remainders,
    decimals_of,
    hard_constraints,
    whole_total,
    whole_weights,
)
from dlmsat.common._base import Budget
from dlmsat.common.budgets import within
from dlmsat.model.costs import as_objective
from dlmsat.model.decimals import EXACT, Cost, is_plainly_rounded
from dlmsat.task.incumbent import COARSE_DIGITS, Incumbent

CLAUSES_AT_ONCE = 10_000
LEAST_GAIN = 1000  # the ratio of one stage's total weight to the next one's
PART_OF_COST, PART_OF_ROUNDED_WEIGHTS = Decimal("1e-6"), Decimal("1e-9")


class Stage(NamedTuple):
    """A model of ``formula`` is one of the stage before, and weighs at most ``paid`` more there.

    Each model of that stage that beats ``start`` has one here that weighs exactly so much less.
    """

    formula: Formula
    start: bytes
    paid: Cost


class Refinement:
    """Makes the stages that follow a search in rounded weights, and reports to its incumbent."""

    def __init__(self, incumbent: Incumbent, budget: Budget) -> None:
        self._incumbent, self._budget, self._paid = incumbent, budget, Cost(0)

    def pass_on(self, stage: Incumbent) -> None:
        assert stage.lightest is not None and stage.finder is not None
        self._incumbent.offer_finer(stage.lightest, stage.finder)

    def after(self, stage: Incumbent, is_given_up: bool) -> Stage | None:
        """Take in what a stage has shown, and give the next one if there is any to search."""
        incumbent, formula = self._incumbent, stage.numbering.given
        incumbent.trusted = stage.trusted or incumbent.trusted
        incumbent.raise_finer_bound(self._paid + stage.least_weight)
        if self._is_settled():
            incumbent.prover = stage.prover if stage.bound else incumbent.prover
            incumbent.conclude()
            return None
        if is_given_up or not (stage.proved or stage.is_coarse):
            return None
        finer = stage_after(stage, self._budget)
        self._paid += finer.paid
        is_finer = decimals_of(finer.formula) > decimals_of(formula)
        return finer if is_finer or not count_remainders(finer.formula) else None

    def _is_settled(self) -> bool:
        incumbent, formula = self._incumbent, self._incumbent.numbering.given
        if incumbent.given is None:
            return formula.top_cost is not None and incumbent.least_weight >= formula.top_cost
        return is_negligible(formula, incumbent.weight, incumbent.least_weight, self._budget)


def soft_clauses(formula: Formula, budget: Budget) -> Iterator[tuple[list[int], Cost]]:
    for start in range(0, len(formula), CLAUSES_AT_ONCE):
        span = start, start + CLAUSES_AT_ONCE
        pairs = zip(formula.clauses(*span), formula.weights(*span), strict=True)
        yield from ((clause, Cost(weight)) for clause, weight in within(budget, pairs) if weight)


def is_negligible(
    formula: Formula, weight: int | Decimal, bound: int | Decimal, budget: Budget
) -> bool:
    """Whether a model of this weight counts as optimal, given a bound on the weight.

    With exact weights the two must be equal. Those that were plainly rounded excuse a tiny gap.
    """
    gap = Cost(weight) - bound
    if not gap or gap > EXACT.multiply(PART_OF_COST, abs(Cost(as_objective(weight, formula)))):
        return not gap
    for _, each in soft_clauses(formula, budget):
        if is_plainly_rounded(each):
            gap -= EXACT.multiply(PART_OF_ROUNDED_WEIGHTS, each)
            if gap <= 0:
                return True
    return False


def place_of_block(incumbent: Incumbent, budget: Budget) -> int:
    """A block is ten to this power. The larger it is, the fewer clauses the row has to count."""
    formula = incumbent.numbering.given
    most = floor(EXACT.scaleb(incumbent.weight, decimals_of(formula)))
    weights = [units for units in whole_weights(formula) if units and units <= most]
    for digits in within(budget, range(len(str(whole_total(formula))), COARSE_DIGITS - 1, -1)):
        block = 10**digits
        if LEAST_GAIN * sum(units % block for units in weights) <= whole_total(formula):
            break
    return digits - decimals_of(formula)


def stage_after(incumbent: Incumbent, budget: Budget) -> Stage:
    assert incumbent.lightest is not None
    formula, values = incumbent.numbering.given, bytearray(incumbent.lightest)
    place = place_of_block(incumbent, budget)
    finer = Formula(hard_constraints(formula, budget), weighted=True)

    def new_variable(value: bool) -> int:
        values.append(value)
        finer.declare(len(values) - 1)
        return len(values) - 1

    def blocks_in(weight: int | Decimal) -> int:
        return int(EXACT.scaleb(weight, -place))

    def weight_of(blocks: int) -> Cost:
        return Cost(EXACT.scaleb(blocks, place))

    terms, light, now = [], Cost(0), 0
    for clause, weight in soft_clauses(formula, budget):
        if weight > incumbent.weight:
            append_clause(finer, clause)
            continue
        if blocks := blocks_in(weight):
            is_false = not any(values[abs(x)] == (x > 0) for x in clause)
            if len(clause) != 1:
                clause, longer = [-new_variable(is_false)], clause
                append_clause(finer, [*longer, -clause[0]])
            terms.append((blocks, -clause[0]))
            now += blocks * is_false
        light += (rest := weight - weight_of(blocks))
        append_clause(finer, clause, rest)

    step = gcd(*(blocks for blocks, _ in terms)) or 1
    fewest = max(0, ceil(EXACT.scaleb(incumbent.least_weight - light, -place)))
    least = (fewest + step - 1) // step
    spare = blocks_in(incumbent.weight) // step - least
    terms = [(blocks // step, literal) for blocks, literal in terms]
    for digit in (1 << power for power in range(spare.bit_length())):
        variable = new_variable(bool((now // step - least) & digit))
        terms.append((-digit, variable))
        append_clause(finer, [-variable], weight_of(step * digit))
    if terms:
        append_linear(finer, terms, None, least)
    paid = weight_of(step * least)
    finer.offset, finer.maximizes = paid + (formula.offset or 0), formula.maximizes
    return Stage(finer, bytes(values), paid)
