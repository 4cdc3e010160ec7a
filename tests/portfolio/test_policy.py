"""The survey of a formula, and the shares that follow from it and from the engines' progress."""

import random
from itertools import combinations

import pytest
from cnf_cases import pigeons, uniform
from structured_formulas import conjunction, if_then_else, literals, parity

from dlmsat._core import Formula, structure_of
from dlmsat.common._base import Budget
from dlmsat.engines.cdcl import Cdcl
from dlmsat.engines.fixing import Fixing
from dlmsat.engines.minimise import Minimise
from dlmsat.engines.neighbourhood import Lns
from dlmsat.engines.relaxation import Relaxation
from dlmsat.engines.row_search import Rows
from dlmsat.engines.satisfy import Satisfy
from dlmsat.engines.simplifier import Simplifier
from dlmsat.portfolio.incremental import Incremental
from dlmsat.portfolio.policy import (
    FIRST_MODEL,
    OPENING,
    ROWS_TRIAL,
    SIMPLIFY_AFTER,
    WORKERS_WAIT,
    first_model_shares,
    share_of,
)
from dlmsat.portfolio.record import Record
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings

GATES = {
    "and": conjunction,
    "xor": lambda output, inputs: parity([output, *inputs[:2]]),
    "multiplexer": lambda output, inputs: if_then_else(output, *inputs),
    "carry": lambda output, inputs: [
        [sign * output, -sign * a, -sign * b]
        for a, b in combinations(inputs, 2)
        for sign in (1, -1)
    ],
}


def circuit(gate, inputs=100, gates=300):
    rng, clauses = random.Random(1), []
    for output in range(inputs + 1, inputs + gates + 1):
        clauses += GATES[gate](rng.choice((output, -output)), literals(rng, output - 1, 3))
    return [rng.sample(clause, len(clause)) for clause in rng.sample(clauses, len(clauses))]


def choices(count=50):
    groups = [range(first, first + 4) for first in range(1, 4 * count, 4)]
    return [*map(list, groups), *([-a, -b] for g in groups for a, b in combinations(g, 2))]


def share_of_search(task, work):
    task.work = work
    return first_model_shares(task)[0] / FIRST_MODEL


def part(clauses, depth, false=1, sweeps=100, work=100 * OPENING):
    task = Incremental(Formula(clauses), Settings()).task
    task.hints.depth = depth
    task.hints.descent.note(false, sweeps, 1)
    task.hints.descent.note(false, sweeps, work)
    return share_of_search(task, work)


@pytest.mark.parametrize("gate", GATES)
def test_gates_are_found_in_any_order(gate):
    assert structure_of(Formula(circuit(gate)), Budget())[1] > 0.65


def test_choices_random_clauses_and_soft_ones_are_no_gates():
    soft = Formula()
    for clause in circuit("and"):
        soft.add_clause(clause, 1)
    assert structure_of(soft, Budget()) == structure_of(Formula(), Budget()) == (False, 0)
    assert structure_of(Formula(choices()), Budget()) == (False, 0)
    assert structure_of(Formula(uniform(300, 4.2, seed=1)), Budget()) == (True, 0)


def test_either_engine_can_earn_nine_tenths_and_no_more():
    assert part(uniform(300, 4.2, seed=1), depth=10**6) == pytest.approx(0.9)
    assert part(circuit("xor"), depth=1, false=10**6) == pytest.approx(0.1)


def test_each_kind_of_progress_moves_the_shares():
    assert part(choices(), depth=10) < 0.2 < 0.7 < part(choices(), depth=50)
    assert part(choices(), depth=50, false=50) < 0.2


def test_a_search_that_is_one_clause_short_from_its_first_descent_loses_its_lead():
    formula = uniform(300, 4.2, seed=1)
    assert part(formula, depth=50, sweeps=0.5) < 0.4
    assert part(formula, depth=50, sweeps=0.5, false=2) > 0.8
    assert part(formula, depth=50, sweeps=0.5, work=OPENING) > 0.8


def test_a_search_that_keeps_closing_in_keeps_its_share():
    task = Incremental(Formula(choices()), Settings()).task
    for doublings in range(8):
        task.hints.descent.note(10_000 >> doublings, 100, work := OPENING << doublings)
        assert share_of_search(task, work) > 0.7


