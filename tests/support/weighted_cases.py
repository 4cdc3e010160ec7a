"""Small weighted formulas, and their optima by brute force."""

from itertools import product

from hypothesis import strategies as st
from pysat.formula import WCNF

from dlmsat import Formula
from dlmsat.common._base import Budget

SMALL = st.integers(0, 9)
EXTREME = st.sampled_from([1, 2, 2**31, 2**53 + 1, 2**60 - 1, 2**60])


def wcnf_of(variables, hard, soft):
    wcnf = WCNF()
    wcnf.nv, wcnf.hard = variables, [list(clause) for clause in hard]
    wcnf.soft, wcnf.wght = [list(clause) for clause, _ in soft], [weight for _, weight in soft]
    wcnf.topw = 1 + sum(wcnf.wght)
    return wcnf


@st.composite
def formulas(draw, most_hard=6):
    variables = draw(st.integers(1, 6))
    literals = st.integers(-variables, variables).filter(bool)
    hard = draw(st.lists(st.lists(literals, min_size=1, max_size=3), max_size=most_hard))
    clauses = st.lists(literals, max_size=draw(st.sampled_from([1, 2, 3])))
    weights = draw(st.sampled_from([st.just(1), SMALL, EXTREME]))
    return wcnf_of(
        variables, hard, draw(st.lists(st.tuples(clauses, weights), min_size=3, max_size=14))
    )


def cost_of(wcnf, model):
    """None if a hard clause is false."""
    true = set(model)
    if any(true.isdisjoint(clause) for clause in wcnf.hard):
        return None
    return sum(w for clause, w in zip(wcnf.soft, wcnf.wght, strict=True) if true.isdisjoint(clause))


def all_costs(wcnf):
    models = product(*[(-variable, variable) for variable in range(1, wcnf.nv + 1)])
    return sorted(cost for model in models if (cost := cost_of(wcnf, model)) is not None)


def random_wcnf(random, variables, hard, soft, heaviest, soft_size=2):
    def clause(size):
        return [v * random.choice((-1, 1)) for v in random.sample(range(1, variables + 1), size)]

    weighted = [(clause(soft_size), random.randint(1, heaviest)) for _ in range(soft)]
    return wcnf_of(variables, [clause(3) for _ in range(hard)], weighted)


def random_cover(random, elements, sets):
    formula = Formula(random.sample(range(1, sets + 1), 8) for _ in range(elements))
    formula.set_objective({x: random.randint(10, 30) for x in range(1, sets + 1)})
    return formula


def sparse_cover(random, variables, blemishes):
    """Sets of either sign, some of them free. A blemish is a clause that no cover could have."""
    sets = [v * random.choice((1, -1)) for v in range(1, variables + 1)]
    sizes, heaviest = random.choice([(2,), (2, 2, 3), (2, 3, 3)]), random.choice([1, 1, 3, 20])
    count = int(variables * random.uniform(1, 2))
    hard = [random.sample(sets, random.choice(sizes)) for _ in range(count)]
    soft = [([-x], random.randint((heaviest + 1) // 2, heaviest)) for x in sets]
    soft += [([x], random.randint(0, heaviest)) for x in sets if random.random() < 0.05]
    for _ in range(blemishes):
        clause = [
            x * random.choice((1, 1, -1)) for x in random.choices(sets, k=random.randint(1, 3))
        ]
        weight = random.choice([None, 1, heaviest, 100 * heaviest])
        soft.append((clause, weight)) if weight else hard.append(clause)
    return wcnf_of(variables, hard, soft)


def require_the_same_run_in_slices(formula, whole, sliced):
    """The two searches are alike at the start."""
    for search in whole, sliced:
        search.limit(iterations=150_000)
    whole.run(Budget())
    while not sliced.finished:
        sliced.run(Budget(), 300_000)
        assert sliced.is_consistent()
    assert (sliced.best, sliced.flips) == (whole.best, whole.flips)
    assert formula.evaluate(whole.best) == whole.best_cost
