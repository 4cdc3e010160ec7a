"""The tactic for circuits of threshold gates."""

from itertools import combinations
from random import Random

import pytest

from dlmsat import Formula
from dlmsat._core import RowSearch
from dlmsat.common._base import Budget

INPUTS, WIDTH, DEPTH = 24, 21, 3


class Network:
    """Layers of majority gates. Most of the last must differ from their values at rest."""

    def __init__(self, seed):
        random, layer, self.gates = Random(seed), range(1, INPUTS + 1), {}
        for _ in range(DEPTH):
            outputs = range(layer.stop, layer.stop + WIDTH)
            for output in outputs:
                self.gates[output] = [random.choice([x, -x]) for x in random.sample(layer, 19)]
            layer = outputs
        at_rest = self.values([])
        self.goals = [-x if at_rest[x] else x for x in layer]

    def values(self, inputs):
        values = [x in inputs for x in range(INPUTS + 1)]
        for literals in self.gates.values():
            values.append(sum(values[abs(x)] == (x > 0) for x in literals) >= 10)
        return values

    def optimum(self):
        for count in range(INPUTS):
            for values in map(self.values, combinations(range(1, INPUTS + 1), count)):
                if sum(values[abs(x)] == (x > 0) for x in self.goals) >= 13:
                    return count

    def formula(self):
        formula = Formula()
        for output, literals in self.gates.items():
            formula.add_linear({-output: 10, **dict.fromkeys(literals, 1)}, lower=10)
            formula.add_linear({output: 10, **{-x: 1 for x in literals}}, lower=10)
        formula.add_linear(dict.fromkeys(self.goals, 1), lower=13)
        formula.set_objective(dict.fromkeys(range(1, INPUTS + 1), 1))
        return formula


def is_idle_at_times(search):
    """Only this tactic has iterations without a flip."""
    flips, iterations = search.flips, search.iterations
    search.run(Budget(), 2_000_000)
    return search.flips - flips < search.iterations - iterations


@pytest.mark.unsanitized
@pytest.mark.parametrize("seed", range(2))
def test_it_takes_its_turn_and_the_best_model_is_the_optimum(seed):
    network = Network(seed)
    formula = network.formula()
    search = RowSearch(formula, {"seed": 1}, 3, None)  # in this stream it is third
    search.catch_up(Budget())
    slices = 0
    while slices < 10 and search.work < 10**9:
        slices += is_idle_at_times(search)
    assert slices == 10 and search.is_consistent()
    assert formula.evaluate(search.best) == search.best_cost == network.optimum()


@pytest.mark.unsanitized
def test_gates_that_read_each_other_are_no_circuit():
    network = Network(0)
    network.gates[INPUTS + 1][0] = INPUTS + 2 * WIDTH + 1
    search = RowSearch(network.formula(), {"seed": 1}, 3, None)
    search.catch_up(Budget())
    while search.work < 450_000_000:
        assert not is_idle_at_times(search)
    assert search.is_consistent() and not search.fewest_false
