from decimal import Decimal
from random import Random
from threading import Timer

import pytest
from pysat.examples.rc2 import RC2
from weighted_cases import cost_of, random_wcnf, wcnf_of

from dlmsat import UsageError
from dlmsat.maxsat import MaxSAT


@pytest.mark.parametrize("block", [0, 1, -1])
def test_enumeration_gives_the_costs_of_rc2(block):
    wcnf = wcnf_of(3, [[-1, -2], [-1, -3]], [([1], 2), ([2], 1), ([3], 1), ([2, 3], 1)])
    with MaxSAT(wcnf) as ours, RC2(wcnf.copy()) as theirs:
        costs = [(ours.cost, cost_of(wcnf, model)) for model in ours.enumerate(block)]
        assert costs == [(theirs.cost, theirs.cost) for _ in theirs.enumerate(block)]
        assert ours.proved and ours.model is None
    assert len(wcnf.hard) == 2


def test_clauses_may_bring_new_variables_and_finer_weights():
    solver = MaxSAT(wcnf_of(1, [], [([1], 2)]))
    assert (solver.compute(), solver.cost, solver.proved) == ([1], 0, True)
    solver.add_clause([-1, -2])
    solver.add_clause([2], weight=0.25)
    assert (solver.compute(), solver.cost, solver.proved) == ([1, -2], Decimal("0.25"), True)


def test_an_interrupt_or_a_time_limit_keeps_the_best_model():
    wcnf = random_wcnf(Random(2), 300, 0, 4000, 100)
    solver = MaxSAT(wcnf)
    while solver.model is None:
        Timer(0.2, solver.interrupt).start()
        solver.compute()
    assert (cost_of(wcnf, solver.model), solver.proved) == (solver.cost, False)
    limited = MaxSAT(wcnf, time_limit=0)
    assert (limited.compute(), limited.proved) == (None, False)


def test_use_after_delete_raises():
    with MaxSAT() as solver:
        assert solver.compute() == []
    with pytest.raises(UsageError, match="deleted"):
        solver.compute()
