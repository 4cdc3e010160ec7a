"""Which encodings each integer gets, judged by the constraints that it is in.

The direct encoding has a literal for each ``x == v``, and the order encoding one for each
``x >= v``. With them a constraint on one or two integers becomes clauses that propagate fully. They
grow with the domain, so an integer that is large, or is only in longer sums, is encoded in binary.
"""

from collections import Counter
from collections.abc import Container, Mapping

from dlmsat._core import Constraint
from dlmsat.common.budgets import Steps

DIRECT, ORDER, BINARY = "direct", "order", "binary"

MOST_VALUES = 150_000  # in all direct and order encodings
MOST_CLAUSES = 6_000_000  # for all constraints on two integers
LARGEST_DOMAIN = {DIRECT: 512, ORDER: 4096}
SMALL_DOMAIN = 8  # which costs little in any encoding
VALUES_PER_USE = 8  # how many literals one comparison with a constant is worth

Choice = tuple[int, str]
"""A variable and a kind of encoding."""


def default_encoding(size: int) -> str:
    """For an integer with so many values that is only in sums."""
    return ORDER if size <= SMALL_DOMAIN else BINARY


def variables_of(constraint: Constraint) -> list[int]:
    return [variable for _, (variable,) in constraint.terms]


def is_equation(constraint: Constraint) -> bool:
    """Or its opposite."""
    return constraint.lower == constraint.upper is not None


def wanted_encodings(
    short: list[Constraint], sizes: Mapping[int, int], made: Container[Choice]
) -> Steps[dict[Choice, int]]:
    """With the size of each. ``short`` are on one or two integers, and on nothing else."""
    wanted: dict[Choice, int] = {}

    def want(kind: str, variables: list[int]) -> None:
        if max(sizes[x] for x in variables) <= LARGEST_DOMAIN[kind]:
            wanted.update({(x, kind): sizes[x] for x in variables if (x, kind) not in made})

    uses: Counter[Choice] = Counter()
    for each in short:
        variables, differs = variables_of(each), each.demand == "differs"
        if len(variables) == 2 and differs:
            want(DIRECT, variables)
        elif len(variables) == 1 and (each.only_if or differs):
            choice = variables[0], DIRECT if is_equation(each) else ORDER
            uses[choice] += 1
            if sizes[choice[0]] <= VALUES_PER_USE * (1 + uses[choice]):
                want(choice[1], variables)
        yield
    for each in short:
        variables = variables_of(each)
        is_direct = all((x, DIRECT) in wanted or (x, DIRECT) in made for x in variables)
        if len(variables) == 2 and not (is_equation(each) and is_direct):
            want(ORDER, variables)
        yield
    return wanted


def chosen_encodings(
    short: list[Constraint],
    sizes: Mapping[int, int],
    made: Container[Choice],
    used: tuple[int, int],
) -> Steps[list[Choice]]:
    """The encodings to add, given how many values and clauses there are.

    If all that are wanted would be too many, those of the largest domains are left out.
    """
    clauses: Counter[int] = Counter()  # by the larger domain of the constraint
    for each in short:
        if len(each.terms) == 2:
            small, large = sorted(sizes[x] for x in variables_of(each))
            clauses[large] += small
        yield
    wanted = yield from wanted_encodings(short, sizes, made)
    limit = max(LARGEST_DOMAIN.values())
    while limit > SMALL_DOMAIN and (
        used[0] + sum(size for size in wanted.values() if size <= limit) > MOST_VALUES
        or used[1] + sum(count for size, count in clauses.items() if size <= limit) > MOST_CLAUSES
    ):
        limit //= 2
    return [choice for choice, size in wanted.items() if size <= limit]
