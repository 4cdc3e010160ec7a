"""Seeded problems with awkward numbers, and their answers by brute force and dynamic programming.

A problem is a few blocks on variables of their own, so its optimum is the sum of theirs. Nothing
here uses dlmsat.
"""

from dataclasses import dataclass, field
from random import Random

import numpy as np

Terms = list[tuple[int, int]]  # coefficients and literals
Row = tuple[Terms, int | None, int | None]

FEWEST_VARIABLES, MOST_VARIABLES = 10, 60
MAGNITUDES = [1, 3, 100, 100, 10**4, 10**4, 10**4, 10**5, 2**31, 2**59]
LARGEST_COST = 10**12


@dataclass
class Block:
    variables: range
    clauses: list[list[int]] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    soft: list[tuple[list[int], int]] = field(default_factory=list)

    def optimum(self, assumptions: list[int]) -> int | None:
        """The least cost of all assignments, or None if none is a model."""
        points = np.arange(1 << len(self.variables))

        def total(terms: Terms) -> np.ndarray:
            bits = ((a, points >> (abs(x) - self.variables.start) & 1, x) for a, x in terms)
            return sum((a * (bit if x > 0 else 1 - bit) for a, bit, x in bits), 0 * points)

        units = [[x] for x in assumptions if abs(x) in self.variables]
        for terms, lower, upper in [*map(as_row, units + self.clauses), *self.rows]:
            sums = total(terms)
            is_low = False if lower is None else sums < lower
            points = points[~(is_low | (False if upper is None else sums > upper))]
        costs = sum((w * (total(as_row(c)[0]) == 0) for c, w in self.soft), 0 * points)
        return int(costs.min()) if len(points) else None


class Knapsack(Block):
    """One row of positive coefficients, and a soft unit clause for each item."""

    def optimum(self, assumptions: list[int]) -> int | None:
        ((terms, _, capacity),) = self.rows
        assert capacity is not None
        impossible = 2**62
        least = np.zeros(capacity + 1, np.int64)  # the cost within each capacity
        for (size, item), (_, value) in zip(terms, self.soft, strict=True):
            taken, left = np.full_like(least, impossible), least + value
            if size <= capacity and -item not in assumptions:
                taken[size:] = least[: capacity + 1 - size]
            least = taken if item in assumptions else np.minimum(taken, left)
        return int(least[-1]) if least[-1] < impossible else None


def as_row(clause: list[int]) -> Row:
    return [(1, literal) for literal in clause], 1, None


def sum_under(terms: Terms, model: set[int]) -> int:
    return sum(coefficient for coefficient, literal in terms if literal in model)


def literals(random: Random, variables: range, count: int) -> list[int]:
    return [random.choice([v, -v]) for v in random.sample(variables, min(count, len(variables)))]


def near(random: Random, magnitude: int) -> int:
    return max(1, magnitude - random.randint(0, 50 if magnitude > 100 else 2))


def costs(random: Random, variables: range, largest: int) -> list[tuple[list[int], int]]:
    units = literals(random, variables, len(variables))
    return [([unit], random.randint(1, min(largest, LARGEST_COST))) for unit in units]


def mixed(random: Random, variables: range) -> Block:
    """Huge and tiny coefficients side by side, with bounds at or beside a planted sum."""
    block, magnitude = Block(variables), random.choice(MAGNITUDES)
    planted = set(literals(random, variables, len(variables)))
    for _ in range(random.randint(1, 4)):
        sizes = [1, 2, 3, random.randint(1, 30), near(random, magnitude), magnitude]
        chosen = literals(random, variables, random.randint(3, len(variables)))
        terms = [(random.choice(sizes) * random.choice([1, -1]), x) for x in chosen]
        value = sum_under(terms, planted) + random.choice([0] * 6 + [1, -1])
        bounds = [(value, value), (value, None), (None, value), (value - 2, value + 3)]
        block.rows.append((terms, *random.choice(bounds)))
    block.clauses = [literals(random, variables, 3) for _ in range(random.randint(0, 5))]
    block.soft = costs(random, variables, random.choice([1, 100, magnitude]))
    return block


def equalities(random: Random, variables: range) -> Block:
    """Coefficients that differ by a few parts in their magnitude."""
    block, magnitude = Block(variables), random.choice(MAGNITUDES[2:])
    planted = set(literals(random, variables, len(variables)))
    for _ in range(random.randint(1, 3)):
        terms = [(near(random, magnitude) * random.choice([1, -1]), v) for v in variables]
        value = sum_under(terms, planted) + (random.random() < 0.1)
        block.rows.append((terms, value, value))
    block.soft = costs(random, variables, 100)
    return block


def tight_knapsacks(random: Random, variables: range) -> Block:
    """Items of nearly one size, whose values follow their sizes."""
    block, magnitude = Block(variables), random.choice(MAGNITUDES[2:-1])
    planted = set(literals(random, variables, len(variables)))
    for _ in range(random.randint(1, 3)):
        terms = [(near(random, magnitude), v) for v in variables]
        block.rows.append((terms, None, sum_under(terms, planted)))
    block.soft = [([v], max(1, size - random.randint(0, 3))) for size, v in block.rows[0][0]]
    return block


def long_knapsack(random: Random, variables: range) -> Block:
    largest = random.choice([10, 100, 1000])
    terms = [(random.randint(1, largest), v) for v in variables]
    capacity = sum(size for size, _ in terms) * random.randint(1, 9) // 10
    soft = [([v], size + random.randint(0, largest)) for size, v in terms]
    return Knapsack(variables, [], [(terms, None, capacity)], soft)