class Stopper(Monitor):
    def look_at(self, search, limits, incumbent):
        if self.task.work > 200_000_000:
            limits.give_up()


def beside(clauses, others):
    return clauses + [[x + (1000 if x > 0 else -1000) for x in clause] for clause in others]


@pytest.mark.unsanitized
@pytest.mark.parametrize(
    ("clauses", "least", "most"),
    [
        (uniform(600, 4.6, seed=1), 0.7, 0.9),
        (beside(circuit("xor", 100, 900), pigeons(14)), 0.05, 0.2),
        (pigeons(30), 0.05, 0.45),
    ],
    ids=["random", "circuit", "counting"],
)
def test_the_work_is_divided_by_the_evidence(clauses, least, most):
    solver = Incremental(Formula(clauses), Settings(), Stopper(), kinds=[Satisfy, Cdcl])
    task = solver.task.monitor.task = solver.task
    solver.solve(Budget())
    assert task.hints.depth is not None
    assert least <= solver.scheduler.records[0].recent_work / task.work <= most


def solver_of_cover(variables, length):
    rng = random.Random(1)
    formula = Formula(rng.sample(range(1, variables + 1), length) for _ in range(40_000 // length))
    formula.set_objective(dict.fromkeys(range(1, variables + 1), 1))
    solver = Incremental(formula, Settings(max_flips=200_000, threads=2))
    solver.solve(Budget())
    return solver, {record.engine.role: record for record in solver.scheduler.records}


@pytest.mark.parametrize(
    ("variables", "length", "provers_wait"),
    [(500, 2, False), (500, 4, True), (5000, 2, True)],
    ids=["tight relaxation", "loose relaxation", "many variables"],
)
def test_on_a_large_cover_workers_wait_and_threads_search(variables, length, provers_wait):
    solver, records = solver_of_cover(variables, length)
    task = solver.task
    assert task.settings.searches == task.settings.threads == 2
    assert share_of(task, records["lns"]) == 0
    assert (share_of(task, records["cores"]) == 0) == provers_wait
    task.work = WORKERS_WAIT
    assert share_of(task, records["lns"]) and share_of(task, records["cores"])


def test_a_useless_engine_gives_up_its_worker_and_returns(monkeypatch, in_workers):
    monkeypatch.setattr("dlmsat.portfolio.policy.USELESS", 20_000_000)
    monkeypatch.setattr("dlmsat.portfolio.policy.RETURN", 2)
    starts, rng = [], random.Random(1)
    formula = Formula(rng.sample(range(1, 61), 3) for _ in range(200))
    formula.set_objective(dict.fromkeys(range(1, 61), 1))
    solver = Incremental(formula, Settings(), kinds=[Minimise, Lns])

    def note(line):
        if "lns joins" in line:
            starts.append(solver.task.work)
        if len(starts) == 2:
            solver.task.limits.give_up()

    solver.task.monitor.say = note
    solver.solve(Budget(60))
    solver.reset()
    assert len(starts) == 2 and starts[1] > 40_000_000


@pytest.mark.parametrize(("rows", "has_few"), [(1, True), (50, False)])
def test_with_few_rows_the_first_model_comes_before_bounds_and_simplification(rows, has_few):
    formula = Formula(uniform(300, 4, seed=1))
    formula.set_objective(dict.fromkeys(range(1, 301), 1))
    for row in range(rows):
        formula.add_atmost(range(1 + 5 * row, 6 + 5 * row), 2)
    task = Incremental(formula, Settings()).task
    task.settings.once = True

    def share(kind, work=0):
        record = Record(kind(task), 0)
        record.work = work
        return share_of(task, record)

    task.work = SIMPLIFY_AFTER + 100 * formula.literals
    assert (share(Fixing) == share(Simplifier) == 0) == has_few
    task.work = 10 * OPENING
    assert share(Fixing) and share(Simplifier)
    assert (share(Rows, ROWS_TRIAL) < share(Rows)) == has_few
    assert (share(Relaxation) < share(Cdcl)) == has_few
