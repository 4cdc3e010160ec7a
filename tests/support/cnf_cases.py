"""Small seeded formulas, and a check of models that shares no code with the solvers."""

import random
from itertools import combinations


def pigeons(holes):
    """One pigeon more than there are holes: unsatisfiable, and hard for resolution."""
    places = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    pairs = combinations(places, 2)
    return places + [[-a, -b] for one, other in pairs for a, b in zip(one, other, strict=True)]


def uniform(variables, ratio, seed, planted=False):
    """Random 3-SAT. If ``planted``, making just the odd variables true satisfies it."""
    generator = random.Random(seed)
    clauses = []
    while len(clauses) < variables * ratio:
        chosen = generator.sample(range(1, variables + 1), 3)
        clause = [generator.choice((variable, -variable)) for variable in chosen]
        if not planted or sum((literal > 0) == literal % 2 for literal in clause) in (1, 2):
            clauses.append(clause)
    return clauses


def satisfies(model, clauses):
    true = set(model)
    return all(true.intersection(clause) for clause in clauses)
