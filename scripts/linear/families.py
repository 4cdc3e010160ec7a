"""Write small seeded problems with linear constraints as OPB, a folder for each family."""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random


def total(terms: Iterable[tuple[int, int]]) -> str:
    return " ".join(f"{coefficient:+} x{variable + 1}" for coefficient, variable in terms)


def count(variables: Iterable[int]) -> str:
    return total((1, variable) for variable in variables)


def knapsack(random: Random, items: int = 500, sides: int = 30) -> Iterator[str]:
    """Values that follow the sizes, as in Chu and Beasley (1998)."""
    sizes = [random.choices(range(1, 1000), k=items) for _ in range(sides)]
    values = [sum(side[i] for side in sizes) // sides + random.randrange(500) for i in range(items)]
    yield f"max: {total(zip(values, range(items), strict=True))}"
    for side in sizes:
        yield f"{total(zip(side, range(items), strict=True))} <= {sum(side) // 4}"


def assignment(random: Random, jobs: int = 200, agents: int = 10) -> Iterator[str]:
    """Each job goes to an agent, and the cheaper ones take more of a tight capacity."""
    loads = random.choices(range(1, 101), k=jobs * agents)
    yield f"min: {total((111 - load + random.randint(-10, 10), x) for x, load in enumerate(loads))}"
    for job in range(jobs):
        yield f"{count(range(job * agents, (job + 1) * agents))} = 1"
    for agent in range(agents):
        terms = [(loads[x], x) for x in range(agent, len(loads), agents)]
        yield f"{total(terms)} <= {sum(load for load, _ in terms) * 8 // (10 * agents)}"


def location(random: Random, clients: int = 200, sites: int = 40) -> Iterator[str]:
    """Sites of limited capacity are opened to serve clients."""
    places = [complex(random.random(), random.random()) for _ in range(sites + clients)]
    demands = random.choices(range(5, 36), k=clients)
    serves = [range((1 + c) * sites, (2 + c) * sites) for c in range(clients)]
    costs = [
        (round(100 * abs(places[sites + c] - places[x % sites])), x)
        for c in range(clients)
        for x in serves[c]
    ]
    yield f"min: {total([*((random.randint(200, 500), site) for site in range(sites)), *costs])}"
    yield from (f"{count(choice)} = 1" for choice in serves)
    for site in range(sites):
        used = [(demand, choice[site]) for demand, choice in zip(demands, serves, strict=True)]
        yield f"{total([*used, (-300, site)])} <= 0"


def multicover(random: Random, sets: int = 2000, elements: int = 1000) -> Iterator[str]:
    yield f"min: {total((random.randint(1, 20), x) for x in range(sets))}"
    for _ in range(elements):
        yield f"{count(random.sample(range(sets), 30))} >= {random.randint(2, 5)}"


def exact_sums(random: Random, variables: int = 150, rows: int = 75) -> Iterator[str]:
    """Sparse equations with a hidden solution, and no objective."""
    hidden = random.choices((0, 1), k=variables)
    for _ in range(rows):
        terms = [(random.randint(1, 3), x) for x in random.sample(range(variables), 8)]
        yield f"{total(terms)} = {sum(a * hidden[x] for a, x in terms)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    for family in (knapsack, assignment, location, multicover, exact_sums):
        (folder := arguments.folder / family.__name__).mkdir(parents=True, exist_ok=True)
        lines = (f"{line} ;\n" for line in family(Random(arguments.seed)))
        (folder / f"{family.__name__}-{arguments.seed}.opb").write_text("".join(lines))


if __name__ == "__main__":
    main()
