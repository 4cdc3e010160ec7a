"""Small plain formulas, and answers to them that owe nothing to the solver."""

import itertools
import random

from hypothesis import strategies as st

literals = st.integers(-7, 7).filter(bool)
small_formulas = st.lists(st.lists(literals, min_size=1, max_size=4), max_size=30)


def satisfies(model, clauses):
    true = set(model)
    return all(true.intersection(clause) for clause in clauses)


def has_model(clauses):
    variables = max((abs(literal) for clause in clauses for literal in clause), default=0)
    models = itertools.product(*((v, -v) for v in range(1, variables + 1)))
    return any(satisfies(model, clauses) for model in models)


def random_clauses(variables, count, size=3, seed=0):
    rng = random.Random(seed)
    return [
        [rng.choice((v, -v)) for v in rng.sample(range(1, variables + 1), size)]
        for _ in range(count)
    ]


def pigeons(holes):
    """Unsatisfiable, and beyond the simplifier from five holes up."""
    seats = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    pairs = [pair for hole in zip(*seats, strict=True) for pair in itertools.combinations(hole, 2)]
    return seats + [[-a, -b] for a, b in pairs]


def dimacs(clauses):
    variables = max(abs(literal) for clause in clauses for literal in clause)
    lines = (" ".join(map(str, [*clause, 0])) for clause in clauses)
    return "\n".join([f"p cnf {variables} {len(clauses)}", *lines, ""])
