"""Seeded small formulas with the structure that simplification feeds on."""

from itertools import product


def literals(rng, variables, count):
    chosen = rng.sample(range(1, variables + 1), min(count, variables))
    return [variable * rng.choice((1, -1)) for variable in chosen]


def parity(members):
    """Clauses that make an even number of `members` true."""
    return [
        [sign * member for sign, member in zip(signs, members, strict=True)]
        for signs in product((1, -1), repeat=len(members))
        if signs.count(-1) % 2
    ]


def conjunction(output, inputs):
    return [[output, *(-each for each in inputs)], *([-output, each] for each in inputs)]


def if_then_else(output, condition, then, otherwise):
    return [
        [-condition, -then, output],
        [-condition, then, -output],
        [condition, -otherwise, output],
        [condition, otherwise, -output],
    ]


def uniform(rng, variables):
    return [literals(rng, variables, 3) for _ in range(int(variables * rng.uniform(3, 5)))]


def mixed(rng, variables):
    count = int(variables * rng.uniform(1.5, 4))
    sizes = rng.choices((1, 2, 3, 4, 6), (1, 30, 50, 15, 5), k=count)
    return [literals(rng, variables, size) for size in sizes]


def circuit(rng, variables):
    clauses = []
    for output in range(max(4, variables // 3), variables + 1):
        inputs = literals(rng, output - 1, 3)
        signed = output * rng.choice((1, -1))
        gates = [
            conjunction(signed, inputs[: rng.randint(1, 3)]),
            parity([signed, *inputs[:2]]),
            if_then_else(signed, *inputs),
        ]
        clauses += rng.choice(gates)
    return clauses + [literals(rng, variables, 3) for _ in range(rng.randint(1, 2 * variables))]


def parities(rng, variables):
    count = int(variables * rng.uniform(0.6, 1.1))
    rows = [literals(rng, variables, rng.choice((2, 3, 3, 4))) for _ in range(count)]
    return [clause for row in rows for clause in parity(row)]


def equivalences(rng, variables):
    clauses = uniform(rng, variables)[: 3 * variables]
    for _ in range(rng.randint(1, 1 + variables // 5)):
        cycle = literals(rng, variables, rng.randint(2, 4))
        clauses += [[-cycle[i - 1], cycle[i]] for i in range(len(cycle))]
    return clauses


FAMILIES = [uniform, mixed, circuit, parities, equivalences]
