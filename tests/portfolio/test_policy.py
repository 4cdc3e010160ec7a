"""The survey of a formula, and the shares that follow from it and from the engines' progress."""

import random
from collections import Counter
from itertools import combinations
from random import Random

import pytest
from cnf_cases import pigeons, uniform
from engine_runs import opened
from structured_formulas import conjunction, if_then_else, literals, parity

import dlmsat
from dlmsat._core import Formula, Rota, hardened, structure_of
from dlmsat.common._base import Budget
from dlmsat.engines.cdcl import Cdcl
from dlmsat.engines.cores import Cores
from dlmsat.engines.satisfy import Satisfy
from dlmsat.engines.simplifier import Simplifier
from dlmsat.portfolio.incremental import Incremental
from dlmsat.portfolio.policy import Record, first_share, odds_on_local_search
from dlmsat.portfolio.registry import ENGINES, OTHER, entry_of
from dlmsat.task.monitor import Monitor
from dlmsat.task.settings import Settings
from dlmsat.task.task import OPENING
from dlmsat.task.traits import KINDS, Traits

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
    task.limits.work = work
    odds = odds_on_local_search(task)
    return odds / (1 + odds)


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
        if limits.work > 200_000_000:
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
    assert least <= solver.scheduler.records[0].recent_work / task.limits.work <= most


def cover(variables, length):
    rng = random.Random(1)
    formula = Formula(rng.sample(range(1, variables + 1), length) for _ in range(40_000 // length))
    formula.set_objective(dict.fromkeys(range(1, variables + 1), 1))
    return formula


def test_each_kind_of_formula_is_told():
    def with_rows(count, objective=True):
        formula = Formula(uniform(300, 4, seed=1))
        for row in range(count):
            formula.add_atmost(range(1 + 5 * row, 6 + 5 * row), 2)
        if objective:
            formula.set_objective({1: 1})
        return formula

    narrow, mixed = Formula(), Formula()
    narrow.integer(0, 5), mixed.real()
    formulas = [
        with_rows(0, False),
        with_rows(1, False),
        with_rows(1),
        cover(500, 2),
        cover(5000, 2),
    ]
    assert tuple(Traits(each).kind for each in (*formulas, with_rows(50), narrow, mixed)) == KINDS


def test_a_qubo_of_which_a_part_could_be_hardened_is_still_a_cut():
    formula = Formula()
    formula.set_objective({(1, 2): 4, (2, 3): 4, (3, 4): 4, (2, 4): 4, 1: -2, 2: -6, 3: -4, 4: -5})
    assert None in hardened(formula).weights() and Traits(formula).specialist == "cut"


def test_a_sparse_cut_stated_as_a_qubo_stays_a_cut_when_it_is_simplified():
    random, terms = Random(1), Counter()
    for _ in range(500):
        a, b = sorted(random.sample(range(1, 501), 2))
        terms.update({(a, b): 2, a: -1, b: -1})
    formula = Formula()
    formula.set_objective(dict(terms))
    engine, _ = opened(Simplifier, formula)
    engine.run(1)
    assert engine.task.traits.specialist == "cut"


def test_on_a_large_cover_no_worker_starts_and_all_threads_search():
    solver = Incremental(cover(5000, 2), Settings(max_flips=200_000, threads=2))
    assert solver.solve(Budget()).finder == "dlm"
    assert (solver.task.settings.searches, solver.workers) == (2, 0)


def test_each_engine_has_a_share_for_each_kind_and_a_class():
    assert all(len(entry.shares) == len(KINDS) and entry.load().run for entry in ENGINES)


def test_several_parts_can_be_left_out_at_once():
    formula = dlmsat.read(cover(30, 3), maxsat=True)
    result = dlmsat.solve(formula, without="cover,minimise,rc2,highs,relaxation", time_limit=0.2)
    assert result.flips == 0
    with pytest.raises(dlmsat.UsageError, match="'colour'"):
        dlmsat.solve(formula, without=["rc2", "colour"])


def turns_of(gains_until):
    """How many of the last 200 turns go to the first of two contenders, which gains for a while."""
    rota, cost, places = Rota(trial=1000), 10**6, []
    for turn in range(2000):
        places.append(place := rota.next([1, 1]))
        before, cost = cost, cost - (place == 0 and turn < gains_until)
        rota.book(place, 100, before, cost)
    return places[-200:].count(0)


def test_work_goes_to_what_has_lately_paid():
    assert turns_of(2000) > 170 > turns_of(1000) > 110 > turns_of(20) > 90


def test_an_engine_is_on_course_if_its_bound_rises_fast_enough():
    solver = Incremental(Formula([[1]]), Settings())
    record, solver.incumbent.cost = Record(Satisfy(solver.task), OTHER), 100
    record.work = 1000
    for bounds, is_on_course in [((400, 50), (900, 70)), True], [((400, 50), (900, 60)), False]:
        record.bounds = bounds
        assert record.is_on_course() == is_on_course


def test_cores_lead_where_few_of_them_would_close_the_gap():
    formula = Formula()
    for clause in circuit("xor", gates=1000):
        formula.add_clause(clause, 1)
    engine = opened(Cores, formula)[0]
    task, cores = engine.task, Record(engine, entry_of(Cores))
    task.incumbent.offer(bytes(1 + formula.variables), "dlm")
    usual = first_share(cores, False)
    task.incumbent.bound = task.incumbent.cost - 3
    assert first_share(cores, False) == 16 * usual > 0
