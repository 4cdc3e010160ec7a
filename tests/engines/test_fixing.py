"""Variables whose values are known leave the formula of every engine."""

import pytest
from engine_runs import opened
from hypothesis import given
from linear_cases import problems

from dlmsat import Formula, solve
from dlmsat._core import Tree
from dlmsat.common._base import Budget
from dlmsat.engines.fixing import Fixing
from dlmsat.engines.relaxation import Relaxation

pytestmark = pytest.mark.usefixtures("no_opening")


def fixed_charge():
    """An amount of 5 in 30 binary digits, which is allowed only if a dear switch is on."""
    formula, digits = Formula(), {1 + bit: 2**bit for bit in range(30)}
    formula.add_linear({**digits, 32: 1}, 5, 5)
    formula.add_linear({**digits, 31: -(2**30)}, upper=0)
    formula.set_objective({31: 1000, 32: 1})
    return formula


def test_without_the_high_digits_the_relaxation_is_tight():
    engine, incumbent = opened(Fixing, fixed_charge())
    relaxation = Relaxation(engine.task)
    relaxation.run(10**6)
    assert incumbent.bound < 10
    engine.run(1)
    relaxation.run(10**6)
    assert engine.task.formula.variables <= 5 and incumbent.bound > 500
    assert not engine.has_work()


@pytest.mark.parametrize("options", [{"once": False}, {"simplify": False}])
def test_it_stays_out_where_the_formula_must_stay(options):
    assert opened(Fixing, fixed_charge())[0].has_work()
    assert not opened(Fixing, fixed_charge(), **options)[0].has_work()


@given(problems(objective=True))
def test_fixing_by_reduced_costs_keeps_the_optimum(problem):
    formula, models = problem.formula(), problem.models()
    engine, incumbent = opened(Fixing, formula)
    task, costs = engine.task, [formula.evaluate(bytes([0, *(x > 0 for x in m)])) for m in models]
    for model in models[:1]:
        incumbent.offer(bytes([0, *(x > 0 for x in model)]), "start")
    Relaxation(task).run(10**6)
    engine.run(1)
    tree = Tree(task.formula, Budget())
    while values := tree.next_model(Budget(), 10**9, incumbent.cost):
        incumbent.offer(values, "branching")
    assert (incumbent.given and formula.evaluate(incumbent.given)) == min(costs, default=None)


@pytest.mark.parametrize("algorithm", ["auto", "dlm"])
def test_soft_rows_and_a_start_survive_it(algorithm):
    formula = fixed_charge()
    formula.add_atmost([1, 2, 3], 0, weight=7)
    result = solve(formula, algorithm=algorithm, start=[1, 2, 3, 4], max_flips=50_000)
    assert result.cost == 1007 and {1, 3, 31} <= set(result.model)