def binary_integers(random: Random, variables: range) -> Block:
    """Two integers in binary. The other variables switch them on."""
    block, first = Block(variables), variables.start
    integers = [[(2**bit, first + start + bit) for bit in range(3)] for start in (0, 3)]
    integers[1] += [(2**bit, first + 3 + bit) for bit in range(3, len(variables) - 5)]
    for digits, switch in zip(integers, variables[-2:], strict=True):
        price = random.randint(1, random.choice([9, 10**5]))
        block.rows.append(([*digits, (-random.randint(1, 300), switch)], None, 0))
        block.soft += [([-x], price * size) for size, x in digits]
        block.soft.append(([-switch], random.randint(1, 100)))
    factors = [random.choice([1, 1, 2, 3]) for _ in integers]
    terms = [
        (k * size, x) for k, digits in zip(factors, integers, strict=True) for size, x in digits
    ]
    demand = random.randint(1, 2 ** (len(variables) - 5))
    block.rows.append((terms, demand, random.choice([demand, demand, None])))
    return block


def logic_in_rows(random: Random, variables: range) -> Block:
    """Equivalences and implications that simplification turns into clauses, beside other rows."""
    block = mixed(random, variables)
    del block.rows[random.randint(0, 2) :]
    for _ in range(random.randint(2, 6)):
        first, *others = literals(random, variables, random.randint(2, 4))
        terms, count = [(len(others), first), *((1, x) for x in others)], len(others)
        block.rows.append((terms, count, count if count == 1 else None))
    return block


def partition(random: Random, variables: range) -> Block:
    sets = (random.sample(variables, random.randint(3, 6)) for _ in range(random.randint(2, 5)))
    rows: list[Row] = [([(1, x) for x in members], 1, 1) for members in sets]
    return Block(variables, [], rows, costs(random, variables, random.choice(MAGNITUDES)))


def weighted_clauses(random: Random, variables: range) -> Block:
    block, count = Block(variables), len(variables)
    sizes = random.choices([2, 3, 3, 3], k=random.randint(count, 3 * count))
    block.clauses = [literals(random, variables, size) for size in sizes]
    largest = min(random.choice(MAGNITUDES), LARGEST_COST)
    wishes = [literals(random, variables, random.randint(1, 3)) for _ in range(2 * count)]
    block.soft = [(wish, random.choice([1, largest, near(random, largest)])) for wish in wishes]
    return block


def cover(random: Random, variables: range) -> Block:
    sizes = random.choices([2, 2, 3, 4], k=random.randint(len(variables), 3 * len(variables)))
    clauses = [random.sample(variables, size) for size in sizes]
    largest = min(random.choice(MAGNITUDES), LARGEST_COST)
    return Block(variables, clauses, [], [([-v], random.randint(1, largest)) for v in variables])


def sparse_cover(random: Random, variables: range) -> Block:
    """What the reductions feed on. A few other clauses keep them from solving it outright."""
    sets, largest = literals(random, variables, len(variables)), random.choice([1, 1, 3, 10**9])
    sizes = random.choices([2, 2, 2, 3], k=random.randint(len(sets), 3 * len(sets) // 2))
    block = Block(variables, [random.sample(sets, size) for size in sizes])
    block.soft = [([-x], random.randint((largest + 1) // 2, largest)) for x in sets]
    for _ in range(random.randint(0, 2)):
        wish = random.choice([random.sample(sets, 2), literals(random, variables, 2)])
        block.soft.append((wish, random.choice([1, largest, 100 * largest])))
    return block


def quadratic(random: Random, variables: range) -> Block:
    largest = min(random.choice(MAGNITUDES), LARGEST_COST)
    wishes = [literals(random, variables, random.randint(1, 2)) for _ in range(4 * len(variables))]
    return Block(variables, soft=[(wish, random.randint(1, largest)) for wish in wishes])


FAMILIES = [
    [mixed],
    [mixed, equalities, tight_knapsacks, long_knapsack, weighted_clauses, cover],
    [equalities],
    [tight_knapsacks, long_knapsack],
    [weighted_clauses],
    [cover, sparse_cover],
    [quadratic],
    [binary_integers, logic_in_rows],
    [logic_in_rows, partition],
]


class Problem:
    def __init__(self, random: Random) -> None:
        self.variables, self.blocks = 0, []
        family = random.choice(FAMILIES)
        while self.variables < FEWEST_VARIABLES or random.random() < 0.4:
            make = random.choice(family)
            size = random.randint(10, 40) if make is long_knapsack else random.randint(8, 13)
            if self.variables + size > MOST_VARIABLES:
                break
            self.blocks.append(make(random, range(self.variables + 1, self.variables + size + 1)))
            self.variables += size
        self.clauses = [clause for block in self.blocks for clause in block.clauses]
        self.rows = [row for block in self.blocks for row in block.rows]
        self.soft = [wish for block in self.blocks for wish in block.soft]

    def optimum(self, assumptions: list[int]) -> int | None:
        optima = [block.optimum(assumptions) for block in self.blocks]
        return None if None in optima else sum(filter(None, optima))

    def cost_of(self, model: list[int]) -> int | None:
        true = set(model)
        for terms, lower, upper in [*map(as_row, self.clauses), *self.rows]:
            value = sum_under(terms, true)
            if (lower is not None and value < lower) or (upper is not None and value > upper):
                return None
        return sum(weight for clause, weight in self.soft if true.isdisjoint(clause))
