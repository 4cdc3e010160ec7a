"""Which encodings each integer gets, judged by the constraints that it is in.

The direct encoding has a literal for each ``x == v``, and the order encoding one for each
``x >= v``. With them a constraint on one or two integers becomes clauses that propagate fully. They
grow with the domain, so an integer that is large, or is only in longer sums, is encoded in binary.
A slack is not, since local search could then not change it by one with one flip.
"""

from collections import Counter
from collections.abc import Iterable

from dlmsat.common.budgets import Steps
from dlmsat.model.encoding.comparisons import Comparison
from dlmsat.model.encoding.integers import DIRECT, ORDER, SMALL_DOMAIN, Choice, Integers

MOST_VALUES = 150_000  # in all direct and order encodings
MOST_CLAUSES = 6_000_000  # for all constraints on two integers
LARGEST_DOMAIN = {DIRECT: 512, ORDER: 4096}
SUMS_OF_SLACK, LARGEST_SLACK = 2, 128
VALUES_PER_USE = 8  # how many literals one comparison with a constant is worth


def chosen_encodings(comparisons: Iterable[Comparison], integers: Integers) -> Steps[list[Choice]]:
    """The encodings to add. If they would be too many, the largest domains go without."""
    ranges, made, size_of = integers.ranges, integers.codes, integers.size_of
    wanted: dict[Choice, int] = {}  # with the size of each

    def want(kind: str, *variables: int) -> None:
        if max(map(size_of, variables)) <= LARGEST_DOMAIN[kind]:
            wanted.update({(x, kind): size_of(x) for x in variables if (x, kind) not in made})

    uses: Counter[Choice] = Counter()
    sums: Counter[int] = Counter()
    pairs: Counter[tuple[int, int, bool]] = Counter()  # by whether they compare with one value
    for terms, lower, upper, only_if, differs in comparisons:
        if len(terms) == 1 and (x := terms[0][1]) in ranges:
            # Any encoding can rule out a value with one clause, so that needs no second one.
            if not integers.codes_of(x) if differs else only_if:
                uses[x, DIRECT if lower == upper else ORDER] += 1
        elif len(terms) == 2 and (x := terms[0][1]) in ranges and (y := terms[1][1]) in ranges:
            pairs[x, y, lower == upper] += 1
            if differs and lower == upper:
                want(DIRECT, x, y)
        elif len(terms) > 2:
            sums.update(x for _, x in terms if x in ranges)
        yield
    for x, count in sums.items():
        if count <= SUMS_OF_SLACK and size_of(x) <= LARGEST_SLACK and (x, DIRECT) not in uses:
            want(ORDER, x)
    for (x, kind), count in uses.items():
        if size_of(x) <= VALUES_PER_USE * (1 + count):
            want(kind, x)
        yield
    clauses: Counter[int] = Counter()  # by the larger domain of the pair
    for (x, y, has_one_value), count in pairs.items():
        small, large = sorted((size_of(x), size_of(y)))
        clauses[large] += small * count
        if not (
            has_one_value and all((z, DIRECT) in wanted or (z, DIRECT) in made for z in (x, y))
        ):
            want(ORDER, x, y)
        yield

    limit, values = max(LARGEST_DOMAIN.values()), Counter(wanted.values())
    while limit > SMALL_DOMAIN and (
        integers.values + sum(size * n for size, n in values.items() if size <= limit) > MOST_VALUES
        or len(integers.formula) + sum(n for size, n in clauses.items() if size <= limit)
        > MOST_CLAUSES
    ):
        limit //= 2
    return [choice for choice, size in wanted.items() if size <= limit]
