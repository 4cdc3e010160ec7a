"""Random models have exactly the solutions, optima and cores that trying every value gives."""

import operator
import random
from itertools import product

import pytest

cp = pytest.importorskip("cpmpy")
explain = pytest.importorskip("cpmpy.tools.explain")
holds = cp.expressions.utils.argval  # an index out of range makes a comparison false

RELATIONS = [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt]


class Maker:
    def __init__(self, seed):
        self.random = r = random.Random(seed)
        lows = [r.randint(-3, 1) for _ in range(3)]
        widths = [r.choice([0, 1, 3]), r.choice([2, 4]), r.choice([3, 9])]
        self.integers = [cp.intvar(a, a + b) for a, b in zip(lows, widths, strict=True)]
        self.booleans = list(cp.boolvar(shape=2))
        self.variables = self.integers + self.booleans

    def literal(self):
        boolean = self.random.choice(self.booleans)
        return self.random.choice([boolean, ~boolean])

    def number(self):
        r = self.random
        x, y, z = r.sample(self.integers, 3)
        a, b = r.choices([-3, -2, -1, 1, 1, 2], k=2)
        linear = [x, x, a * x, x + b, a * x + b * y, x - y, x + a * y - z, x + b * self.literal()]
        return r.choice([*linear, cp.max([x, y]), abs(x), x * y, cp.Count([x, y, z], a)])

    def constraint(self, depth=2):
        r = self.random
        if not depth or r.random() < 0.3:
            x, y, z = r.sample(self.integers, 3)
            if r.random() < 0.75:
                return r.choice(RELATIONS)(
                    self.number(), r.choice([r.randint(-3, 4), y, 2 - 2 * z])
                )
            different = [cp.AllDifferent(x, y, z), cp.AllDifferent(x + 1, 9 * y, z - x)]
            table = cp.Table([x, y], [[0, 1], [1, 1], [-1, 2]])
            element = cp.cpm_array([2, -1, 0])[x] == y
            return r.choice([*different, table, element, cp.Circuit(x, y, z), self.literal()])
        one, other = self.constraint(depth - 1), self.constraint(depth - 1)
        implied = [self.literal().implies(one), one.implies(other), one == self.literal()]
        return r.choice([*implied, one | other, one | other, one & other, one ^ other, ~one])

    def values(self):
        return tuple(int(each.value()) for each in self.variables)

    def solutions(self, constraints, objective=None):
        found = {}
        for values in product(*(range(each.lb, each.ub + 1) for each in self.variables)):
            for each, value in zip(self.variables, values, strict=True):
                each._value = bool(value) if each.is_bool() else value
            if all(holds(constraint) for constraint in constraints):
                found[values] = None if objective is None else objective.value()
        return found

    def solver(self):
        return cp.SolverLookup.get("dlmsat", cp.Model([x >= x.lb for x in self.variables]))

    def listed_by(self, solver):
        found = []
        assert solver.solveAll(display=lambda: found.append(self.values())) == len(found)
        return sorted(found)


@pytest.fixture(params=["as chosen", "binary"])
def encodings(request, monkeypatch):
    if request.param == "binary":
        monkeypatch.setattr("dlmsat.model.encoding.choosing.SMALL_DOMAIN", 1)
        monkeypatch.setattr("dlmsat.model.encoding.integers.SMALL_DOMAIN", 1)
        monkeypatch.setattr("dlmsat.model.encoding.choosing.MOST_VALUES", 0)


@pytest.mark.parametrize("seed", range(30))
def test_all_solutions_as_constraints_are_added(seed, encodings):
    maker = Maker(seed)
    constraints = [maker.constraint(), maker.constraint()]
    bounds = [x >= x.lb for x in maker.variables]
    solver = cp.SolverLookup.get("dlmsat", cp.Model(bounds, constraints))
    for _ in range(2):
        assert maker.listed_by(solver) == sorted(maker.solutions(constraints))
        constraints.append(maker.constraint())
        solver += constraints[-1]


@pytest.mark.parametrize("seed", range(100, 120))
def test_optima_of_one_objective_after_another(seed, encodings):
    maker = Maker(seed)
    solver, constraints = maker.solver(), []
    for best in min, max, min:
        constraints.append(maker.constraint())
        objective = maker.number() + maker.number()
        solver += constraints[-1]
        solver.objective(objective, minimize=best is min)
        costs = maker.solutions(constraints, objective)
        assert solver.solve(seed=seed) == bool(costs)
        assert solver.status().exitstatus.name == ("OPTIMAL" if costs else "UNSATISFIABLE")
        if costs:
            assert solver.objective_value() == costs[maker.values()] == best(costs.values())
    optimal = [values for values, cost in costs.items() if cost == solver.objective_value()]
    assert maker.listed_by(solver) == optimal


@pytest.mark.parametrize("seed", range(200, 215))
@pytest.mark.parametrize("front", ["incremental", "one call", "with an objective"])
def test_cores_clash(seed, front, monkeypatch):
    if front == "one call":
        monkeypatch.setattr("dlmsat.cpmpy.searching.fits", lambda formula: False)
    maker = Maker(seed)
    solver, switches = maker.solver(), cp.boolvar(shape=6)
    rules = {switch: maker.constraint(1) for switch in switches}
    solver += [switch.implies(rule) for switch, rule in rules.items()]
    if front == "with an objective":
        solver.minimize(maker.number())
    for count in 6, 2, 4:
        assumed = maker.random.sample(list(switches), count)
        if solver.solve(assumptions=assumed):
            assert all(holds(rules[switch]) for switch in assumed)
        else:
            assert set(solver.get_core()) <= set(assumed)
            assert not maker.solutions([rules[switch] for switch in solver.get_core()])


def test_a_circuit_that_is_switched_off_allows_subtours():
    successors, switch = cp.intvar(0, 2, shape=3), cp.boolvar()
    assert cp.Model(switch.implies(cp.Circuit(successors))).solveAll(solver="dlmsat") == 27 + 2


@pytest.mark.parametrize("nodes, tours", [(2, 1), (5, 24)])
def test_a_circuit_has_each_tour_once(nodes, tours):
    successors = cp.intvar(-1, nodes, shape=nodes)
    assert cp.Model(cp.Circuit(successors)).solveAll(solver="dlmsat") == tours
    assert cp.Model(cp.Circuit([1, *successors[1:]])).solveAll("dlmsat") == tours // (nodes - 1)


def test_the_tools_for_unsatisfiable_subsets():
    x, y = cp.intvar(0, 30, shape=2)
    soft = [x > 20, x + y <= 15, y > 17, x != y, x < 10]

    def places(subset):
        return "".join(str(i) for i, each in enumerate(soft) if any(each is s for s in subset))

    clashes, corrections = {"01", "04", "12"}, {"01", "02", "14"}
    for tool in explain.mus, explain.quickxplain, explain.mus_naive:
        assert places(tool(soft, solver="dlmsat")) in clashes
    for tool in explain.mcs, explain.mcs_grow:
        assert places(tool(soft, [], solver="dlmsat")) in corrections
    assert len(explain.mss(soft, solver="dlmsat")) == 3
    cheapest = explain.optimal_mus(soft, [], [5, 1, 1, 1, 1], solver="dlmsat", hs_solver="dlmsat")
    assert places(cheapest) == "12"
    found = explain.marco(soft, solver="dlmsat", map_solver="dlmsat")
    expected = [("MCS", each) for each in corrections] + [("MUS", each) for each in clashes]
    assert sorted((kind, places(subset)) for kind, subset in found) == sorted(expected)
