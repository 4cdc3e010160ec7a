"""Seeded mixed programs. Each hard family strains floating point in one way, by a magnitude."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, pairwise
from random import Random
from typing import Any

from programs import Program, Row, Sum, exact, value_of


def some(random: Random, variables: list[int], least: int = 1) -> list[int]:
    return random.sample(variables, random.randint(min(least, len(variables)), len(variables)))


def near(random: Random, size: int) -> int:
    return max(1, size - random.randint(0, random.choice([2, 50])))


def small_wholes(random: Random, program: Program, bits: int) -> dict[int, int]:
    """New variables with about so many bits in all, and a planted value for each."""
    planted = {}
    while bits > 0:
        most = random.choice([1, 1, 1, 3, 7])
        kind = "bool" if most == 1 else "integer"
        planted[program.new(kind, 0, most, range(most + 1))] = random.randint(0, most)
        bits -= most.bit_length()
    return planted


def plant(random: Random, program: Program, terms: dict[int, Any], point: dict[int, Any]) -> None:
    value = sum(a * point[x] for x, a in terms.items())
    limits = [(value, value), (value, None), (None, value), (value - 2, value + 3)]
    program.add(terms, *random.choice(limits))


def knapsacks(random: Random, size: int) -> Program:
    """Exact rows whose coefficients are nearly equal."""
    program, signs = Program(), random.choice([[1], [1, -1]])
    point = small_wholes(random, program, 10)
    for _ in range(random.randint(1, 3)):
        plant(random, program, {x: near(random, size) * random.choice(signs) for x in point}, point)
    return program.minimise({x: random.randint(-100, 100) for x in point})


def whole_spread(random: Random, size: int) -> Program:
    """Exact rows with huge and tiny coefficients side by side."""
    program = Program()
    point = small_wholes(random, program, 10)
    for _ in range(random.randint(1, 4)):
        sizes = [1, 2, 3, random.randint(1, 30), near(random, size), size]
        chosen = some(random, list(point), 3)
        plant(
            random,
            program,
            {x: random.choice(sizes) * random.choice([1, -1]) for x in chosen},
            point,
        )
    return program.minimise({x: random.randint(-100, 100) for x in point})


def real_spread(random: Random, size: int, bits: int = 6) -> Program:
    """The same with real variables. Half of the time the small numbers are below 1."""
    program, unit = Program(), Decimal(1) / random.choice([1, min(size, 10**4)])
    point: dict[int, Any] = small_wholes(random, program, bits)
    for _ in range(random.randint(1, 3) if bits else 3):
        point[program.new("real", 0, random.choice([10, 100, None]))] = random.randint(0, 10)
    for _ in range(random.randint(2, 4)):
        sizes = [1, 2, 3, random.randint(1, 30), near(random, size), random.randint(1, size)]
        chosen = some(random, list(point), 3)
        terms = {x: random.choice(sizes) * random.choice([unit, -unit]) for x in chosen}
        plant(random, program, terms, point)
    least = {x: 0 if program.columns[x].upper is None else -100 for x in point}
    return program.minimise({x: random.randint(least[x], 100) for x in point})


def linear_spread(random: Random, size: int) -> Program:
    return real_spread(random, size, bits=0)


def fixed_charges(random: Random, size: int) -> Program:
    """An amount is at most M times its switch. The demand is small, or a hair above some Ms."""
    program, kind, costs, amounts = Program(), random.choice(["integer", "real"]), {}, []
    for _ in range(random.randint(2, 4)):
        upper = random.choice([None, None, size, random.randint(1, 200)])
        amounts.append(amount := program.new(kind, 0, upper))
        switch = program.new("bool")
        program.add({amount: 1, switch: -random.choice([size, near(random, size)])}, None, 0)
        if random.random() < 0.3:
            program.add({amount: 1, switch: -random.randint(1, 30)}, 0)
        costs |= {amount: random.randint(0, 9), switch: random.randint(1, 1000)}
    demand = random.choice([1, random.randint(1, 300)]) + size * random.choice([0, 0, 0, 1])
    program.add(dict.fromkeys(amounts, 1), demand, random.choice([None, demand]))
    return program.minimise(costs)


def schedules(random: Random, size: int) -> Program:
    """Of two jobs one comes first, by a pair of big-M rows."""
    program, kind = Program(), random.choice(["integer", "real"])
    upper, longest = random.choice([None, size, 200]), random.choice([3, 30])
    jobs = {
        program.new(kind, random.randint(0, longest), upper): random.randint(1, longest)
        for _ in range(3)
    }
    for one, other in combinations(jobs, 2):
        first = program.new("bool")
        program.add({one: 1, other: -1, first: size}, None, size - jobs[one])
        program.add({other: 1, one: -1, first: -size}, None, -jobs[other])
    return program.minimise({x: random.randint(1, 9) for x in jobs})


def chains(random: Random, size: int) -> Program:
    """Each amount is at most M times the next, so the tolerance of the last is multiplied."""
    program, kind, costs, heads = Program(), random.choice(["integer", "real"]), {}, []
    for _ in range(random.randint(1, 2)):
        links = [program.new(kind, 0, random.choice([None, size, 10 * size]))]
        for _ in range(random.randint(0, 2)):
            links.append(program.new("integer", 0, random.choice([None, 3, size]), range(4)))
        links.append(program.new("bool"))
        for one, other in pairwise(links):
            program.add({one: 1, other: -random.choice([size, near(random, size)])}, None, 0)
        costs |= {x: random.randint(1, 100) for x in links} | {links[0]: random.randint(0, 3)}
        heads.append(links[0])
    others = {program.new("bool"): random.randint(1, 20) for _ in range(random.randint(1, 2))}
    demand = random.randint(1, 20) + size * random.choice([0, 0, 0, 1])
    program.add(dict.fromkeys(heads, 1) | others, demand, random.choice([None, demand]))
    return program.minimise(costs | {x: random.randint(1, 400) for x in others})


def switched_rows(random: Random, size: int) -> Program:
    """Rows of small numbers, each of which a big-M term switches off."""
    program = Program()
    point = small_wholes(random, program, 4)
    for _ in range(random.randint(0, 2)):
        point[program.new("real", 0, random.choice([20, size]))] = random.randint(0, 10)
    switches = [program.new("bool") for _ in range(5)]
    for switch in switches + some(random, switches)[:2]:
        terms = {
            x: random.choice([-1, 1]) * random.randint(1, 9) for x in some(random, [*point])[:3]
        }
        value = sum(a * point[x] for x, a in terms.items()) + random.randint(-9, 3)
        program.add(terms | {switch: size}, None, value + size)
    program.add(dict.fromkeys(switches, 1), random.randint(1, 3))
    costs = {x: random.randint(-9 * bool(program.columns[x].values), 9) for x in point}
    return program.minimise(costs | {x: -random.randint(0, 50) for x in switches})


def with_costs(random: Random, cost: Callable[[int], Any], reals: int) -> Program:
    """Knapsacks of small numbers. ``cost`` is given a variable's size in the first."""
    program = Program()
    point = small_wholes(random, program, 10 - 2 * reals)
    point |= {program.new("real", 0, 3): random.randint(0, 3) for _ in range(reals)}
    largest = random.choice([3, 30])
    rows = [{x: random.randint(1, largest) for x in point} for _ in range(random.randint(1, 3))]
    for terms in rows:
        plant(random, program, terms, point)
    sign = random.choice([1, -1])
    return program.minimise({x: sign * cost(a) for x, a in rows[0].items()})


