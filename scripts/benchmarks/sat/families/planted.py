"""Formulas built around a hidden model, in ways that do not give it away."""

from itertools import combinations
from math import log
from random import Random

from scripts.benchmarks.sat.families.circuits import Clauses


def hidden_model(random: Random, variables: int) -> list[int]:
    return [random.choice((v, -v)) for v in range(1, variables + 1)]


def by_true_literals(random: Random, variables: int, ratio: float, *odds: float) -> Clauses:
    """A clause with t literals that the model makes true is kept with chance ``odds[t - 1]``."""
    model, clauses = hidden_model(random, variables), []
    while len(clauses) < ratio * variables:
        signs = random.choices((1, -1), k=len(odds))
        if 1 in signs and random.random() < odds[signs.count(1) - 1]:
            literals = random.sample(model, len(odds))
            clauses.append([sign * literal for sign, literal in zip(signs, literals, strict=True)])
    return clauses


def q_hidden(random: Random, variables: int, ratio: float, length: int, q: float) -> Clauses:
    """Jia, Moore and Strain (2007). Below 0.618, the signs of 3-SAT point away from the model."""
    return by_true_literals(random, variables, ratio, *(q**t for t in range(length)))


def partitions(random: Random, groups: int) -> Clauses:
    """After Spence's sgen: at most one of each five, and at least one of five in two other ways."""
    model = random.sample(hidden_model(random, 5 * groups), 5 * groups)
    chosen, others = model[:groups], [-literal for literal in model[groups:]]

    def partition() -> Clauses:
        random.shuffle(others)
        return [random.sample([one, *others[i::groups]], 5) for i, one in enumerate(chosen)]

    pairs = [[-a, -b] for group in partition() for a, b in combinations(group, 2)]
    return pairs + partition() + partition()


def model_rb(random: Random, variables: int, values: int) -> Clauses:
    """A binary constraint problem at its threshold (Xu and Li, 2000), directly encoded."""
    domains = [list(range(1 + v * values, 1 + (v + 1) * values)) for v in range(variables)]
    model = {random.choice(domain) for domain in domains}
    clauses = [[-a, -b] for domain in domains for a, b in combinations(domain, 2)] + domains
    for _ in range(round(variables * log(values) / -log(0.75))):
        first, second = random.sample(domains, 2)
        pairs = [[-a, -b] for a in first for b in second if not {a, b} <= model]
        clauses += random.sample(pairs, values * values // 4)
    return clauses


def latin_square(random: Random, order: int, holes: float) -> Clauses:
    """A shuffled cyclic Latin square to complete, with this part of its cells empty."""
    span = range(order)
    rows, columns = random.sample(span, order), random.sample(span, order)

    def holds(row: int, column: int, symbol: int) -> int:
        return 1 + (row * order + column) * order + symbol

    clauses = []
    for a in span:
        for b in span:
            for line in zip(
                *((holds(a, b, c), holds(a, c, b), holds(c, a, b)) for c in span), strict=True
            ):
                clauses += [list(line), *([-x, -y] for x, y in combinations(line, 2))]
            if random.random() > holes:
                clauses.append([holds(a, b, (rows[a] + columns[b]) % order)])
    return clauses
