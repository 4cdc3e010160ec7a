"""Each global constraint and function has, in each context, the solutions of brute force."""

import importlib.util
from pathlib import Path
from random import Random

import pytest

cp = pytest.importorskip("cpmpy")
GlobalConstraint = cp.expressions.globalconstraints.GlobalConstraint
GlobalFunction = cp.expressions.globalfunctions.GlobalFunction
NotSupportedError = cp.exceptions.NotSupportedError

SCRIPT = Path(__file__).parents[2] / "scripts" / "differential" / "cpmpy_models.py"
specification = importlib.util.spec_from_file_location(SCRIPT.stem, SCRIPT)
models = importlib.util.module_from_spec(specification)
specification.loader.exec_module(models)

REFUSED = {
    "DynamicCumulative",
    "IfThenElseNum",
    "NotInDomain",
    "SafeOnlyInverse",
    "SubCircuit",
    "SubCircuitWithStart",
}


def assert_same_solutions(*constraints, minimize=None):
    variables = models.get_variables([constraints, minimize])
    costs = models.solutions(variables, constraints, 0 if minimize is None else minimize)
    solver = cp.SolverLookup.get("dlmsat", cp.Model(constraints, minimize=minimize))
    assert models.verify_all(solver, variables, costs) == "refutations", (constraints, minimize)


def descendants(kind):
    return [each for child in kind.__subclasses__() for each in (child, *descendants(child))]


def test_each_global_of_cpmpy_is_tested_or_refused():
    from dlmsat.cpmpy.decompositions import decomposition_of

    kinds = descendants(GlobalConstraint) + descendants(GlobalFunction)
    kinds = {each.__name__: each for each in kinds if each.__module__.startswith("cpmpy.")}
    assert kinds.keys() == models.GLOBALS.keys() | REFUSED
    for name, make in models.GLOBALS.items():
        assert type(make(models.Maker(Random(1)))) is kinds[name]
    for name in REFUSED:
        with pytest.raises(NotSupportedError, match=name):
            decomposition_of(kinds[name])


@pytest.mark.parametrize("name", models.GLOBALS)
@pytest.mark.parametrize("domains", ["small", "treated as large"])
def test_a_global_in_each_context(name, domains, monkeypatch):
    if domains != "small":
        monkeypatch.setattr("dlmsat.model.encoding.choosing.SMALL_DOMAIN", 1)
        monkeypatch.setattr("dlmsat.model.encoding.integers.SMALL_DOMAIN", 1)
        monkeypatch.setattr("dlmsat.model.encoding.choosing.MOST_VALUES", 0)
        monkeypatch.setattr("dlmsat.cpmpy.decompositions.arithmetic.MOST_VALUES_OF_FACTOR", 2)
        monkeypatch.setattr("dlmsat.cpmpy.decompositions.sizes.MOST_VALUES_PER_ITEM", 0)
    random = Random(name + domains)
    for context in models.CONTEXTS.values():
        maker = models.Maker(random)
        assert_same_solutions(context(maker, maker.constraint(name)))
    assert_same_solutions(minimize=models.Maker(random).objective(name))


def test_series_of_calls():
    kinds = {kind for seed in range(60) for _, kind in models.trial(Random(seed))}
    assert kinds == {"optima", "refutations", "models"}


def test_a_wrong_decomposition_is_caught(monkeypatch):
    from dlmsat.cpmpy.decompositions import DECOMPOSITIONS

    guessing = DECOMPOSITIONS["Circuit"]._replace(make=DECOMPOSITIONS["Circuit"].if_required)
    monkeypatch.setitem(DECOMPOSITIONS, "Circuit", guessing)
    with pytest.raises(AssertionError, match="should not be"):
        assert_same_solutions(~cp.Circuit(cp.intvar(0, 2, shape=3)))


@pytest.mark.parametrize("context", models.CONTEXTS)
def test_what_is_rare_at_random(context):
    maker = models.Maker(Random(0))
    x, absent = cp.intvar(-1, 2, shape=3), cp.BoolVal(False)
    rested = [("off", 0, "off"), ("off", 1, "on"), ("on", 0, "off")]
    for constraint in (
        cp.Regular(x, rested, "off", ["off", "on"]),
        cp.Regular(x, [*rested, ("off", 1, "off")], "off", ["on"]),
        cp.Circuit(x),
        cp.Inverse(x[:2], x[1:]),
        cp.Among(x, [1, 1]) == 2,
        cp.GlobalCardinalityCount(x[:2], [1, 1], [x[2], 2]),
        cp.NoOverlapOptional([x[0]], [x[1]], is_present=[x[2] > 0]),
        cp.CumulativeOptional([x[0]], [1], None, 1, x[1], [absent]),
    ):
        assert_same_solutions(models.CONTEXTS[context](maker, constraint))


def test_expressions_that_print_alike_stay_different():
    x, (a, b) = cp.intvar(0, 2, shape=2), cp.boolvar(shape=2)
    closed, wide = (cp.GlobalCardinalityCount(x, [0], [1], closed) for closed in (True, False))
    assert_same_solutions(a == closed, b == wide)
    high, low = x[0] > 1, x[0] < 1
    for each in high, low:
        each.set_description("a rule")
    assert_same_solutions(a == cp.Xor([high]), b == cp.Xor([low]))


class Halved(GlobalFunction):
    def __init__(self, x):
        super().__init__("halved", (x,))

    def value(self):
        return self.args[0] // 2

    def decompose(self):
        half, x = cp.intvar(-9, 9), self.args[0]
        return half, [2 * half <= x, x <= 2 * half + 1]


class AllDifferent(cp.AllDifferent):
    """Neighbours only, under the name of CPMpy's class."""

    def value(self):
        return all(map(int.__ne__, self.args, self.args[1:]))

    def decompose(self):
        return [self.args[i - 1] != self.args[i] for i in range(1, len(self.args))], []


@pytest.mark.parametrize("context", models.CONTEXTS)
def test_a_users_own_global_means_its_decomposition(context):
    maker, (x, y) = models.Maker(Random(0)), cp.intvar(-1, 2, shape=2)
    for constraint in Halved(x // y) <= x, AllDifferent(x, y, x):
        assert_same_solutions(models.CONTEXTS[context](maker, constraint))