def large_costs(random: Random, size: int) -> Program:
    """Whole costs that nearly tie, so the optimum has to be right to the last unit."""
    if random.random() < 0.5:
        return with_costs(random, lambda _: near(random, size), 0)
    return with_costs(random, lambda a: near(random, a * size // 30), 0)


def cost_spread(random: Random, size: int) -> Program:
    """Huge and tiny costs side by side, often on real variables."""
    reals = random.randint(0, 2)
    unit = Decimal(1) / random.choice([1, 100, size])

    def cost(_: int) -> Decimal:
        return unit * random.choice([1, random.randint(1, 30), near(random, size), size])

    return with_costs(random, cost, reals)


def large_values(random: Random, size: int) -> Program:
    """Small coefficients, on variables that are far from 0."""
    program, point = Program(), {}
    for is_real in [False] * 4 + [True] * random.randint(0, 2):
        least = random.choice([0, near(random, size), random.randint(0, size)])
        bounds = random.choice([(least, least + 3), (least, None), (0, least + 3)])
        if is_real:
            x = program.new("real", *bounds)
        else:
            x = program.new("integer", *bounds, range(least, least + 4))
        point[x] = least + random.randint(0, 3)
    for _ in range(random.randint(3, 5)):
        terms = {
            x: random.choice([-1, 1]) * random.randint(1, 9) for x in some(random, [*point], 2)
        }
        plant(random, program, terms, point)
    least_costs = {x: -9 * (own.upper is not None) for x, own in program.columns.items()}
    return program.minimise({x: random.randint(low, 9) for x, low in least_costs.items()})


HARD = [
    knapsacks,
    whole_spread,
    real_spread,
    linear_spread,
    fixed_charges,
    schedules,
    chains,
    switched_rows,
    large_costs,
    cost_spread,
    large_values,
]


def hard(random: Random, family: Callable[[Random, int], Program], size: int) -> Program:
    """Some also get rows in other units, and some get costs such as 1234.56 or 60000."""
    program, scale = family(random, size), 10 ** random.randint(2, 5)
    is_tried = all(program.columns[x].values for x in program.of_kind("integer"))
    is_rounded = is_tried and random.random() < 1 / 2  # as PuLP writes it
    for at, row in enumerate(program.rows * (random.random() < 1 / 3)):
        unit = Decimal(1) / random.choice([3, 7, 60] if is_rounded else [1, 10, 100, 1000])
        numbers = [a and a * unit for a in (row.lower, row.upper, *(a for a, _ in row.terms))]
        lower, upper, *sizes = (a and float(f"{a:.12g}") if is_rounded else a for a in numbers)
        terms = [(a, x) for a, (_, x) in zip(sizes, row.terms, strict=True)]
        program.rows[at] = Row(terms, lower, upper)
    if family not in (large_costs, cost_spread) and random.random() < 1 / 3:
        unit = random.choice([1, Decimal("0.01")])
        costs = [(a and a * scale + random.randint(0, 50), x) for a, x in program.objective or []]
        program.objective = [(a * unit, x) for a, x in costs]
    return program


# The ways in which a user may write a fraction.
STYLES: list[Callable[[Fraction], Any]] = [
    round,
    round,
    lambda number: round(float(number), 2),
    lambda number: number,
    float,
    lambda number: float(f"{float(number):.12g}"),
]


def everyday(random: Random) -> Program:
    """A little of every kind of variable and constraint, around a planted point."""
    program, style, point = Program(), random.choice(STYLES), dict[int, Any]()
    wholes, reals = random.choice([(0, 3), (3, 0), (4, 0), (5, 0), (3, 1), (4, 1), (3, 2)])
    endless = random.choice([0, 0, 0.3, 0.7])
    for place in range(wholes + reals):
        least = random.choice([0, 0, -2, 1])
        most = least + random.choice([0, 2, 3, 3, 4]) - (random.random() < 0.01)
        bounds = [None if random.random() < endless else bound for bound in (least, most)]
        if place >= wholes:
            point[program.new("real", *bounds)] = Fraction(
                random.randint(2 * least, 2 * most + 2), 2
            )
        elif random.random() < 0.5:
            point[program.new("bool")] = random.randint(0, 1)
        else:
            if style is float and bounds[1]:
                bounds[1] = bounds[1] * 0.3 / 0.1 / 3
            point[program.new("integer", *bounds, range(least - 1, most + 2))] = least
    switches = program.of_kind("bool")

    def number() -> Any:
        value = Fraction(random.randint(1, 20), random.choice([1, 1, 2, 3, 7]))
        return random.choice([1, -1]) * (style(value) or 1)

    def literals(most: int) -> tuple[int, ...]:
        return tuple(random.choice([x, -x]) for x in some(random, switches)[:most])

    def new_sum() -> Sum:
        terms: Sum = [(number(), (x,)) for x in some(random, [*point])[:4]]
        return terms + [(number(), literals(3))] * (random.random() < 0.2)

    for _ in range(random.randint(1, 4)):
        terms, how = new_sum(), dict[str, Any]()
        value = value_of(terms, point).limit_denominator(1000) + random.choice([0, 0, 0, 1, -2])
        low, high = style(value), style(value + random.choice([0, 1, Fraction(7, 3)]))
        if random.random() < 0.3:
            how["only_if"] = literals(random.randint(1, 2))
        if random.random() < 0.3:
            how[random.choice(["weight", "unit_weight"])] = abs(number())
        limits = random.choice([(low, high), (low, None), (None, high)])
        program.rows.append(Row(terms, *limits, **how))
    columns, integers = program.of_kind("integer", "real"), program.of_kind("integer")
    if columns and random.random() < 0.15:
        least = random.choice([1, 2, 1.5])
        program.add({random.choice(columns): 1}, least, least + 2, demand="within or zero")
    if random.random() < 0.15:
        program.add(dict.fromkeys(some(random, [*point], 2)[:3], 1), demand="one nonzero")
    if integers and random.random() < 0.15:
        terms_ = {x: random.choice([1, -1]) for x in some(random, integers)[:2]}
        program.add(terms_, value := random.randint(0, 2), value, demand="differs")
    if switches and random.random() < 0.3:
        program.rows.append(
            Row([(1, (x,)) for x in literals(3)], 1, weight=random.choice([None, 2]))
        )
    if random.random() < 0.9:
        scale = random.choice([1, 1, 1, 1, Decimal("1234.56"), 60000, Decimal("1e-9"), 10**12])
        if style is float or style is STYLES[-1]:
            costs = [(a * float(scale), each) for a, each in new_sum()]
        else:
            costs = [(exact(a) * exact(scale), each) for a, each in new_sum()]
        program.objective = [*costs, (random.choice([0, 0, 0, number(), number(), 10**18]), ())]
        program.sense = 1 if any(row.is_soft for row in program.rows) else random.choice([1, -1])
    return program
