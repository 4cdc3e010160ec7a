"""Ten seeded CPMpy models of common kinds. Each minimises its objective."""

from collections.abc import Callable
from itertools import combinations, pairwise
from math import dist
from random import Random

import cpmpy as cp


def job_shop(random: Random, jobs: int = 20, machines: int = 15) -> cp.Model:
    """Each job visits every machine, in an order of its own."""
    lengths = [[random.randint(1, 12) for _ in range(machines)] for _ in range(jobs)]
    routes = [random.sample(range(machines), machines) for _ in range(jobs)]
    horizon = 3 * max(map(sum, [*lengths, *zip(*lengths, strict=True)])) // 2
    start, end = cp.intvar(0, horizon, shape=(jobs, machines)), cp.intvar(0, horizon)
    model = cp.Model(minimize=end)
    for job, route in enumerate(routes):
        model += [start[job, a] + lengths[job][a] <= start[job, b] for a, b in pairwise(route)]
        model += start[job, route[-1]] + lengths[job][route[-1]] <= end
    for machine in range(machines):
        model += cp.NoOverlap(start[:, machine], [row[machine] for row in lengths])
    return model


def flexible_job_shop(
    random: Random, jobs: int = 15, steps: int = 8, machines: int = 8
) -> cp.Model:
    """Each step may run on either of two machines, at different speeds."""
    horizon = 10 * jobs * steps // machines
    start, end = cp.intvar(0, horizon, shape=(jobs, steps)), cp.intvar(0, horizon)
    model, tasks = cp.Model(minimize=end), [[] for _ in range(machines)]
    for row in start:
        for begin, following in pairwise([*row, end]):
            first = cp.boolvar()
            for used, machine in zip(
                (first, ~first), random.sample(range(machines), 2), strict=True
            ):
                length = random.randint(2, 10)
                tasks[machine].append((begin, length, used))
                model += used.implies(begin + length <= following)
    for own in tasks:
        begins, lengths, used = map(list, zip(*own, strict=True))
        model += cp.NoOverlapOptional(begins, lengths, is_present=used)
    return model


def project_scheduling(random: Random, tasks: int = 60, resources: int = 4) -> cp.Model:
    """The RCPSP: tasks with precedences share renewable resources."""
    lengths = [random.randint(1, 10) for _ in range(tasks)]
    horizon = 2 * sum(lengths) // 3
    start, end = cp.intvar(0, horizon, shape=tasks), cp.intvar(0, horizon)
    model = cp.Model([start[task] + lengths[task] <= end for task in range(tasks)], minimize=end)
    for task in range(tasks // 6, tasks):
        before = random.randrange(task)
        model += start[before] + lengths[before] <= start[task]
    for _ in range(resources):
        model += cp.Cumulative(
            start, lengths, demand=[random.randint(1, 10) for _ in lengths], capacity=20
        )
    return model


def distances(random: Random, count: int) -> list[list[int]]:
    places = [(random.randrange(1000), random.randrange(1000)) for _ in range(count)]
    return [[round(dist(one, other)) for other in places] for one in places]


def travelling_salesman(random: Random, cities: int = 100) -> cp.Model:
    following = cp.intvar(0, cities - 1, shape=cities)
    rows = zip(distances(random, cities), following, strict=True)
    length = cp.sum([cp.cpm_array(row)[city] for row, city in rows])
    return cp.Model(cp.Circuit(following), minimize=length)


def vehicle_routing(random: Random, places: int = 40, capacity: int = 40) -> cp.Model:
    """Place 0 is the depot. The load grows along a route, which rules out subtours."""
    lengths, demands = distances(random, places), [random.randint(1, 9) for _ in range(places)]
    arc, load = cp.boolvar(shape=(places, places)), cp.intvar(0, capacity, shape=places)
    model = cp.Model([~arc[i, i] for i in range(places)], minimize=cp.sum(arc * lengths))
    for i in range(1, places):
        model += [cp.sum(arc[i]) == 1, cp.sum(arc[:, i]) == 1, load[i] >= demands[i]]
        others = (j for j in range(1, places) if j != i)
        model += [arc[i, j].implies(load[i] + demands[j] <= load[j]) for j in others]
    return model


def bin_packing(random: Random, items: int = 120, capacity: int = 150) -> cp.Model:
    sizes = [random.randint(20, 100) for _ in range(items)]
    bins = 5 * sum(sizes) // (4 * capacity)
    put, used = cp.boolvar(shape=(items, bins)), cp.boolvar(shape=bins)
    model = cp.Model([cp.sum(row) == 1 for row in put], minimize=cp.sum(used))
    model += [cp.sum(put[:, b] * sizes) <= capacity * used[b] for b in range(bins)]
    model += [later.implies(earlier) for earlier, later in pairwise(used)]
    return model


def knapsack(random: Random, items: int = 250, limits: int = 10) -> cp.Model:
    """Several limits, and values that follow the weights. The cost is the value left behind."""
    weights = [[random.randint(1, 1000) for _ in range(items)] for _ in range(limits)]
    values = [sum(own) // limits + random.randint(1, 500) for own in zip(*weights, strict=True)]
    taken = cp.boolvar(shape=items)
    rules = [cp.sum(taken * row) <= sum(row) // 4 for row in weights]
    return cp.Model(rules, minimize=sum(values) - cp.sum(taken * values))


def nurse_rostering(random: Random, nurses: int = 30, days: int = 28) -> cp.Model:
    """Shift 0 is a day off, and 3 the night. Each nurse has a cost for each shift of each day."""
    shift = cp.intvar(0, 3, shape=(nurses, days))
    model, costs = cp.Model(), []
    for day in shift.T:
        needs = enumerate((nurses // 4, nurses // 4, nurses // 6), 1)
        model += [cp.Count(day, kind) >= need for kind, need in needs]
    for row in shift:
        model += [cp.Count(row, 0) >= 2 * days // 7, cp.Count(row, 3) <= days // 5]
        model += [cp.any(row[day : day + 6] == 0) for day in range(days - 5)]
        for today, tomorrow in pairwise(row):
            model += (today == 3).implies((tomorrow == 3) | (tomorrow == 0))
            model += (today == 2).implies(tomorrow != 1)
        for before, day, after in zip(row, row[1:], row[2:], strict=False):
            model += (day == 0).implies((before == 0) | (after == 0))
            model += (day != 0).implies((before != 0) | (after != 0))
        costs += [random.randint(1, 9) * (day == kind) for day in row for kind in (1, 2, 3)]
    model.minimize(cp.sum(costs))
    return model


def graph_colouring(random: Random, nodes: int = 150, colours: int = 32) -> cp.Model:
    colour = cp.intvar(1, colours, shape=nodes)
    rules = [a != b for a, b in combinations(colour, 2) if random.random() < 0.5]
    return cp.Model(rules, minimize=cp.max(colour))


def set_cover(random: Random, sets: int = 1000, elements: int = 3000) -> cp.Model:
    chosen = cp.boolvar(shape=sets)
    rules = [cp.any(chosen[random.sample(range(sets), 12)]) for _ in range(elements)]
    return cp.Model(rules, minimize=cp.sum(chosen * [random.randint(1, 9) for _ in range(sets)]))


MODELS: dict[str, Callable[[Random], cp.Model]] = {
    make.__name__.replace("_", "-"): make
    for make in (
        job_shop,
        flexible_job_shop,
        project_scheduling,
        travelling_salesman,
        vehicle_routing,
        bin_packing,
        knapsack,
        nurse_rostering,
        graph_colouring,
        set_cover,
    )
}
